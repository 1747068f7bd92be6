//! Each source's last message, beside what was made of it, for whoever is connecting a device.

use std::time::Duration;

use leptos::prelude::*;
use yardwatch_core::language::messages::guide::*;
use yardwatch_core::protocol::LastMessage;

use super::fetch::{Fetched, Loaded, fetch};
use super::ui::{FoldedSection, Tone, text};
use super::words::NONE;
use crate::shell::Translate;

const REFRESH: Duration = Duration::from_secs(2);
/// A works has fewer devices, and a longer list would be slow to draw.
const MAX_SHOWN: usize = 300;

#[component]
pub fn LastMessages() -> impl IntoView {
    view! { <FoldedSection title=MESSAGES><MessageList /></FoldedSection> }
}

#[component]
fn MessageList() -> impl IntoView {
    let fetched: Fetched<Vec<LastMessage>> = fetch(|| "/api/sources".to_owned()).every(REFRESH);
    let item = |LastMessage {
                    source,
                    time,
                    via,
                    raw,
                    understood,
                    rejection,
                }| {
        let tone = Tone::Fault.when(rejection.is_some()).name();
        let made = rejection
            .or(Some(understood).filter(|it| !it.is_empty()))
            .unwrap_or(NOTHING.get().into());
        view! {
            <li data-tone=tone>
                <p><b>{source}</b> " " <span class="hint">{format!("{} · {via}", text::clock(time))}</span></p>
                <dl>
                    <div><dt>{RAW.get()}</dt><dd>{raw}</dd></div>
                    <div><dt>{UNDERSTOOD.get()}</dt><dd>{made}</dd></div>
                </dl>
            </li>
        }
    };
    let items = move || match fetched.get().unwrap_or_default() {
        all if all.is_empty() => view! { <li class="hint">{NONE.get()}</li> }.into_any(),
        mut all => {
            all.sort_by_key(|it| it.rejection.is_none());
            all.into_iter()
                .take(MAX_SHOWN)
                .map(item)
                .collect_view()
                .into_any()
        }
    };
    view! { <Loaded fetched><ul class="messages">{items}</ul></Loaded> }
}
