//! Forms. The browser checks the kind and range of each field before one is submitted.

use std::sync::Arc;

use leptos::ev::SubmitEvent;
use leptos::prelude::*;
use web_sys::{File, HtmlInputElement};

use super::elements::{Handler, Source};
use crate::shell::{Icon, Message, Translate, icon};

/// A labelled input, and the text in it.
#[derive(Clone, Copy)]
pub struct Field {
    label: Message,
    pub value: RwSignal<String>,
    is_required: bool,
}

impl Field {
    pub fn new(label: Message, initial: impl Into<String>) -> Self {
        Self {
            label,
            value: RwSignal::new(initial.into()),
            is_required: true,
        }
    }

    pub fn optional(self) -> Self {
        Self {
            is_required: false,
            ..self
        }
    }

    pub fn trimmed(self) -> String {
        self.value.with_untracked(|text| text.trim().into())
    }

    pub fn number(self) -> Option<f64> {
        self.trimmed().parse().ok()
    }

    pub fn text(self) -> AnyView {
        self.input("text", "off")
    }

    pub fn input(self, kind: &'static str, autocomplete: &'static str) -> AnyView {
        self.element(kind, autocomplete, [None, None, None])
    }

    /// `step` is `"1"` for whole numbers, or `"any"`.
    pub fn between(self, low: f64, high: f64, step: &str) -> AnyView {
        self.element(
            "number",
            "off",
            [low.to_string(), high.to_string(), step.into()].map(Some),
        )
    }

    pub fn date_and_time(self) -> AnyView {
        self.element("datetime-local", "off", [None, None, Some("1".into())])
    }

    fn element(
        self,
        kind: &'static str,
        autocomplete: &'static str,
        [min, max, step]: [Option<String>; 3],
    ) -> AnyView {
        view! {
            <label class="field">
                {self.label.text()}
                <input type=kind autocomplete=autocomplete min=min max=max step=step required=self.is_required bind:value=self.value />
            </label>
        }
        .into_any()
    }

    /// A choice of values, each with its words.
    pub fn choice(
        self,
        options: impl Fn() -> Vec<(String, String)> + Send + Sync + 'static,
    ) -> AnyView {
        self.select(Arc::new(options))
    }

    pub fn choice_of(self, options: &'static [(&str, Message)]) -> AnyView {
        self.choice(move || {
            options
                .iter()
                .map(|(value, words)| ((*value).into(), words.get().into()))
                .collect()
        })
    }

    fn select(self, options: Source<Vec<(String, String)>>) -> AnyView {
        let option = move |(value, words): (String, String)| {
            let own = value.clone();
            view! { <option value=value prop:selected=move || self.value.with(|chosen| *chosen == own)>{words}</option> }
        };
        view! {
            <label class="field">
                {self.label.text()}
                <select on:change=move |event| self.value.set(event_target_value(&event))>
                    {move || options().into_iter().map(option).collect_view()}
                </select>
            </label>
        }
        .into_any()
    }
}

pub struct Form {
    /// `form` stacks the fields, and `form inline` puts them in a row.
    pub class: &'static str,
    pub fields: Vec<AnyView>,
    pub submit: Message,
}

impl Form {
    pub fn inline(fields: Vec<AnyView>, submit: Message) -> Self {
        Self {
            class: "form inline",
            fields,
            submit,
        }
    }

    pub fn on_submit(self, submit: impl Fn() + Send + Sync + 'static) -> AnyView {
        self.view(Arc::new(submit))
    }

    fn view(self, submit: Source<()>) -> AnyView {
        let submit = move |event: SubmitEvent| {
            event.prevent_default();
            submit();
        };
        view! {
            <form class=self.class on:submit=submit>
                {self.fields}
                <button class="button">{self.submit.text()}</button>
            </form>
        }
        .into_any()
    }
}

/// A button that asks for a file.
pub fn upload(label: Source<String>, chosen: Handler<File>) -> AnyView {
    let change = move |event| {
        let input = event_target::<HtmlInputElement>(&event);
        if let Some(file) = input.files().and_then(|files| files.get(0)) {
            chosen(file);
        }
        // So that the same file can be chosen again once it is mended.
        input.set_value("");
    };
    view! {
        <label class="button upload">
            {icon(Icon("M12 16V4M7 9l5-5 5 5M4 20h16"))}
            {move || label()}
            <input type="file" class="visually-hidden" on:change=change />
        </label>
    }
    .into_any()
}
