use yardwatch_core::conflict::Kind;
use yardwatch_core::engine::{Action, Refusal, WorkSite};
use yardwatch_core::units::{Metres, Seconds};
use yardwatch_core::yard::Level::Warning;
use yardwatch_core::yard::SpanEntry;

use super::person;
use crate::rig::Rig;
use crate::rig::Track::Main;

fn site(rig: &Rig) -> WorkSite {
    WorkSite {
        id: "one".into(),
        holder: person("sato"),
        reason: "Tamping".into(),
        until: rig.now + Seconds(600.0),
        limits: vec![SpanEntry {
            zone: "WEST".into(),
            from_m: Metres(700.0),
            to_m: Metres(760.0),
        }],
        granted: Some(rig.now),
    }
}

fn granted() -> Rig {
    let mut rig = Rig::new();
    rig.act(Action::RequestSite { site: site(&rig) });
    rig.act(Action::GrantSite { site: "one".into() });
    rig
}

#[test]
fn a_request_protects_nobody_even_if_it_calls_itself_granted_and_twice_is_once() {
    let mut rig = Rig::new();
    for _ in 0..2 {
        rig.act(Action::RequestSite { site: site(&rig) });
    }
    assert_eq!(rig.engine.conditions().sites.len(), 1);
    assert_eq!(rig.alarms(), ["site/one"]);
    assert_eq!(rig.engine.blocked_track().count(), 0);
}

#[test]
fn a_site_stops_trains_from_both_sides_and_leaves_the_rest_of_its_zone_open() {
    for (east, kmh) in [(100.0, 10.0), (990.0, -10.0)] {
        let mut rig = granted();
        rig.add("210", Main, east, kmh);
        rig.run(20);
        assert_eq!(rig.told("210"), []);
        assert_eq!(rig.run_until("210", Warning), Kind::WorkSite);
        assert!(rig.engine.alerts()[0].conflict.margin().unwrap() > Metres::ZERO);
    }
}

#[test]
fn a_site_outlasts_its_expected_end_with_an_alarm_until_its_holder_hands_it_back() {
    let mut rig = granted();
    assert!(rig.alarms().is_empty());
    let closed_to_dispatch = Vec::from_iter(rig.engine.observed().closed);
    assert_eq!(
        closed_to_dispatch,
        [rig.engine.yard().zone_id("WEST").unwrap()]
    );
    rig.run(3600);
    assert_eq!(rig.alarms(), ["site/one"]);
    let hand_back = |holder| Action::HandBackSite {
        site: "one".into(),
        holder: person(holder),
    };
    assert_eq!(
        rig.refusal(hand_back("kato")),
        Refusal::UnknownSite("one".into())
    );
    assert_eq!(rig.engine.blocked_track().count(), 1);
    rig.act(hand_back("sato"));
    assert_eq!(
        (rig.engine.blocked_track().count(), rig.alarms()),
        (0, vec![])
    );
}

#[test]
fn a_faulty_request_is_refused_with_its_cause() {
    let mut rig = Rig::new();
    type Spoil = fn(&mut WorkSite);
    let spoilt: [(Spoil, &str); 4] = [
        (|it| it.reason = " ".into(), "reason"),
        (|it| it.limits.clear(), "limits"),
        (|it| it.limits[0].zone = "NOWHERE".into(), "NOWHERE"),
        (|it| it.limits[0].to_m = Metres(5000.0), "WEST"),
    ];
    for (spoil, word) in spoilt {
        let mut site = site(&rig);
        spoil(&mut site);
        let refusal = rig.refusal(Action::RequestSite { site }).to_string();
        assert!(refusal.contains(word), "{refusal}");
    }
}
