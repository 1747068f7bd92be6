//! Orders that would not do what they say, and what outlasts a sign-off.

use yardwatch_core::engine::{Action, Engine, Event};
use yardwatch_core::language::messages::request::{LIMIT_ABOVE_OWN, STILL_REPORTS};
use yardwatch_core::train::{BrakeCorrection, Consist, Mode};
use yardwatch_core::units::{Acceleration, Seconds};

use crate::rig::{Rig, Track, id, passing_loop};

#[test]
fn a_limit_above_the_tracks_own_is_refused() {
    let mut file = passing_loop();
    file.speed_limit_kmh = Some(10.0);
    let rig = Rig::on(file);
    let check = |kmh| {
        rig.engine.check_order(&Action::LimitSpeed {
            zone: "MAIN".into(),
            speed_kmh: kmh,
        })
    };
    assert!(check(Some(50.0)).unwrap_err().is(LIMIT_ABOVE_OWN));
    assert_eq!(
        [Some(10.0), Some(5.0), None].map(check),
        [Ok(()), Ok(()), Ok(())]
    );
}

#[test]
fn a_locomotive_is_signed_off_only_once_it_is_silent() {
    let (mut rig, sign_off) = (Rig::new(), Action::SignOff { loco: id("A") });
    rig.add("A", Track::Main, 300.0, 0.0);
    rig.run(5);
    assert!(
        rig.engine
            .check_order(&sign_off)
            .unwrap_err()
            .is(STILL_REPORTS)
    );
    rig.loco("A").sends_fixes = false;
    rig.run(3);
    assert_eq!(rig.engine.check_order(&sign_off), Ok(()));
}

#[test]
fn a_signed_off_locomotive_stays_off_until_it_reports_and_then_has_its_brakes() {
    let mut rig = Rig::new();
    rig.add("A", Track::Main, 300.0, 0.0);
    rig.run(5);
    let brakes = BrakeCorrection {
        delay_s: Seconds(2.5),
        offset_ms2: Acceleration(-0.05),
    };
    rig.act(Action::CorrectBrakes {
        loco: id("A"),
        brakes,
    });
    rig.act(Action::SignOff { loco: id("A") });

    let stored = serde_json::to_string(&rig.engine.snapshot()).unwrap();
    rig.engine = Engine::new(rig.engine.yard().clone());
    rig.engine
        .restore(serde_json::from_str(&stored).unwrap())
        .unwrap();
    let consist = Consist::new(2, Mode::Towing);
    rig.send(Event::Consist {
        loco: id("A"),
        consist,
        retained: true,
    });
    let kept_fix = rig
        .events
        .iter()
        .find_map(|(event, _)| match event.clone() {
            Event::Fix { loco, fix, .. } => Some(Event::Fix {
                loco,
                fix,
                retained: true,
            }),
            _ => None,
        });
    rig.send(kept_fix.unwrap());
    assert_eq!(rig.engine.trains().count(), 0);

    rig.run(1);
    let train = rig.engine.train(&id("A")).unwrap();
    assert_eq!(
        (train.brake_correction(), train.consist()),
        (Some(brakes), Some(&consist))
    );
}
