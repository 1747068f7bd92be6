use std::sync::Arc;

use yardwatch_core::engine::{Engine, Event, Output};
use yardwatch_core::units::Timestamp;
use yardwatch_core::yard::{Yard, YardFile};

/// From `[yard, [[time, event], ...]]` to a line for each alert change, with every figure behind it
/// to the last bit.
pub fn alerts(input: &[u8]) -> Result<String, Box<dyn std::error::Error>> {
    let (file, events): (YardFile, Vec<(Timestamp, Event)>) = serde_json::from_slice(input)?;
    let mut engine = Engine::new(Arc::new(Yard::new(file)?));
    let mut lines = String::new();
    for (time, event) in events {
        engine.handle(event, time)?;
        while let Some(output) = engine.poll_output() {
            if let Output::Alert(change) = output {
                lines += &(serde_json::to_string(&change)? + "\n");
            }
        }
    }
    Ok(lines)
}
