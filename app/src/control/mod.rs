//! `/control`: the supervisor's screen.
//!
//! A tab is a function from the [`Room`] to a view, listed in [`tabs`]. It is built from the parts
//! in [`ui`], may stand [beside the live map](Room::beside_map), and may draw on that map with
//! [`map::Map::layer`].

mod access;
mod crossings;
mod frame;
mod history;
mod live;
mod login;
pub mod map;
mod plan;
mod replay;
mod reports;
mod room;
mod scene;
mod setup;
mod span;
mod stops;
mod tabs;
pub mod ui;
mod words;

use leptos::prelude::*;
use wasm_bindgen_futures::spawn_local;
use yardwatch_core::protocol::api::Session;

pub use self::room::Room;
use crate::shell::{Translate, http};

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
                login::card(vec![ui::paragraph("error", move || error.to_string())])
            }
            Some(Ok(Session {
                account: Some(identity),
                ..
            })) => frame::view(Room::open(identity)),
            Some(Ok(Session { needs_setup, .. })) => {
                login::view(needs_setup, move |new| session.set(Some(Ok(new))))
            }
        })
    })
}
