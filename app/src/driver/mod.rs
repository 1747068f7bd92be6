//! `/driver/<loco>` and `/person/<id>`: the terminal. What it shows is decided in core's `terminal`.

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
mod lens;
mod on_foot;
mod outlook;
mod person;
mod picture;
mod shift;
mod status_bar;
mod stop;
mod storage;
mod track;
mod words;

use gloo::timers::callback::Timeout;
use leptos::prelude::*;
use yardwatch_core::terminal::{Access, Fault, Screen};
use yardwatch_core::train::{LocoId, PersonId};

use self::cab::{Cab, Form};
pub use self::device::stand_watchdog_down;
pub use self::enrol::enrol_form;
pub use self::storage::last_terminal;

const ALERT_HEAD_START_MS: u32 = 500;

/// What lies over the calm view.
#[derive(Debug, Clone, PartialEq)]
enum Cover {
    Alert,
    Enrol,
    WrongLoco(LocoId),
    Start,
    Fault(Fault),
    Form(Form),
}

impl Cover {
    /// The most urgent that applies.
    fn of(screen: &Screen, form: Option<Form>) -> Option<Self> {
        match &screen.access {
            _ if screen.alert.is_some() => Some(Self::Alert),
            Access::NotEnrolled => Some(Self::Enrol),
            Access::EnrolledFor(loco) => Some(Self::WrongLoco(loco.clone())),
            Access::Granted if !screen.is_on_shift => Some(Self::Start),
            Access::Granted => screen
                .fault
                // These last, and a person needs their buttons meanwhile.
                .filter(|fault| !fault.is_of_person())
                .map(Self::Fault)
                // The calibration lies within the calm view, beside the camera that it uses.
                .or(form
                    .filter(|form| *form != Form::Calibration)
                    .map(Self::Form)),
        }
    }
}

pub fn page(loco: LocoId) -> AnyView {
    let driver = storage::is_carried().then(|| PersonId::driver_of(&loco));
    terminal(loco.to_string(), cab::start(loco, driver))
}

pub fn phone_page(person: PersonId) -> AnyView {
    terminal(person.to_string(), cab::start(LocoId::none(), Some(person)))
}

fn terminal(name: String, cab: Cab) -> AnyView {
    document().set_title(&format!("{name} · yardwatch"));
    let picture = picture::follow(cab);
    let cover = Memo::new(move |_| Cover::of(&cab.screen.read(), cab.form.get()));
    // The question must not come back under the finger that acknowledges an alert.
    Effect::new(move || {
        if cover.get() == Some(Cover::Alert) && cab.form.get() == Some(Form::EndShift) {
            cab.form.set(None);
        }
    });
    let is_out_of_service = move || {
        matches!(
            *cover.read(),
            Some(Cover::Enrol | Cover::WrongLoco(_) | Cover::Start)
        )
    };
    // A browser compiles code when it first runs, so an alert at the start is drawn before the rest.
    let has_calm_view = RwSignal::new(cover.get_untracked() != Some(Cover::Alert));
    if !has_calm_view.get_untracked() {
        Timeout::new(ALERT_HEAD_START_MS, move || has_calm_view.set(true)).forget();
    }
    let draw_calm = move || match cab.is_on_foot() {
        true => on_foot::view(cab, picture),
        false => calm::view(cab, picture),
    };
    let draw_cover = move |cover| match cover {
        Cover::Alert => alert::view(cab, picture),
        Cover::Enrol => covers::enrol(),
        Cover::WrongLoco(loco) => covers::wrong_loco(loco),
        Cover::Start | Cover::Form(Form::SignOn) => shift::start(cab),
        Cover::Fault(fault) => covers::fault(fault),
        Cover::Form(Form::EndShift) => shift::end(cab),
        Cover::Form(Form::Consist) => consist::editor(cab),
        Cover::Form(Form::Crew) => person::crew_form(cab),
        Cover::Form(Form::Site) => person::site_form(cab),
        Cover::Form(Form::Calibration) => ().into_any(),
    };
    view! {
        <div class="terminal">
            {status_bar::view(cab, name)}
            <main>
                {emergency::status(cab)}
                {banners::view(cab)}
                <div class="stage" class:covered=move || cover.read().is_some() class:idle=is_out_of_service>
                    {move || has_calm_view.get().then(|| untrack(draw_calm))}
                    {move || cover.get().map(|cover| untrack(|| draw_cover(cover)))}
                    {emergency::button(cab)}
                </div>
            </main>
        </div>
    }
    .into_any()
}
