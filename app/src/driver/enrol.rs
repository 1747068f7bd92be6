use leptos::ev::SubmitEvent;
use leptos::prelude::*;
use wasm_bindgen_futures::spawn_local;
use yardwatch_core::protocol::api::{Enrol, Session};

use super::words;
use crate::shell::{Route, Translate, http};

/// Takes a one-time code, and opens the terminal of the locomotive that it was made for.
pub fn enrol_form() -> AnyView {
    let code = RwSignal::new(String::new());
    let failure = RwSignal::new(None::<http::Error>);
    let submit = move |event: SubmitEvent| {
        event.prevent_default();
        let request = Enrol {
            code: code.get_untracked(),
        };
        spawn_local(async move {
            match http::post::<Session>("/api/enrol", &request).await {
                Ok(session) => {
                    let own = session
                        .tablet
                        .and_then(|it| Route::of_terminal(it.loco, it.person));
                    own.unwrap_or(Route::Home).open();
                }
                Err(error) => failure.set(Some(error)),
            }
        });
    };
    view! {
        <form class="enrol" on:submit=submit>
            <p>{words::ENROL_ADVICE.text()}</p>
            <label class="field">
                {words::CODE.text()}
                <input required autocomplete="off" autocapitalize="characters" bind:value=code />
            </label>
            <p class="error" role="alert">{move || failure.read().as_ref().map(explain)}</p>
            <button class="button primary">{words::ENROL.text()}</button>
        </form>
    }
    .into_any()
}

fn explain(error: &http::Error) -> String {
    match error.status() {
        Some(401 | 403) => words::BAD_CODE.get().into(),
        Some(429) => words::TOO_MANY_TRIES.get().into(),
        _ => error.to_string(),
    }
}
