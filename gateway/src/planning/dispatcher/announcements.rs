//! Tells the plants, over MQTT, of the torpedoes that arrive and of those that are expected.

use std::collections::BTreeMap;

use yardwatch_core::plan::{Arrival, PlantStatus};

use crate::messages::{Message, arrival_message, plant_state_message};

/// What each plant was last told: the torpedo that stood there, and its retained state.
#[derive(Default)]
pub(super) struct Announced(BTreeMap<String, (Option<Arrival>, Message)>);

impl Announced {
    /// The messages that bring listeners up to date. A plant that has left the plan has its state cleared.
    pub fn update(&mut self, plants: Vec<PlantStatus>) -> Vec<Message> {
        let (mut before, mut messages) = (std::mem::take(&mut self.0), Vec::new());
        for status in plants {
            let (known, state) = (
                before.remove(&status.plant),
                plant_state_message(&status.plant, Some(&status)),
            );
            if let Some((had, _)) = &known
                && let Some(here) = &status.here
                && had
                    .as_ref()
                    .is_none_or(|had| (&had.torpedo, had.arrives) != (&here.torpedo, here.arrives))
            {
                messages.push(arrival_message(&status.plant, here));
            }
            if known.is_none_or(|(_, told)| told != state) {
                messages.push(state.clone());
            }
            self.0.insert(status.plant, (status.here, state));
        }
        messages.extend(before.keys().map(|plant| plant_state_message(plant, None)));
        messages
    }
}
