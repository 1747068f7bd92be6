//! Containers, text and buttons.

use std::sync::Arc;

use leptos::prelude::*;

use crate::shell::{Message, Translate};

pub type Handler<T = ()> = Arc<dyn Fn(T) + Send + Sync>;
pub(super) type Source<T> = Arc<dyn Fn() -> T + Send + Sync>;

pub fn group(class: &'static str, children: Vec<AnyView>) -> AnyView {
    view! { <div class=class>{children}</div> }.into_any()
}

pub fn section(title: Message, children: Vec<AnyView>) -> AnyView {
    view! {
        <section class="section" aria-label=title.text()>
            <h2>{title.text()}</h2>
            {children}
        </section>
    }
    .into_any()
}

/// A map that takes the room which a scrolling panel leaves.
pub fn beside(map: AnyView, panel: Vec<AnyView>) -> AnyView {
    group("beside", vec![map, scrolling("panel", panel)])
}

/// A whole tab that scrolls.
pub fn page(children: Vec<AnyView>) -> AnyView {
    scrolling("page", children)
}

/// It takes the focus, so that the keyboard can scroll it even when it holds no button.
pub fn scrolling(class: &'static str, children: Vec<AnyView>) -> AnyView {
    view! { <div class=class tabindex="0">{children}</div> }.into_any()
}

/// A view that is built anew whenever a signal that it read changes.
pub fn dynamic(build: impl Fn() -> AnyView + Send + Sync + 'static) -> AnyView {
    fn erased(build: Source<AnyView>) -> AnyView {
        (move || build()).into_any()
    }
    erased(Arc::new(build))
}

/// A view that is built anew only when `condition` turns true, and so keeps the keyboard's focus.
pub fn when(
    condition: impl Fn() -> bool + Send + Sync + 'static,
    build: impl Fn() -> AnyView + Send + Sync + 'static,
) -> AnyView {
    fn erased(condition: Source<bool>, build: Source<AnyView>) -> AnyView {
        let holds = Memo::new(move |_| condition());
        dynamic(move || {
            if holds.get() {
                untrack(&*build)
            } else {
                nothing()
            }
        })
    }
    erased(Arc::new(condition), Arc::new(build))
}

pub fn nothing() -> AnyView {
    ().into_any()
}

pub fn paragraph(
    class: &'static str,
    text: impl Fn() -> String + Send + Sync + 'static,
) -> AnyView {
    fn erased(class: &'static str, text: Source<String>) -> AnyView {
        view! { <p class=class>{move || text()}</p> }.into_any()
    }
    erased(class, Arc::new(text))
}

pub fn hint(message: Message) -> AnyView {
    paragraph("hint", move || message.get().into())
}

/// `class` is `button`, with `primary`, `danger` or `quiet` as need be.
pub fn button(
    class: &'static str,
    label: Message,
    press: impl Fn() + Send + Sync + 'static,
) -> AnyView {
    fn erased(class: &'static str, label: Message, press: Source<()>) -> AnyView {
        view! { <button type="button" class=class on:click=move |_| press()>{label.text()}</button> }.into_any()
    }
    erased(class, label, Arc::new(press))
}

pub fn download(label: Message, address: impl Fn() -> String + Send + Sync + 'static) -> AnyView {
    fn erased(label: Message, address: Source<String>) -> AnyView {
        view! { <a class="button" download href=move || address()>{label.text()}</a> }.into_any()
    }
    erased(label, Arc::new(address))
}

/// Named values, one to a line. With the class `tiles` they are a report's headline figures.
pub fn facts(
    class: &'static str,
    facts: impl Fn() -> Vec<(Message, String)> + Send + Sync + 'static,
) -> AnyView {
    fn erased(class: &'static str, facts: Source<Vec<(Message, String)>>) -> AnyView {
        let fact = |(name, value): (Message, String)| view! { <div><dt>{name.get()}</dt><dd>{value}</dd></div> };
        view! { <dl class=class>{move || facts().into_iter().map(fact).collect_view()}</dl> }
            .into_any()
    }
    erased(class, Arc::new(facts))
}
