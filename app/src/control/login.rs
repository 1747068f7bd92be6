//! The way in: logging in, or making the first account.

use leptos::prelude::*;
use wasm_bindgen_futures::spawn_local;
use yardwatch_core::language::messages::login::*;
use yardwatch_core::protocol::api::{Login, MIN_PASSWORD_CHARS, Session, Setup};

use super::ui::{self, Field, Form};
use super::words::{CONTROL_ROOM, NAME, PASSWORD};
use crate::shell::{Translate, http, preference_buttons};

#[component]
pub fn LoginForm(
    needs_setup: bool,
    on_login: impl Fn(Session) + Copy + Send + Sync + 'static,
) -> impl IntoView {
    let [code, name, password] = [SETUP_CODE, NAME, PASSWORD].map(|label| Field::new(label, ""));
    let problem = RwSignal::new(String::new());
    let submit = move || {
        let (code, name, password) = (
            code.trimmed(),
            name.trimmed(),
            password.value.get_untracked(),
        );
        spawn_local(async move {
            let answer = if needs_setup {
                http::post(
                    "/api/setup",
                    &Setup {
                        code,
                        name,
                        password,
                    },
                )
                .await
            } else {
                http::post("/api/login", &Login { name, password }).await
            };
            answer.map_or_else(|error| problem.set(error.to_string()), on_login);
        });
    };
    let mut fields = Vec::new();
    if needs_setup {
        fields.push(ui::paragraph("hint", || {
            SETUP_HINT.with(&[("n", &MIN_PASSWORD_CHARS)])
        }));
        fields.push(code.text());
    }
    fields.extend([
        name.input("text", "username"),
        password.input(
            "password",
            if needs_setup {
                "new-password"
            } else {
                "current-password"
            },
        ),
        view! { <p class="error" role="alert">{move || problem.get()}</p> }.into_any(),
    ]);
    let form = Form {
        class: "form",
        fields,
        submit: if needs_setup { CREATE } else { LOG_IN },
    };
    view! { <LoginCard>{form.on_submit(submit)}</LoginCard> }
}

#[component]
pub fn LoginCard(children: Children) -> impl IntoView {
    view! {
        <main class="login card">
            <header>
                <img src="/icons/icon.svg" alt="" />
                <h1>{CONTROL_ROOM.text()}</h1>
                {preference_buttons()}
            </header>
            {children()}
        </main>
    }
}
