//! Three stations on a network that loses, delays, repeats and reorders their reports.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::{START, detection, layouts};
use crate::crossing::{Mode, Plan, Report, ReportError, Station};
use crate::units::{Seconds, Timestamp};

const STEP: Seconds = Seconds(0.5);

struct Network {
    stations: Vec<Station>,
    /// Each report with its arrival and its receiver.
    in_flight: Vec<(Timestamp, usize, Report)>,
    /// The share of the reports that are lost, and the share that come again up to a minute late.
    noise: f64,
    random: Pcg64,
    now: Timestamp,
}

impl Network {
    fn new(seed: u64) -> Self {
        let plans = Plan::all(&layouts::overlapping()).into_iter();
        let mut network = Self {
            stations: plans.map(|plan| Station::new(plan, 0, START)).collect(),
            in_flight: Vec::new(),
            noise: 0.0,
            random: Pcg64::seed_from_u64(seed),
            now: START,
        };
        network
            .stations
            .iter_mut()
            .for_each(|station| station.reset(START));
        network
    }

    fn wait(&mut self, seconds: f64) {
        for _ in 0..(Seconds(seconds) / STEP) as usize {
            self.now = self.now + STEP;
            for (_, to, report) in self.in_flight.extract_if(.., |(at, ..)| *at <= self.now) {
                self.stations[to].handle_report(&report, self.now).unwrap();
            }
            for from in 0..3 {
                self.stations[from].tick(self.now);
                if let Some(report) = self.stations[from].poll_report(self.now).cloned() {
                    self.post(from, &report);
                }
            }
        }
    }

    fn post(&mut self, from: usize, report: &Report) {
        for to in (0..3).filter(|to| *to != from) {
            if !self.random.random_bool(self.noise) {
                self.in_flight.push((self.now, to, report.clone()));
            }
            if self.random.random_bool(self.noise) {
                let late = Seconds(60.0 * self.random.random::<f64>().powi(3));
                self.in_flight.push((self.now + late, to, report.clone()));
            }
        }
    }

    fn detect(&mut self, word: &str) {
        for station in &mut self.stations {
            station.handle_detection(&detection(word), self.now);
        }
    }

    fn shows(&self, station: usize) -> (Mode, bool) {
        let status = self.stations[station].status(self.now);
        (status.mode, status.warning)
    }
}

#[test]
fn a_station_tests_itself_then_runs_alone_then_joins_the_network() {
    let mut network = Network::new(0);
    let mut shown = vec![network.shows(1)];
    for _ in 0..20 {
        network.wait(STEP.0);
        shown.push(network.shows(1));
    }
    shown.dedup();
    assert_eq!(
        shown,
        [
            (Mode::Failure, true),
            (Mode::Local, false),
            (Mode::Network, false)
        ]
    );
}

#[test]
fn the_self_test_waits_for_each_detector_that_has_a_heartbeat() {
    let mut file = layouts::line(240.0, 700.0, false);
    file.detectors[0].heartbeat_s = Some(Seconds(10.0));
    let plan = Plan::all(&crate::yard::Yard::new(file).unwrap()).remove(0);
    let (mut station, later) = (Station::new(plan, 0, START), START + Seconds(8.0));
    station.tick(later);
    assert!(station.status(later).self_test);
    station.handle_detection(&detection("B1:ok"), later);
    station.tick(later);
    assert!(!station.status(later).self_test);
}

#[test]
fn old_reports_do_not_keep_a_link_alive() {
    let mut network = Network::new(0);
    network.wait(10.0);
    network.detect("C1:fault");
    network.wait(1.0);
    assert_eq!(network.shows(1), (Mode::Degraded, false));
    // Every report arrives, in order and at the usual pace, but each later than the last.
    for step in 1..20 {
        let slowed = network.in_flight.iter_mut();
        slowed.for_each(|(at, ..)| *at = (*at).max(network.now + Seconds(f64::from(step) / 4.0)));
        network.wait(STEP.0);
    }
    assert_eq!(network.shows(1), (Mode::Failure, true));
}

#[test]
fn a_report_from_another_yard_file_is_refused() {
    let mut network = Network::new(0);
    let mut report = network.stations[0].poll_report(START).unwrap().clone();
    report.layout += 1;
    let refusal = network.stations[1].handle_report(&report, START);
    assert_eq!(refusal, Err(ReportError::Layout("B".into())));
}

#[test]
fn no_noise_or_restart_opens_a_degraded_road_wrongly() {
    let mut times_open = 0;
    for seed in 0..40 {
        let mut network = Network::new(seed);
        network.wait(10.0);
        network.detect("C1:fault");
        network.noise = network.random.random_range(0.0..0.5);
        for word in ["B1", "C1", "D1", "B2", "C2", "D2", "", ""].repeat(3) {
            if word != "C1" {
                network.detect(word);
            }
            for _ in 0..12 {
                if network.random.random_bool(0.005) {
                    let (station, run) =
                        (network.random.random_range(0..3), network.random.random());
                    network.stations[station].restart(run, network.now);
                }
                network.wait(1.0);
                let (_, is_warning) = network.shows(1);
                assert!(
                    is_warning || !["C1", "D1", "B2"].contains(&word),
                    "seed {seed}"
                );
                times_open += usize::from(!is_warning);
            }
        }
    }
    assert!(times_open > 500, "open for only {times_open} s");
}
