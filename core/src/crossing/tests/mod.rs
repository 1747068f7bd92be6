mod counts;
mod doubts;
mod faults;
mod layouts;
mod network;
mod proof;
mod single_track;
mod states;
mod timetables;

use super::{Crossings, Detection, DetectorState, Fault, Mode, NearbyVehicles, Plan, Status};
use crate::units::{Seconds, Timestamp};
use crate::yard::Yard;

const START: Timestamp = Timestamp::from_millis(1_000_000);

/// Reads `C1` for a whole train, `C1:fault` for another state, and `C1:occupied>e` for one with a
/// direction.
fn detection(word: &str) -> Detection {
    let (word, toward) = word
        .split_once('>')
        .map_or((word, None), |(word, node)| (word, Some(node)));
    let (detector, state) = word.split_once(':').unwrap_or((word, "passed"));
    Detection {
        detector: detector.into(),
        state: serde_json::from_value::<DetectorState>(state.into()).unwrap(),
        toward: toward.map(String::from),
        retained: false,
    }
}

/// A yard's crossings in one process, on detectors alone.
struct Bench {
    yard: Yard,
    plans: Vec<Plan>,
    crossings: Crossings,
    now: Timestamp,
}

impl Bench {
    fn new(yard: Yard) -> Self {
        let plans = Plan::all(&yard);
        Self {
            crossings: Crossings::new(&plans, true, START),
            now: START,
            plans,
            yard,
        }
    }

    /// Sends each [`detection`] of the script, five seconds apart.
    fn run(&mut self, script: &str) -> &mut Self {
        for word in script.split_whitespace() {
            self.wait(5.0).send(&detection(word));
        }
        self
    }

    fn send(&mut self, detection: &Detection) -> &mut Self {
        self.crossings.detect(&self.plans, detection, self.now);
        self.wait(0.0)
    }

    fn wait(&mut self, seconds: f64) -> &mut Self {
        self.now = self.now + Seconds(seconds);
        let layout = (&self.yard, &self.plans[..]);
        self.crossings
            .decide(layout, &NearbyVehicles::default(), self.now, |_, _| {});
        self
    }

    fn reset(&mut self, id: &str) -> &mut Self {
        let index = self.plans.iter().position(|plan| plan.id == id).unwrap();
        self.crossings.reset(&self.plans, index, self.now);
        self.wait(0.0)
    }

    fn status(&self, id: &str) -> &Status {
        &self
            .crossings
            .states()
            .find(|state| state.crossing == id)
            .unwrap()
            .status
    }

    #[track_caller]
    fn is_open(&mut self, id: &str, mode: Mode) -> &mut Self {
        assert_eq!(
            (self.status(id).mode, self.status(id).warning),
            (mode, false)
        );
        self
    }

    #[track_caller]
    fn warns(&mut self, id: &str, mode: Mode) -> &mut Self {
        assert_eq!(
            (self.status(id).mode, self.status(id).warning),
            (mode, true)
        );
        self
    }

    #[track_caller]
    fn blames(&mut self, detector: &str, fault: Fault) -> &mut Self {
        assert_eq!(
            self.status(&detector[..1]).faults,
            [(detector.into(), fault)]
        );
        self
    }
}
