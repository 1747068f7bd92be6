//! What others are told of a crossing, and what it takes from them.

use super::{Bench, START, detection, layouts};
use crate::crossing::{CrossingState, Crossings, NearbyVehicles, Plan, Station, TrackedTrain};
use crate::units::{Metres, Seconds};
use crate::yard::{Sketch, Span, Yard};

impl Bench {
    fn state(&self) -> CrossingState {
        self.crossings.states().nth(1).unwrap().clone()
    }

    /// Whether C warns with these vehicles about.
    fn warns_with(&mut self, traffic: &NearbyVehicles) -> bool {
        let layout = (&self.yard, &self.plans[..]);
        self.crossings.decide(layout, traffic, self.now, |_, _| {});
        self.status("C").warning
    }

    fn span(&self, low: f64, high: f64) -> Span {
        Span {
            zone: self.yard.zone_id("Z").unwrap(),
            low: Metres(low),
            high: Metres(high),
        }
    }
}

#[test]
fn closures_and_their_time_are_counted() {
    let mut bench = Bench::new(layouts::apart());
    bench.run("B1 B2 C1").wait(10.0).wait(10.0).run("C2 D1 D2");
    let state = bench.wait(30.0).state();
    assert_eq!((state.closures, state.closed), (1, Seconds(25.0)));
}

#[test]
fn an_unchanged_state_is_vouched_for_again_every_two_seconds() {
    let mut bench = Bench::new(layouts::apart());
    assert_eq!(bench.wait(1.5).state().time, START);
    assert_eq!(bench.wait(1.0).state().time, bench.now);
}

#[test]
fn stored_crossings_fit_only_the_layout_that_they_were_counted_on() {
    let stored = Bench::new(layouts::apart());
    let fits = |plans: &[Plan]| stored.crossings.fits(plans);
    assert!(fits(&stored.plans) && Crossings::default().fits(&stored.plans));
    assert!(!fits(&stored.plans[..2]));
    assert!(!fits(&Plan::all(&layouts::single_track())));
    let mut renamed = stored.plans.clone();
    renamed[1].id = "X".into();
    assert!(!fits(&renamed));
}

#[test]
fn another_engines_word_replaces_our_own_at_once_and_then_only_by_a_later_one() {
    let mut ours = Bench::new(layouts::apart());
    let mut theirs = Bench::new(layouts::apart());
    let (early, late) = (theirs.run("B1 B2").state(), theirs.run("C1").state());
    ours.wait(60.0);
    for (word, kept) in [(&early, &early), (&late, &late), (&early, &late)] {
        ours.crossings.adopt(word.clone());
        assert_eq!(&ours.state(), kept);
    }
}

#[test]
fn only_a_crossing_that_stands_alone_is_heard_and_each_report_once() {
    let mut file = layouts::line(1000.0, 700.0, false);
    file.crossings[1].standalone = true;
    let mut bench = Bench::new(Yard::new(file).unwrap());
    let report = |index: usize, run| {
        let mut station = Station::new(bench.plans[index].clone(), run, START);
        station.poll_report(START).unwrap().clone()
    };
    let reports = [report(0, 1), report(1, 1), report(1, 1), report(1, 2)];
    let heard = reports.map(|report| {
        let state = bench.crossings.hear(&bench.plans, report, START).unwrap();
        state.map(|state| state.crossing.clone())
    });
    assert_eq!(heard, [None, Some("C".into()), None, Some("C".into())]);
}

#[test]
fn a_station_reports_at_once_on_a_change_and_otherwise_once_a_second() {
    let mut station = Station::new(Plan::all(&layouts::apart()).remove(1), 1, START);
    let at = |seconds| START + Seconds(seconds);
    let mut reports = |seconds| station.poll_report(at(seconds)).is_some();
    assert_eq!([0.0, 0.5, 1.0].map(&mut reports), [true, false, true]);
    station.handle_detection(&detection("C1"), at(1.2));
    assert!(station.poll_report(at(1.2)).is_some());
}

#[test]
fn parked_cars_close_the_road_only_while_they_stand_on_it() {
    for (low, high, closes) in [
        (1960.0, 1996.0, false),
        (1960.0, 1998.0, true),
        (2002.0, 2040.0, true),
        (2004.0, 2040.0, false),
    ] {
        let mut bench = Bench::new(layouts::apart());
        let traffic = NearbyVehicles {
            parked: vec![bench.span(low, high)],
            ..NearbyVehicles::default()
        };
        assert_eq!(bench.warns_with(&traffic), closes, "{low} to {high}");
    }
}

#[test]
fn a_counted_train_is_left_to_its_position_unless_an_unsure_one_is_about() {
    for (unsure_at, warns) in [(100.0, false), (1500.0, true)] {
        let mut bench = Bench::new(layouts::apart());
        bench.run("B1 B2 C1");
        let sighting = |is_sure, low| TrackedTrain {
            is_sure,
            bodies: vec![vec![bench.span(low, low + 50.0)]],
            fronts: Vec::new(),
        };
        let traffic = NearbyVehicles {
            sightings: vec![sighting(true, 1350.0), sighting(false, unsure_at)],
            ..NearbyVehicles::default()
        };
        assert_eq!(bench.warns_with(&traffic), warns, "{unsure_at}");
    }
}

#[test]
fn trains_matter_to_a_crossing_up_to_300_m_beyond_its_furthest_detector() {
    let mut file = layouts::line(240.0, 700.0, false);
    file.crossings.truncate(1);
    file.crossings[0].approaches[0].after = None;
    // The road is at 1760 m, and its start detector 700 m before it.
    for (start, expected) in [(750.0, 1), (770.0, 2)] {
        let ends = Sketch::default().node("w", 0.0, 0.0).node("e", 4000.0, 0.0);
        let line = ends.node("m", start, 0.0).zone("Y", "w", "m");
        let mut split = line.zone("Z", "m", "e").into_file();
        (split.crossings, split.detectors) = (file.crossings.clone(), file.detectors.clone());
        split.crossings[0].at[0].offset_m -= Metres(start);
        for detector in &mut split.detectors {
            detector.offset_m -= Metres(start);
        }
        let plans = Plan::all(&Yard::new(split).unwrap());
        assert_eq!(plans[0].catchment.len(), expected, "{start}");
    }
}
