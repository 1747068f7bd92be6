//! Three crossings, B, C and D, on one straight line from node `w` to node `e`.

use crate::units::Metres;
use crate::yard::{
    ApproachEntry, CrossingEntry, DetectorEntry, PlaceEntry, Sketch, Yard, YardFile,
};

pub const NAMES: [&str; 3] = ["B", "C", "D"];

/// As published: each approach begins before the crossing that precedes it.
pub fn overlapping() -> Yard {
    Yard::new(line(240.0, 700.0, false)).unwrap()
}

/// With plain track between one crossing's stop detector and the next one's start.
pub fn apart() -> Yard {
    Yard::new(line(1000.0, 700.0, false)).unwrap()
}

pub fn single_track() -> Yard {
    Yard::new(line(300.0, 100.0, true)).unwrap()
}

/// C's road is at 2000 m. Eastbound trains meet detectors 1 and 2, and westbound ones 3 and 4.
pub fn line(spacing: f64, approach: f64, is_both_ways: bool) -> YardFile {
    let sketch = Sketch::default().node("w", 0.0, 0.0).node("e", 4000.0, 0.0);
    let mut file = sketch.zone("Z", "w", "e").into_file();
    for (index, name) in NAMES.into_iter().enumerate() {
        let road = 2000.0 + spacing * (index as f64 - 1.0);
        let west = index.checked_sub(1).map(|index| NAMES[index].to_string());
        let east = NAMES.get(index + 1).map(|name| name.to_string());
        let mut crossing = crossing(name, "Z", road);
        let ways = [
            ("east", 1, 1.0, &west, &east),
            ("west", 3, -1.0, &east, &west),
        ];
        for (line, number, sign, before, after) in &ways[..1 + usize::from(is_both_ways)] {
            let [start, stop] = [0, 1].map(|next| format!("{name}{}", number + next));
            file.detectors
                .push(detector(&start, "Z", road - sign * approach));
            file.detectors
                .push(detector(&stop, "Z", road + sign * 10.0));
            crossing.approaches.push(ApproachEntry {
                line: line.to_string(),
                start,
                stop,
                before: (*before).clone(),
                after: (*after).clone(),
            });
        }
        file.crossings.push(crossing);
    }
    file
}

pub fn detector(id: &str, zone: &str, offset: f64) -> DetectorEntry {
    DetectorEntry {
        id: id.into(),
        zone: zone.into(),
        offset_m: Metres(offset),
        ..DetectorEntry::default()
    }
}

pub fn crossing(id: &str, zone: &str, offset: f64) -> CrossingEntry {
    CrossingEntry {
        id: id.into(),
        at: vec![PlaceEntry {
            zone: zone.into(),
            offset_m: Metres(offset),
        }],
        ..CrossingEntry::default()
    }
}
