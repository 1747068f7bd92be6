//! A link to a file, which says why if the gateway refuses it.

use gloo::utils::document;
use leptos::ev::MouseEvent;
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::spawn_local;
use web_sys::HtmlAnchorElement;
use yardwatch_core::language::messages::frame::NOT_DONE;

use super::context::ControlContext;
use super::outcomes::Intent;
use crate::shell::{Message, Translate, gateways, http};

#[component]
pub fn DownloadLink(label: Message, #[prop(into)] href: Signal<String>) -> impl IntoView {
    let outcomes = ControlContext::expect().outcomes;
    let download = move |event: MouseEvent| {
        event.prevent_default();
        let path = href.get_untracked();
        let Some(pending) = outcomes.begin(Intent::new(label, "").done(None), path.clone()) else {
            return;
        };
        spawn_local(async move {
            // A browser hides why a download failed.
            match http::check(&path).await {
                Ok(()) => {
                    pending.succeed();
                    save(&gateways::address(&path));
                }
                Err(error) => pending.fail(NOT_DONE, &error.to_string()),
            }
        });
    };
    view! { <a class="button" download href=href on:click=download>{label.text()}</a> }.into_any()
}

fn save(path: &str) {
    if let Ok(link) = document()
        .create_element("a")
        .map(JsCast::unchecked_into::<HtmlAnchorElement>)
    {
        link.set_href(path);
        link.set_download("");
        link.click();
    }
}
