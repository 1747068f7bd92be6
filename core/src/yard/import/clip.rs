//! Cuts a map down to an area.

use super::{Area, Line, Map, Mark};
use crate::yard::LatLon;

impl Map {
    pub(super) fn clip(&mut self, area: Area) {
        for line in std::mem::take(&mut self.lines) {
            let mut pieces: Vec<Vec<LatLon>> = Vec::new();
            for ends in line.places.windows(2) {
                let part = area.part_of(ends[0], ends[1]);
                if !ends.iter().all(|end| area.contains(*end)) {
                    let reached = part.as_ref().map_or(ends, |part| &part[..]).iter();
                    let on_edge = reached.filter(|place| part.is_none() || !ends.contains(place));
                    self.marks.extend(on_edge.copied().map(Mark::cut));
                }
                match (part, pieces.last_mut()) {
                    (Some([start, end]), Some(piece)) if piece.last() == Some(&start) => {
                        piece.push(end)
                    }
                    (Some(part), _) => pieces.push(part.into()),
                    (None, _) => {}
                }
            }
            self.lines.extend(pieces.into_iter().map(|places| Line {
                places,
                source: line.source.clone(),
                track: line.track.clone(),
            }));
        }
    }
}
