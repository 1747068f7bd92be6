//! `/control`: the supervisor's screen.
//!
//! A tab is a component with a route in [`tabs`]. It reaches the gateway through
//! [`context::ControlContext`] and [`fetch`], and shares the components in [`ui`].

mod access;
mod account;
mod attention;
mod context;
mod crossing_status;
mod crossings;
mod double_click;
mod download;
mod feed;
mod fetch;
mod frame;
mod handover;
mod incident;
mod journal;
mod kept;
mod last_messages;
mod live;
mod live_map;
mod login;
mod map;
mod notes;
mod outcomes;
mod period;
mod plan;
mod replay;
mod reports;
mod scene;
mod setup;
mod site_form;
mod sound;
mod stops;
mod tabs;
mod torpedoes;
mod ui;
mod words;
mod yard;

use std::time::Duration;

use leptos::prelude::*;
use leptos_router::components::Router;
use yardwatch_core::protocol::api::Session;

use self::frame::Frame;
use self::login::{LoginCard, LoginForm, NoPages};
use crate::shell::http;

const RETRY: Duration = Duration::from_secs(1);

pub fn page() -> AnyView {
    let session = LocalResource::new(http::session);
    let content = move || {
        Some(match session.get()? {
            Err(error) => {
                set_timeout(move || session.refetch(), RETRY);
                view! { <LoginCard><p class="error">{move || error.to_string()}</p></LoginCard> }
                    .into_any()
            }
            Ok(Session {
                account: Some(identity),
                ..
            }) if identity.sees_control_room() => {
                view! { <Router><Frame identity /></Router> }.into_any()
            }
            Ok(Session {
                account: Some(identity),
                ..
            }) => {
                let on_logout = move |new: Session| session.set(Some(Ok(new)));
                view! { <NoPages name=identity.name on_logout /> }.into_any()
            }
            Ok(Session { needs_setup, .. }) => {
                let on_login = move |new: Session| session.set(Some(Ok(new)));
                view! { <LoginForm needs_setup on_login /> }.into_any()
            }
        })
    };
    content.into_any()
}
