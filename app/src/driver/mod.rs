//! `/driver/<loco>`: the driver's terminal. What it shows is decided in core's `terminal`.

mod ahead;
mod alert;
mod banners;
mod cab;
mod calm;
mod consist;
mod covers;
mod device;
mod emergency;
mod enrol;
mod icons;
mod job;
mod job_store;
mod picture;
mod status_bar;
mod stop;
mod storage;
mod track;
mod words;

use gloo::timers::callback::Timeout;
use leptos::prelude::*;
use yardwatch_core::terminal::{Access, Fault, Screen};
use yardwatch_core::train::LocoId;

pub use self::device::stand_watchdog_down;
pub use self::enrol::enrol_form;
pub use self::storage::loco as last_loco;

const ALERT_HEAD_START_MS: u32 = 500;

/// What lies over the calm view.
#[derive(Debug, Clone, PartialEq)]
enum Cover {
    Alert,
    Enrol,
    WrongLoco(LocoId),
    Start,
    Fault(Fault),
    Consist,
}

impl Cover {
    /// The most urgent that applies.
    fn of(screen: &Screen, is_editing: bool) -> Option<Self> {
        match &screen.access {
            _ if screen.alert.is_some() => Some(Self::Alert),
            Access::NotEnrolled => Some(Self::Enrol),
            Access::EnrolledFor(loco) => Some(Self::WrongLoco(loco.clone())),
            Access::Granted if !screen.is_on_shift => Some(Self::Start),
            Access::Granted => screen
                .fault
                .map(Self::Fault)
                .or(is_editing.then_some(Self::Consist)),
        }
    }
}

pub fn page(loco: LocoId) -> AnyView {
    document().set_title(&format!("{loco} · yardwatch"));
    storage::set_loco(&loco);
    let cab = cab::start(loco.clone());
    let picture = picture::follow(cab);
    let is_editing = RwSignal::new(false);
    let cover = Memo::new(move |_| Cover::of(&cab.screen.read(), is_editing.get()));
    // A browser compiles code when it first runs, so an alert at the start is drawn before the rest.
    let has_calm_view = RwSignal::new(cover.get_untracked() != Some(Cover::Alert));
    if !has_calm_view.get_untracked() {
        Timeout::new(ALERT_HEAD_START_MS, move || has_calm_view.set(true)).forget();
    }
    let draw_calm = move || calm::view(cab, picture, is_editing);
    let draw_cover = move |cover| match cover {
        Cover::Alert => alert::view(cab, picture),
        Cover::Enrol => covers::enrol(),
        Cover::WrongLoco(loco) => covers::wrong_loco(loco),
        Cover::Start => covers::start(),
        Cover::Fault(fault) => covers::fault(fault),
        Cover::Consist => consist::editor(cab, is_editing),
    };
    view! {
        <div class="terminal">
            {status_bar::view(cab, &loco)}
            <main>
                {banners::view(cab)}
                <div class="stage" class:covered=move || cover.read().is_some()>
                    {move || has_calm_view.get().then(|| untrack(draw_calm))}
                    {move || cover.get().map(|cover| untrack(|| draw_cover(cover)))}
                </div>
            </main>
        </div>
    }
    .into_any()
}
