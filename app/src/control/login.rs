//! Logging in, or making the first account.

use leptos::prelude::*;
use wasm_bindgen_futures::spawn_local;
use yardwatch_core::language::messages::frame::LOG_OUT;
use yardwatch_core::language::messages::login::*;
use yardwatch_core::protocol::api::{Login, MIN_PASSWORD_CHARS, Session, Setup};

use super::ui::{FieldValue, Form, Input};
use super::words::{CONTROL_ROOM, NAME, PASSWORD};
use crate::shell::{Translate, http, preference_buttons};

#[component]
pub fn LoginForm(needs_setup: bool, #[prop(into)] on_login: Callback<Session>) -> impl IntoView {
    let [code, name, password, problem] = [(); 4].map(|()| RwSignal::new(String::new()));
    let on_submit = move || {
        let (code, name, password) = (code.trimmed(), name.trimmed(), password.get_untracked());
        spawn_local(async move {
            let answer = if needs_setup {
                let setup = Setup {
                    code,
                    name,
                    password,
                };
                http::post("/api/setup", &setup).await
            } else {
                http::post("/api/login", &Login { name, password }).await
            };
            match answer {
                Ok(session) => _ = on_login.try_run(session),
                Err(error) => problem.set(error.to_string()),
            }
        });
    };
    let (submit, autocomplete) = match needs_setup {
        true => (CREATE, "new-password"),
        false => (LOG_IN, "current-password"),
    };
    view! {
        <LoginCard>
            <Form class="form" submit on_submit>
                <Show when=move || needs_setup>
                    <p class="hint">{|| SETUP_HINT.with(&[("n", &MIN_PASSWORD_CHARS)])}</p>
                    <Input label=SETUP_CODE value=code />
                </Show>
                <Input label=NAME value=name autocomplete="username" />
                <Input label=PASSWORD value=password kind="password" autocomplete />
                <p class="error" role="alert">{problem}</p>
            </Form>
        </LoginCard>
    }
}

/// For an account that may not see the control room.
#[component]
pub fn NoPages(name: String, #[prop(into)] on_logout: Callback<Session>) -> impl IntoView {
    let problem = RwSignal::new(String::new());
    let on_submit = move || {
        spawn_local(async move {
            match http::post("/api/logout", &()).await {
                Ok(session) => _ = on_logout.try_run(session),
                Err(error) => problem.set(error.to_string()),
            }
        });
    };
    view! {
        <LoginCard>
            <Form class="form" submit=LOG_OUT on_submit>
                <p role="status">{move || NO_PAGES.with(&[("name", &name)])}</p>
                <p class="error" role="alert">{problem}</p>
            </Form>
        </LoginCard>
    }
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
