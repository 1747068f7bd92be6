//! Which input of which locomotive is faulty, and what the supervisor should have checked.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::engine::Engine;
use crate::language::messages::input;
use crate::language::{Language, Message};
use crate::locate::Input;
use crate::train::LocoId;
use crate::units::{Seconds, Timestamp};

/// An input that fails now and then is one fault, not a string of them.
const FALL_DELAY: Seconds = Seconds(15.0);

/// One input of one locomotive that cannot be believed.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct FaultyInput {
    /// The locomotive that sends it.
    pub loco: LocoId,
    /// Which of its readings is at fault.
    pub input: Input,
}

/// Each with when it was last found faulty.
#[derive(Debug, Default)]
pub struct FaultyInputs(BTreeMap<FaultyInput, Timestamp>);

impl FaultyInputs {
    /// Call it about once a second. It gives the faults that begin, with true, and those that end.
    pub fn observe(&mut self, engine: &Engine) -> Vec<(FaultyInput, bool)> {
        let (now, mut changes) = (engine.now(), Vec::new());
        for train in engine.trains() {
            for input in train.faulty_inputs(&engine.yard().file().fleet) {
                let fault = FaultyInput {
                    loco: train.loco().clone(),
                    input,
                };
                if self.0.insert(fault.clone(), now).is_none() {
                    changes.push((fault, true));
                }
            }
        }
        self.0.retain(|fault, found| {
            let lasts = (now - *found).abs() < FALL_DELAY && engine.train(&fault.loco).is_some();
            changes.extend((!lasts).then(|| (fault.clone(), false)));
            lasts
        });
        changes
    }

    /// The faults that have begun and not ended, in the order of their locomotives.
    pub fn iter(&self) -> impl Iterator<Item = &FaultyInput> {
        self.0.keys()
    }
}

impl FaultyInput {
    /// As in JSON.
    pub fn input_name(&self) -> &'static str {
        row(self.input).0
    }

    /// What is wrong, and what to check.
    pub fn advice(&self, language: Language) -> &'static str {
        row(self.input).1.in_language(language)
    }
}

fn row(input: Input) -> (&'static str, Message) {
    match input {
        Input::Position => ("position", input::POSITION),
        Input::Accuracy => ("accuracy", input::ACCURACY),
        Input::Speed => ("speed", input::SPEED),
        Input::Course => ("course", input::COURSE),
        Input::Wheels => ("wheels", input::WHEELS),
        Input::Gyro => ("gyro", input::GYRO),
        Input::Time => ("time", input::TIME),
        Input::Consist => ("consist", input::CONSIST),
    }
}
