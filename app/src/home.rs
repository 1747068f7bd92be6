//! `/`: the way to both roles.

use leptos::ev::SubmitEvent;
use leptos::prelude::*;
use wasm_bindgen_futures::spawn_local;
use yardwatch_core::language::messages::home::*;
use yardwatch_core::protocol::VersionedYard;
use yardwatch_core::train::LocoId;

use crate::driver;
use crate::shell::{Icon, Message, Route, Translate, http, icon, preference_buttons};

/// The terminals that this browser may open.
#[derive(Clone)]
enum Choice {
    Own(Route),
    /// These are the ones that the yard file lists.
    Any(Vec<LocoId>),
    NotEnrolled,
}

/// `bad_id` is what the address gave in place of a locomotive's id.
pub fn page(bad_id: Option<String>) -> AnyView {
    let complaint = bad_id.map(|id| {
        view! { <p class="error" role="alert">{move || BAD_ID.with(&[("id", &id)])}</p> }
    });
    let choice = RwSignal::new(None);
    spawn_local(async move { choice.set(Some(find_choice().await)) });
    let draw = |choice| match choice {
        Choice::Own(Route::Driver(loco)) => loco_links(vec![loco]),
        Choice::Own(phone) => {
            view! { <a class="button primary" href=phone.path()>{OPEN.text()}</a> }.into_any()
        }
        Choice::Any(locos) => (
            loco_links(locos),
            open_by_name(ANOTHER, |id| id.parse().ok().map(Route::Driver)),
            open_by_name(ON_FOOT, |id| id.parse().ok().map(Route::Person)),
        )
            .into_any(),
        Choice::NotEnrolled => driver::enrol_form(),
    };
    view! {
        <main class="home">
            <header>
                <img src="/icons/icon.svg" alt="" />
                <div>
                    <h1>"yardwatch"</h1>
                    <p>{TAGLINE.text()}</p>
                </div>
                {preference_buttons()}
            </header>
            <section class="card role">
                <h2>{icon(Icon::LOCO)} {DRIVER.text()}</h2>
                {complaint}
                {move || choice.get().map(draw)}
            </section>
            <section class="card role">
                <h2>{icon(Icon::MAP)} {SUPERVISOR.text()}</h2>
                <p>{CONTROL_HINT.text()}</p>
                <a class="button primary" href="/control">
                    {OPEN_CONTROL.text()}
                </a>
            </section>
            <footer>{ADVISORY_ONLY.text()}</footer>
        </main>
    }
    .into_any()
}

async fn find_choice() -> Choice {
    let own = match http::session().await {
        Ok(session) if session.tablet.is_none() && session.sees_any_terminal() => {
            let yard = http::get::<VersionedYard>("/api/yard").await;
            let listed = yard.iter().flat_map(|yard| &yard.file.locos);
            return Choice::Any(listed.filter_map(|loco| loco.id.parse().ok()).collect());
        }
        Ok(session) => session
            .tablet
            .and_then(|it| Route::of_terminal(it.loco, it.person)),
        Err(_) => driver::last_terminal(),
    };
    own.map_or(Choice::NotEnrolled, Choice::Own)
}

fn loco_links(locos: Vec<LocoId>) -> AnyView {
    let link = |loco: LocoId| {
        let name = loco.to_string();
        view! { <a class="button" href=Route::Driver(loco).path()>{name}</a> }
    };
    view! {
        <p>{CHOOSE.text()}</p>
        <div class="locos">{locos.into_iter().map(link).collect_view()}</div>
    }
    .into_any()
}

fn open_by_name(label: Message, route: fn(&str) -> Option<Route>) -> AnyView {
    let typed = RwSignal::new(String::new());
    let terminal = move || route(typed.read().trim());
    let open = move |event: SubmitEvent| {
        event.prevent_default();
        untrack(terminal).iter().for_each(Route::open);
    };
    view! {
        <form class="another" on:submit=open>
            <label class="field">{label.text()} <input bind:value=typed /></label>
            <button class="button primary" disabled=move || terminal().is_none()>{OPEN.text()}</button>
        </form>
    }
    .into_any()
}
