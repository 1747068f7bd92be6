//! Changing one's own password.

use leptos::prelude::*;
use yardwatch_core::language::messages::access::*;
use yardwatch_core::protocol::api::{MIN_PASSWORD_CHARS, NewPassword, Session};

use super::context::ControlContext;
use super::outcomes::Intent;
use super::ui::{Form, Input, ScrollArea, Section};
use crate::shell::Translate;

#[component]
pub fn AccountPage() -> impl IntoView {
    let control = ControlContext::expect();
    let fields @ [old, new, again] = [(); 3].map(|()| RwSignal::new(String::new()));
    let change = move || {
        let [old, new, again] = fields.map(|field| field.get_untracked());
        if new != again {
            return control.refuse(PASSWORDS_DIFFER.get().into());
        }
        let clear = move |_: Session| fields.iter().for_each(|field| field.set(String::new()));
        control.post(
            Intent::new(CHANGE_PASSWORD, ""),
            "/api/password",
            &NewPassword { old, new },
            clear,
        );
    };
    view! {
        <ScrollArea class="page">
            <div class="cards">
                <Section title=YOUR_PASSWORD>
                    <p class="hint">{|| PASSWORD_HINT.with(&[("n", &MIN_PASSWORD_CHARS)])}</p>
                    <Form class="form" submit=CHANGE_PASSWORD on_submit=change>
                        <Input label=OLD_PASSWORD value=old kind="password" autocomplete="current-password" />
                        <Input label=NEW_PASSWORD value=new kind="password" autocomplete="new-password" />
                        <Input label=NEW_PASSWORD_AGAIN value=again kind="password" autocomplete="new-password" />
                    </Form>
                </Section>
            </div>
        </ScrollArea>
    }
}
