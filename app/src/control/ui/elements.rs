//! Containers, buttons and lists of values.

use leptos::prelude::*;
use yardwatch_core::language::messages::common::PRINT;

use crate::shell::{Message, Translate};

#[component]
pub fn Section(title: Message, children: Children) -> impl IntoView {
    view! {
        <section class="section" aria-label=title.text()>
            <h2>{title.text()}</h2>
            {children()}
        </section>
    }
    .into_any()
}

/// A section that is drawn only once it is opened.
#[component]
pub fn FoldedSection(title: Message, children: ChildrenFn) -> impl IntoView {
    let is_open = RwSignal::new(false);
    view! {
        <details class="section" aria-label=title.text() on:toggle=move |_| is_open.update(|it| *it = !*it)>
            <summary><h2>{title.text()}</h2></summary>
            <Show when=move || is_open.get()><div class="stack">{children()}</div></Show>
        </details>
    }
    .into_any()
}

/// It can take the focus, so that the keyboard can scroll it even when it holds no button.
#[component]
pub fn ScrollArea(class: &'static str, children: Children) -> impl IntoView {
    view! { <div class=class tabindex="0">{children()}</div> }.into_any()
}

#[component]
pub fn Button(
    #[prop(into)] label: Signal<Message>,
    #[prop(into)] on_press: Callback<()>,
    /// One of the stylesheet's `primary`, `danger`, `quiet` and `stop`.
    #[prop(optional)]
    variant: Option<&'static str>,
) -> impl IntoView {
    let class = variant.map_or("button".into(), |variant| format!("button {variant}"));
    view! {
        <button type="button" class=class on:click=move |_| on_press.run(())>
            {move || label.get().get()}
        </button>
    }
    .into_any()
}

#[component]
pub fn PrintButton() -> impl IntoView {
    view! { <Button label=PRINT on_press=|| _ = window().print() /> }
}

/// Named values, one to a line. With the class `tiles` they are a report's headline figures.
#[component]
pub fn FactList(
    #[prop(into)] facts: Signal<Vec<(Message, String)>>,
    #[prop(default = "facts")] class: &'static str,
) -> impl IntoView {
    let fact = |(name, value): (Message, String)| {
        view! { <div><dt>{name.get()}</dt><dd>{value}</dd></div> }
    };
    view! { <dl class=class>{move || facts.get().into_iter().map(fact).collect_view()}</dl> }
        .into_any()
}
