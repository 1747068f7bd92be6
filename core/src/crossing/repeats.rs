//! Telling a detector's new message from one that has arrived before, as MQTT allows it to.

use std::collections::{BTreeMap, VecDeque};

use serde::{Deserialize, Serialize};

use super::controller::Detection;
use super::detector::{DetectorState, Novelty};
use crate::units::{Seconds, Timestamp};

/// A locomotive of 15 m takes this long to pass at 13 km/h, so no second train can have.
const LEAST_BETWEEN_TRAINS: Seconds = Seconds(4.0);
/// More than a broker has in flight to one client.
const SERIALS_KEPT: usize = 32;

/// By detector.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Repeats(BTreeMap<String, Heard>);

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
struct Heard {
    /// The latest last.
    numbered: VecDeque<(u64, DetectorState)>,
    passed: Option<Timestamp>,
}

impl Repeats {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn judge(&mut self, detection: &Detection, serial: Option<u64>, now: Timestamp) -> Novelty {
        let heard = self.0.entry(detection.detector.clone()).or_default();
        let novelty = match serial {
            Some(serial) => heard.judge_serial((serial, detection.state)),
            None if detection.state == DetectorState::Passed && !detection.retained => {
                match heard.passed.replace(now) {
                    Some(last) if now - last < LEAST_BETWEEN_TRAINS => Novelty::Doubtful,
                    _ => Novelty::LikelyNew,
                }
            }
            None => Novelty::LikelyNew,
        };
        match (novelty, detection.state) {
            // A fault that is heard twice does no harm, and an old `ok` must not end a newer fault.
            (_, DetectorState::Fault) => Novelty::New,
            (Novelty::Doubtful, DetectorState::Ok) => Novelty::Repeat,
            (Novelty::Doubtful, _) if detection.retained => Novelty::Repeat,
            _ => novelty,
        }
    }
}

impl Heard {
    fn judge_serial(&mut self, message: (u64, DetectorState)) -> Novelty {
        if self.numbered.back() == Some(&message) {
            return Novelty::Repeat;
        } else if self.numbered.contains(&message) {
            return Novelty::Doubtful;
        } else if self.numbered.back().is_some_and(|last| message.0 <= last.0) {
            self.numbered.clear();
        } else if self.numbered.len() == SERIALS_KEPT {
            self.numbered.pop_front();
        }
        self.numbered.push_back(message);
        Novelty::New
    }
}
