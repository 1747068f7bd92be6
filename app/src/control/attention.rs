//! Everything but the alerts that needs a supervisor's attention, in one list for the header, the
//! band under it, the sound and the handover.

use leptos::prelude::*;
use yardwatch_core::engine::Engine;
use yardwatch_core::language::messages::frame::*;
use yardwatch_core::locate::Integrity;
use yardwatch_core::protocol::TabletHealth;

use super::context::ControlContext;
use super::ui::Tone;
use super::{crossing_status, words};
use crate::shell::{Translate, language};

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Fault {
    /// The same for as long as it lasts, in any language.
    pub key: String,
    pub text: String,
    /// A fault of the gateway itself, or a danger to life.
    pub is_alarm: bool,
}

/// The gravest first.
#[derive(Clone, Copy)]
pub struct Faults(pub Memo<Vec<Fault>>);

impl Faults {
    pub fn provide(control: ControlContext) {
        provide_context(Self(Memo::new(move |_| list(control))));
    }

    pub fn expect() -> Memo<Vec<Fault>> {
        expect_context::<Self>().0
    }
}

fn fault(key: String, text: String) -> Fault {
    Fault {
        key,
        text,
        is_alarm: false,
    }
}

fn list(control: ControlContext) -> Vec<Fault> {
    let health = control.health.read();
    let alarms = health.alarms.iter().map(|alarm| Fault {
        is_alarm: !words::is_about_torpedoes(alarm) && !words::people::can_wait(alarm),
        ..fault(alarm.subject.clone(), words::alarm(alarm))
    });
    let mut faults: Vec<_> = alarms.collect();
    // With no gateway everything goes stale, and one banner says so.
    if control.is_linked.get() {
        control.live.read(|engine| {
            faults.extend(crossings(engine).chain(lost_trains(engine)));
            faults.extend(silent_cabs(engine, &health.tablets));
        });
    }
    faults.extend(control.faulty_inputs.read().iter().map(|it| {
        let text = FAULTY_INPUT.with(&[("loco", &it.loco), ("advice", &it.advice(language()))]);
        fault(format!("input/{}/{}", it.loco, it.input_name()), text)
    }));
    faults
}

fn crossings(engine: &Engine) -> impl Iterator<Item = Fault> {
    let states = engine.crossings().map(|(_, state)| state);
    let amiss = states.filter(|it| {
        !it.status.self_test && crossing_status::tone(it, engine.now()) != Tone::Normal
    });
    amiss.map(|state| {
        let [mode, road] = crossing_status::condition(state, engine.now()).map(Translate::get);
        let text = CROSSING_FAULT.with(&[
            ("crossing", &state.crossing),
            ("mode", &mode),
            ("road", &road),
        ]);
        fault(
            format!("crossing/{}/{:?}", state.crossing, state.status.mode),
            text,
        )
    })
}

fn lost_trains(engine: &Engine) -> impl Iterator<Item = Fault> {
    let lost = engine
        .trains()
        .filter(|it| it.integrity(engine.now()) == Integrity::Lost);
    lost.map(|train| {
        let text = FAULTY_INPUT.with(&[("loco", train.loco()), ("advice", &words::LOST.get())]);
        fault(format!("lost/{}", train.loco()), text)
    })
}

/// Trains that are moving, and have had a tablet, but have none now that is known to sound.
fn silent_cabs<'a>(engine: &'a Engine, tablets: &'a [TabletHealth]) -> impl Iterator<Item = Fault> {
    let sounds = |it: &TabletHealth| {
        it.connected
            && !it
                .status
                .faults
                .iter()
                .any(|fault| words::SILENCING_FAULTS.contains(&fault.as_str()))
    };
    let silent = engine.trains().filter(move |train| {
        let mut own = tablets
            .iter()
            .filter(|it| it.loco == *train.loco())
            .peekable();
        train.locator().is_moving() && own.peek().is_some() && !own.any(sounds)
    });
    silent.map(|train| {
        fault(
            format!("cab/{}", train.loco()),
            SILENT_CAB.with(&[("loco", train.loco())]),
        )
    })
}
