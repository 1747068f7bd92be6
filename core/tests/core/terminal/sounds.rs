use yardwatch_core::alert::Sound::{Chime, Countdown, Emergency, Notice, Siren};
use yardwatch_core::conflict::Kind;
use yardwatch_core::engine::Action;
use yardwatch_core::terminal::{Banner, Cue, Device, Fault};
use yardwatch_core::units::Seconds;
use yardwatch_core::yard::{Level, YardFile};

use super::links::acknowledge;
use super::works::Works;
use crate::rig::passing_loop;

fn heard_in(works: &mut Works, seconds: u32) -> Vec<Cue> {
    works.tablet("210").rung.clear();
    works.run(seconds);
    works.tablet("210").rung.clone()
}

#[test]
fn acknowledging_silences_an_alert_until_it_worsens_and_never_clears_it() {
    let mut works = Works::with(&[("210", 200.0, 9.0), ("217", 500.0, -9.0)]);
    works.run_until("210", "advisory");
    let advisory = works.tablet("210").screen.alert.clone().unwrap().conflict;
    acknowledge(&mut works, "210");
    works.run(1);
    let screen = &works.tablet("210").screen;
    assert!(screen.alert.is_none() && matches!(screen.banners[..], [Banner::Alert(_)]));
    assert_eq!(works.shows("210").1, "advisory");

    works.run_until("210", "warning");
    assert_eq!(
        works.tablet("210").rung[..2],
        [Cue::Alert(Chime), Cue::Alert(Siren)]
    );
    // A tap that was meant for the advisory.
    let now = works.now;
    works.tablet("210").terminal.acknowledge(&advisory, now);
    assert_eq!(heard_in(&mut works, 3)[..3], [Cue::Alert(Siren); 3]);
    acknowledge(&mut works, "210");
    assert_eq!(heard_in(&mut works, 3), []);
    assert!(works.tablet("210").screen.alert.is_some());
}

/// The passing loop, with a road over the main line at 345 m.
fn with_a_road() -> YardFile {
    let mut file = passing_loop();
    let road = r#"
        id = "Road"
        at = [{ zone = "WEST", offset_m = 345 }]
        approach = [{ line = "eastbound", start = "start", stop = "stop" }]"#;
    file.crossings.push(toml::from_str(road).unwrap());
    for (id, offset) in [("start", 100), ("stop", 365)] {
        let detector = format!("id = '{id}'\nzone = 'WEST'\noffset_m = {offset}");
        file.detectors.push(toml::from_str(&detector).unwrap());
    }
    file
}

#[test]
fn an_unknown_crossing_waits_behind_a_head_on_warning() {
    let mut works = Works::on(with_a_road(), &[("210", 200.0, 9.0), ("217", 500.0, -9.0)]);
    works.set_links(false, true);
    works.run_until("210", "warning");
    acknowledge(&mut works, "210");
    works.tablet("210").rung.clear();
    while works.rig.loco("210").east < 328.0 {
        works.run(1);
    }
    let tablet = works.tablet("210");
    let shown = tablet.screen.alert.as_ref().unwrap();
    assert_eq!(shown.conflict.kind, Kind::HeadOn);
    let Banner::Alert(road) = &tablet.screen.banners[0] else {
        panic!("{:?}", tablet.screen.banners);
    };
    assert_eq!(
        (road.kind, road.level),
        (Kind::CrossingUnknown, Level::Warning)
    );
    assert!(tablet.rung.contains(&Cue::Alert(Notice)));
    assert!(!tablet.rung.contains(&Cue::Alert(Siren)));
}

#[test]
fn a_siren_on_old_data_ends() {
    let mut works = Works::with(&[("210", 200.0, 9.0), ("217", 420.0, -9.0)]);
    works.set_links(false, false);
    works.run_until("210", "warning");
    works.rig.loco("210").kmh = 0.0;
    assert!(heard_in(&mut works, 40).contains(&Cue::Alert(Siren)));
    assert_eq!(works.shows("210").1, "warning");
    assert_eq!(heard_in(&mut works, 300), []);
}

#[test]
fn a_moving_driver_is_reminded_of_being_alone_once_a_minute() {
    let mut works = Works::with(&[("210", 200.0, 5.0)]);
    works.set_links(false, false);
    assert_eq!(heard_in(&mut works, 130), [Cue::Alone; 3]);
}

#[test]
fn coupling_counts_down_ever_faster_with_no_siren() {
    let mut works = Works::with(&[("210", 300.0, 2.0)]);
    works.park_torpedo(400.0);
    works.run_until("210", "advisory");
    let far = heard_in(&mut works, 10);
    while works.rig.loco("210").east < 368.0 {
        works.run(1);
    }
    let near = heard_in(&mut works, 10);
    assert!(near.len() > 2 * far.len(), "{far:?} then {near:?}");
    assert!(near.iter().all(|cue| *cue == Cue::Alert(Countdown)));
    let screen = &works.tablet("210").screen;
    assert!(screen.coupling.is_some() && screen.alert.is_none());
}

#[test]
fn a_hidden_page_is_a_loud_fault_until_it_is_dismissed() {
    let mut works = Works::with(&[("210", 200.0, 0.0)]);
    works.tablet("210").device.is_visible = false;
    assert_eq!(heard_in(&mut works, 6), [Cue::Fault; 2]);
    works.tablet("210").device.is_visible = true;
    works.run(5);
    assert_eq!(works.tablet("210").screen.fault, Some(Fault::Hidden));
    works.tablet("210").terminal.dismiss_fault();
    assert_eq!(heard_in(&mut works, 10), []);
    assert_eq!(works.tablet("210").screen.fault, None);
}

#[test]
fn waking_from_sleep_is_a_loud_fault_and_nothing_is_fresh() {
    let mut works = Works::with(&[("210", 200.0, 0.0)]);
    let later = works.now + Seconds(30.0);
    let (screen, _) = works.tablet("210").terminal.step(Device::WORKING, later);
    assert_eq!(screen.fault, Some(Fault::Slept));
    assert_eq!(
        (screen.link.as_str(), screen.verdict.as_str()),
        ("alone", "unknown")
    );
}

#[test]
fn before_the_shift_an_alert_shows_and_says_that_it_is_silent() {
    let mut works = Works::with(&[("210", 200.0, 9.0), ("217", 500.0, -9.0)]);
    works.tablet("210").terminal.set_shift(false);
    works.run_until("210", "warning");
    assert_eq!(works.tablet("210").rung, []);
    assert_eq!(
        works.tablet("210").screen.banners,
        [Banner::Fault(Fault::SoundBlocked)]
    );
}

#[test]
fn in_shadow_mode_only_an_emergency_stop_reaches_the_cab() {
    let mut works = Works::with(&[("210", 200.0, 9.0), ("217", 500.0, -9.0)]);
    works.rig.act(Action::SetShadow { is_on: true });
    assert_eq!(heard_in(&mut works, 50), []);
    assert_eq!(works.rig.alerts("210"), [(Kind::HeadOn, Level::Warning)]);
    assert_eq!(works.shows("210"), ("gateway", "unknown"));
    works.set_links(false, true);
    assert_eq!(heard_in(&mut works, 3), []);
    works.set_links(true, true);
    works.rig.act(Action::EmergencyStop { near: None });
    assert!(heard_in(&mut works, 1).contains(&Cue::Alert(Emergency)));
    works.rig.act(Action::EndEmergencyStop);
    works.rig.act(Action::SetShadow { is_on: false });
    works.run(1);
    assert_eq!(works.shows("210"), ("gateway", "warning"));
}
