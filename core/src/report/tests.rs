use std::sync::Arc;

use super::*;
use crate::alert::Acknowledgement;
use crate::conflict::Cause;
use crate::engine::{Action, Engine, Event, Output};
use crate::locate::Fix;
use crate::train::{Consist, Mode};
use crate::units::{Metres, Speed};
use crate::yard::{Level, Point, Sketch, Yard};

fn at(seconds: f64) -> Timestamp {
    Timestamp::from_millis(1_800_000_000_000) + Seconds(seconds)
}

/// An advisory of five seconds.
fn episode(loco: &str, other: &str, raised: f64) -> Episode {
    Episode {
        loco: loco.parse().unwrap(),
        kind: Kind::HeadOn,
        other: other.parse().ok(),
        level: Level::Advisory,
        raised: at(raised),
        cleared: Some(at(raised + 5.0)),
        acknowledged: None,
        least_gap_m: None,
        least_margin_m: None,
        place: None,
    }
}

fn raised_at(times: impl IntoIterator<Item = f64>) -> Vec<Episode> {
    times
        .into_iter()
        .map(|time| episode("210", "217", time))
        .collect()
}

fn hour(episodes: Vec<Episode>) -> Report {
    Report::new(at(0.0), at(3600.0), episodes, &[])
}

fn sizes(bursts: &[Burst]) -> Vec<usize> {
    bursts.iter().map(|burst| burst.alerts).collect()
}

#[test]
fn a_flood_is_more_than_ten_alerts_in_any_ten_minutes() {
    let every =
        |gap: f64, count: u32| raised_at((0..count).map(|index| 300.0 + gap * f64::from(index)));
    assert_eq!(sizes(&hour(every(40.0, 10)).floods), [0; 0]);
    assert_eq!(sizes(&hour(every(61.0, 30)).floods), [0; 0]);
    assert_eq!(sizes(&hour(every(40.0, 11)).floods), [11]);
    assert_eq!(sizes(&hour(every(40.0, 30)).floods), [30]);
}

#[test]
fn chatter_is_one_alert_three_times_in_a_minute() {
    let twice = hour(raised_at([
        0.0, 20.0, 50.0, 70.0, 900.0, 910.0, 920.0, 2000.0, 2030.0, 2061.0,
    ]));
    assert_eq!(sizes(&twice.chatter), [4, 3]);
    assert_eq!(twice.drivers[0].chatter, 2);
    let three_trains =
        [("217", 0.0), ("218", 1.0), ("219", 2.0)].map(|(other, time)| episode("210", other, time));
    assert_eq!(hour(three_trains.into()).chatter, []);
}

#[test]
fn a_rate_is_over_the_time_on_duty() {
    let duty = |loco: &str, seconds| Reception {
        loco: loco.parse().unwrap(),
        place: None,
        seconds,
        poor_seconds: 0,
    };
    let mut episodes = raised_at([0.0, 100.0, 200.0]);
    episodes.push(episode("217", "210", 300.0));
    episodes.push(Episode {
        kind: Kind::Coupling,
        ..episode("219", "", 400.0)
    });
    let duties = [
        duty("210", 1000),
        duty("210", 200),
        duty("217", 60),
        duty("219", 3600),
    ];
    let report = Report::new(at(0.0), at(86_400.0), episodes, &duties);
    let rates: Vec<_> = report
        .drivers
        .iter()
        .map(|load| (load.loco.as_str(), load.per_ten_minutes))
        .collect();
    assert_eq!(rates, [("210", 1.5), ("217", 1.0), ("219", 0.0)]);
}

#[test]
fn the_timeline_holds_every_alert_once_at_any_length() {
    for hours in [0.01, 8.0, 24.0, 168.0, 9000.0] {
        let end = hours * 3600.0;
        let report = Report::new(
            at(0.0),
            at(end),
            raised_at([0.0, end / 2.0, end - 0.001]),
            &[],
        );
        assert_eq!(
            report
                .timeline
                .iter()
                .map(|interval| interval.advisories)
                .sum::<usize>(),
            3
        );
        assert!(report.timeline.len() <= 73);
    }
}

#[test]
fn the_median_of_an_even_count_lies_between_the_middle_two() {
    let mut episodes = raised_at([0.0; 4]);
    for (episode, wait) in episodes.iter_mut().zip([1.0, 2.0, 6.0, 40.0]) {
        let (by, at) = ("tablet".into(), at(wait));
        episode.acknowledged = Some(Acknowledgement { by, at });
    }
    assert_eq!(hour(episodes).response.median_s, Some(Seconds(4.0)));
}

#[test]
fn waits_are_classed_and_ranked() {
    let mut episodes = raised_at([0.0; 6]);
    for (episode, wait) in episodes.iter_mut().zip([1.0, 2.0, 3.0, 9.0, 40.0]) {
        episode.acknowledged = Some(Acknowledgement {
            by: "tablet".into(),
            at: at(wait),
        });
    }
    let expected = Response {
        classes: vec![2, 1, 0, 1, 0, 1],
        unacknowledged: 1,
        median_s: Some(Seconds(3.0)),
        p90_s: Some(Seconds(40.0)),
    };
    assert_eq!(hour(episodes).response, expected);
    assert_eq!(hour(Vec::new()).response.median_s, None);
}

#[test]
fn a_meeting_is_listed_once_at_its_closest() {
    let meetings = [
        ("210", "217", 0.0, 25.0),
        ("217", "210", 1.0, 24.0),
        ("210", "217", 100.0, 12.0),
    ];
    let episodes = meetings.map(|(loco, other, time, gap)| Episode {
        least_gap_m: Some(Metres(gap)),
        ..episode(loco, other, time)
    });
    let gaps: Vec<_> = hour(episodes.into())
        .closest
        .iter()
        .map(|episode| episode.least_gap_m)
        .collect();
    assert_eq!(gaps, [Some(Metres(12.0)), Some(Metres(24.0))]);
}

/// Two light engines close at 2 m/s each, stand 40 m apart from 65 s, and 217 falls silent at 90 s.
fn near_miss() -> Report {
    let line = Sketch::default()
        .node("w", 0.0, 0.0)
        .node("e", 900.0, 0.0)
        .zone("A", "w", "e");
    let mut engine = Engine::new(Arc::new(Yard::new(line.into_file()).unwrap()));
    let (mut episodes, mut sampler, mut kept) = (
        Episodes::default(),
        Sampler::default(),
        Vec::<Episode>::new(),
    );
    for second in (0..120).map(f64::from) {
        for (loco, start, way) in [("210", 300.0, 1.0), ("217", 600.0, -1.0)] {
            let (loco, retained) = (loco.parse().unwrap(), false);
            let place = Sketch::projection()
                .to_lat_lon(Point::new(start + way * 2.0 * second.min(65.0), 0.0));
            let speed = Some(Speed(if second < 65.0 { 2.0 } else { 0.0 }));
            let fix = Fix {
                speed,
                accuracy: Some(Metres(0.5)),
                ..Fix::new(at(second), place)
            };
            let event = match second {
                0.0 => Event::Consist {
                    loco,
                    consist: Consist::new(0, Mode::Towing),
                    retained,
                },
                90.0.. if way < 0.0 => continue,
                _ => Event::Fix {
                    loco,
                    fix,
                    retained,
                },
            };
            engine.handle(event, at(second)).unwrap();
        }
        let mut changed = Vec::new();
        while let Some(output) = engine.poll_output() {
            if let Output::Alert(change) = output {
                changed.extend(episodes.handle_change(&engine, &change));
            }
        }
        for episode in changed.into_iter().chain(episodes.observe(&engine)) {
            kept.retain(|old| {
                (old.raised, &old.loco, old.kind) != (episode.raised, &episode.loco, episode.kind)
            });
            kept.push(episode);
        }
        sampler.observe(&engine);
    }
    kept.sort_by_key(|episode| episode.raised);
    Report::new(at(0.0), at(120.0), kept, &sampler.take())
}

#[test]
fn a_near_miss_is_reported_with_its_gap_and_its_place() {
    let report = near_miss();
    let [meeting] = &report.closest[..] else {
        panic!("{:?}", report.closest)
    };
    assert_eq!(meeting.level, Level::Warning);
    assert!(
        meeting.least_gap_m.unwrap().is_within(20.0, 32.0),
        "{meeting:?}"
    );
    assert!(
        report
            .hotspots
            .iter()
            .all(|spot| spot.place.offset_m.is_within(330.0, 570.0))
    );
    assert!(!report.hotspots.is_empty());
    assert!(
        report
            .drivers
            .iter()
            .all(|load| load.duty_s == Seconds(120.0) && load.warnings > 0)
    );
}

#[test]
fn silence_marks_its_place_as_poor() {
    let worst = near_miss().gnss.remove(0);
    assert_eq!(
        (worst.place.offset_m, worst.poor_seconds),
        (Metres(465.0), 25)
    );
}

#[test]
fn sirens_are_counted_by_cause_and_a_saving_is_a_range() {
    let sirens = serde_json::json!([
        {"kind": "head_on", "zone": "A", "causes": ["unsure_track"]},
        {"kind": "obstacle", "zone": "B", "causes": ["unsure_track", "unreported_switch"], "switches": ["s"]},
        {"kind": "obstacle", "zone": "B", "causes": ["unreported_switch", "silence"], "switches": ["s", "r"]},
        {"kind": "obstacle", "zone": "B", "causes": []},
        {"kind": "overspeed"},
    ]);
    let sirens: Vec<Siren> = serde_json::from_value(sirens).unwrap();
    let duty = ["210", "217"].map(|loco| Reception {
        loco: loco.parse().unwrap(),
        place: None,
        seconds: 3600,
        poor_seconds: 0,
    });
    let summary = SirenSummary::new(&sirens, &duty);
    fn listed<Name: Serialize>(tallies: &[Tally<Name>]) -> String {
        let each = tallies
            .iter()
            .map(|it| format!("{}={} ", serde_json::json!(it.name), it.rate.sirens));
        each.collect::<String>().replace('"', "")
    }
    assert_eq!(summary.total.per_driver_hour, Some(2.5));
    assert_eq!(
        listed(&summary.by_kind),
        "obstacle=3 head_on=1 overspeed=1 "
    );
    assert_eq!(listed(&summary.by_place), "B=3 A=1 ");
    assert_eq!(
        listed(&summary.by_cause),
        "unsure_track=2 unreported_switch=2 none=1 not_recorded=1 silence=1 "
    );
    let ranges: Vec<_> = summary
        .savings
        .iter()
        .map(|it| (it.low.sirens, it.high.sirens))
        .collect();
    assert_eq!(ranges, [(1, 2), (0, 2), (2, 3)]);
    assert_eq!(listed(&summary.savings[0].places), "A=1 B=1 ");
    assert_eq!(listed(&summary.savings[1].switches), "s=2 r=1 ");
    assert_eq!(SirenSummary::new(&sirens, &[]).total.per_driver_hour, None);
}

#[test]
fn a_siren_names_the_unreported_switch_that_the_danger_lies_beyond() {
    let yard = Sketch::default()
        .node("w", 0.0, 0.0)
        .node("trailing", 380.0, 0.0)
        .node("facing", 400.0, 0.0)
        .node("e", 900.0, 0.0)
        .node("sw", 0.0, -80.0)
        .node("ne", 900.0, 100.0)
        .zone("A", "w", "trailing")
        .zone("B", "trailing", "facing")
        .zone("C", "facing", "e")
        .zone("D", "sw", "trailing")
        .zone("E", "facing", "ne");
    let mut engine = Engine::new(Arc::new(Yard::new(yard.into_file()).unwrap()));
    let (loco, retained): (crate::train::LocoId, _) = ("210".parse().unwrap(), false);
    let consist = Event::Consist {
        loco: loco.clone(),
        consist: Consist::new(0, Mode::Towing),
        retained,
    };
    let torpedo = Action::PlaceTorpedo {
        torpedo: "T1".into(),
        zone: "C".into(),
        offset_m: Metres(25.0),
        length_m: None,
    };
    for event in [consist, Event::Action(torpedo)] {
        engine.handle(event, at(0.0)).unwrap();
    }
    let siren = (0..45).map(f64::from).find_map(|second| {
        let place = Sketch::projection().to_lat_lon(Point::new(200.0 + 4.0 * second, 0.0));
        let fix = Fix {
            speed: Some(Speed(4.0)),
            accuracy: Some(Metres(0.3)),
            ..Fix::new(at(second), place)
        };
        engine
            .handle(
                Event::Fix {
                    loco: loco.clone(),
                    fix,
                    retained,
                },
                at(second),
            )
            .unwrap();
        while let Some(output) = engine.poll_output() {
            if let Output::Alert(change) = output
                && let Some(siren) = Siren::of(&engine, &change)
            {
                return Some(siren);
            }
        }
        None
    });
    let expected = Siren {
        kind: Kind::Obstacle,
        zone: Some("A".into()),
        causes: Some(Cause::UnreportedSwitch.when(true)),
        switches: ["facing".into()].into(),
    };
    assert_eq!(siren, Some(expected));
}
