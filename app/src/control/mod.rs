//! `/control`: the supervisor's screen.
//!
//! A tab is a component with a route in [`tabs`]. It takes the [`context::ControlContext`], is built from the
//! parts in [`ui`], and may stand [beside the live map](live_map::BesideLiveMap).

mod access;
mod context;
mod crossing_status;
mod crossings;
mod feed;
mod frame;
mod journal;
mod live;
mod live_map;
mod login;
mod map;
mod plan;
mod replay;
mod reports;
mod scene;
mod span;
mod stops;
mod tabs;
mod ui;
mod words;
mod yard;

use leptos::prelude::*;
use leptos_router::components::Router;
use wasm_bindgen_futures::spawn_local;
use yardwatch_core::protocol::api::Session;

use self::frame::Frame;
use self::login::{LoginCard, LoginForm};
use crate::shell::http;

const RETRY_MS: u32 = 1000;

pub fn page() -> AnyView {
    let session: RwSignal<Option<Result<Session, http::Error>>> = RwSignal::new(None);
    spawn_local(async move {
        while !session.with_untracked(|answer| matches!(answer, Some(Ok(_)))) {
            session.set(Some(http::session().await));
            gloo::timers::future::TimeoutFuture::new(RETRY_MS).await;
        }
    });
    ui::dynamic(move || {
        let answer = session.get();
        untrack(|| match answer {
            None => ui::nothing(),
            Some(Err(error)) => {
                view! { <LoginCard><p class="error">{move || error.to_string()}</p></LoginCard> }
                    .into_any()
            }
            Some(Ok(Session {
                account: Some(identity),
                ..
            })) => view! { <Router><Frame identity /></Router> }.into_any(),
            Some(Ok(Session { needs_setup, .. })) => {
                let on_login = move |new| session.set(Some(Ok(new)));
                view! { <LoginForm needs_setup on_login /> }.into_any()
            }
        })
    })
}
