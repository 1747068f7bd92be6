//! Forms. The browser checks the type and range of each field before it submits one.

use leptos::ev::SubmitEvent;
use leptos::prelude::*;
use web_sys::{File, HtmlInputElement};

use crate::shell::{Icon, Message, Translate, icon};

/// Reads a field's text without tracking it, as a submit handler does.
pub trait FieldValue: Sized {
    fn trimmed(self) -> String;

    fn number(self) -> Option<f64> {
        self.trimmed().parse().ok()
    }
}

impl FieldValue for RwSignal<String> {
    fn trimmed(self) -> String {
        self.read_untracked().trim().into()
    }
}

#[component]
pub fn Form(
    /// The label of the submit button.
    submit: Message,
    #[prop(into)] on_submit: Callback<()>,
    /// `form` stacks the fields, and `form inline` puts them in a row.
    #[prop(default = "form inline")]
    class: &'static str,
    children: Children,
) -> impl IntoView {
    let on_submit = move |event: SubmitEvent| {
        event.prevent_default();
        on_submit.run(());
    };
    view! {
        <form class=class on:submit=on_submit>
            {children()}
            <button class="button">{submit.text()}</button>
        </form>
    }
    .into_any()
}

/// A labelled `<input>`. The optional props are its attributes, and `kind` is its `type`.
#[component]
pub fn Input(
    label: Message,
    value: RwSignal<String>,
    #[prop(default = "text")] kind: &'static str,
    #[prop(default = "off")] autocomplete: &'static str,
    #[prop(default = true)] required: bool,
    #[prop(optional)] min: Option<f64>,
    #[prop(optional)] max: Option<f64>,
    #[prop(optional)] step: Option<&'static str>,
) -> impl IntoView {
    view! {
        <label class="field">
            {label.text()}
            <input
                type=kind
                autocomplete=autocomplete
                min=min
                max=max
                step=step
                required=required
                bind:value=value
            />
        </label>
    }
    .into_any()
}

#[component]
pub fn TextArea(
    label: Message,
    value: RwSignal<String>,
    #[prop(optional)] maxlength: Option<usize>,
) -> impl IntoView {
    view! {
        <label class="field">{label.text()}<textarea spellcheck="false" maxlength=maxlength bind:value=value /></label>
    }
    .into_any()
}

/// A field that shows `source`, and takes its new value whenever that changes.
pub fn following<T>(source: impl Fn() -> T + Send + Sync + 'static) -> RwSignal<T>
where
    T: Clone + PartialEq + Send + Sync + 'static,
{
    let source = Memo::new(move |_| source());
    let field = RwSignal::new(source.get_untracked());
    Effect::new(move || field.set(source.get()));
    field
}

/// A choice among values that are not translated, such as the names of tracks.
#[component]
pub fn Select(
    label: Message,
    value: RwSignal<String>,
    #[prop(into)] options: Signal<Vec<String>>,
    /// The words for an option.
    #[prop(default = |name| name.into())]
    describe: fn(&str) -> String,
) -> impl IntoView {
    let option = move |name: String| {
        let (text, own) = (describe(&name), name.clone());
        view! { <option value=name prop:selected=move || *value.read() == own>{text}</option> }
    };
    view! {
        <label class="field">
            {label.text()}
            <select on:change=move |event| value.set(event_target_value(&event))>
                {move || options.get().into_iter().map(option).collect_view()}
            </select>
        </label>
    }
    .into_any()
}

/// For each option: what it stands for, its `value` attribute, and its label.
pub type Options<T> = &'static [(T, &'static str, Message)];

/// A choice among fixed, typed values.
#[component]
pub fn Choice<T>(label: Message, value: RwSignal<T>, options: Options<T>) -> impl IntoView
where
    T: Copy + PartialEq + Send + Sync + 'static,
{
    let choose = move |event| {
        let chosen = event_target_value(&event);
        if let Some((option, ..)) = options.iter().find(|(_, name, _)| *name == chosen) {
            value.set(*option);
        }
    };
    let option = |&(option, name, label): &(T, &'static str, Message)| {
        view! { <option value=name prop:selected=move || value.get() == option>{label.text()}</option> }
    };
    view! {
        <label class="field">
            {label.text()}
            <select on:change=choose>{options.iter().map(option).collect_view()}</select>
        </label>
    }
    .into_any()
}

#[component]
pub fn Checkbox(
    #[prop(into)] label: Signal<String>,
    #[prop(into)] is_checked: Signal<bool>,
    #[prop(into)] on_change: Callback<bool>,
) -> impl IntoView {
    let change = move |event| on_change.run(event_target_checked(&event));
    view! { <label class="check"><input type="checkbox" prop:checked=is_checked on:change=change />{label}</label> }.into_any()
}

/// A button that asks for at least one file. `children` is its label.
#[component]
pub fn UploadButton(
    #[prop(into)] on_files: Callback<Vec<File>>,
    #[prop(optional)] multiple: bool,
    children: Children,
) -> impl IntoView {
    let change = move |event| {
        let input = event_target::<HtmlInputElement>(&event);
        let files = input
            .files()
            .map(|files| Vec::from_iter((0..files.length()).filter_map(|it| files.get(it))));
        if let Some(files) = files.filter(|it| !it.is_empty()) {
            on_files.run(files);
        }
        // Otherwise choosing the same file again, after correcting it, would fire no event.
        input.set_value("");
    };
    view! {
        <label class="button upload">
            {icon(Icon("M12 16V4M7 9l5-5 5 5M4 20h16"))}
            {children()}
            <input type="file" class="visually-hidden" multiple=multiple on:change=change />
        </label>
    }
    .into_any()
}
