//! The parked cars that a train could touch from where it stands.

use super::Shunting;
use crate::locate::{Candidate, End, NearbyCar, Relation};
use crate::units::Metres;

/// How much further than the errors allow a train may stand from a car that it touches. A person
/// who places a car on the map can be this far out.
pub(super) const COUPLING_SLACK: Metres = Metres(10.0);

/// With a larger error than this, not even a number shows which car a train has coupled to.
const LARGEST_ERROR_TO_NAME: Metres = Metres(150.0);

/// Parked cars that stand against one another, the nearest to the train first.
pub(super) type Row = Vec<NearbyCar>;

impl Shunting<'_> {
    /// One row for each end and track, of at most `most` cars. A train that is badly placed has none.
    pub(super) fn rows(&self, most: usize) -> Vec<Row> {
        if most == 0 || !self.train.is_well_placed(self.yard, self.now) {
            return Vec::new();
        }
        self.rows_within_error(most)
    }

    /// The row that a badly placed train has coupled to, as under a roof: the only one within its
    /// error, if the train names that row's first car.
    pub(super) fn only_named_row(
        &self,
        most: usize,
        is_named: &dyn Fn(&String) -> bool,
    ) -> Option<Row> {
        let is_bounded =
            (self.train.stands(self.yard).iter()).all(|it| it.error() <= LARGEST_ERROR_TO_NAME);
        let mut rows = if is_bounded {
            self.rows_within_error(most)
        } else {
            Vec::new()
        };
        rows.pop()
            .filter(|row| rows.is_empty() && is_named(&row[0].id))
    }

    fn rows_within_error(&self, most: usize) -> Vec<Row> {
        let mut rows: Vec<Row> = Vec::new();
        for stand in self.train.stands(self.yard) {
            for end in End::BOTH {
                for row in self.rows_from(stand, end, most) {
                    match rows.iter_mut().find(|known| known[0].id == row[0].id) {
                        // It was left at an unsure end.
                        Some(known) if known[0].end != row[0].end => {
                            known.iter_mut().for_each(|car| car.end = None);
                        }
                        Some(_) => {}
                        None => rows.push(row),
                    }
                }
            }
        }
        rows
    }

    fn rows_from(&self, stand: &Candidate, end: End, most: usize) -> Vec<Row> {
        let (yard, formation) = (self.yard, self.train.formation());
        let mut makeup = self.train.makeup(yard);
        if self.train.believed_consist(yard).is_none() {
            makeup.cars_length = formation.length(|_| true);
        }
        let reported = self.train.reported_extent(&makeup, end);
        let possible = formation.nearby_length(end, Relation::may_be_taken);
        let touches = reported.most + possible + stand.error() + COUPLING_SLACK;
        let horizon = touches + (yard.file().fleet.car_length_m + COUPLING_SLACK) * most as f64;
        let reach = stand.reach(yard, self.switches, end, horizon);
        let mut found = Vec::new();
        for (id, parked) in self.parked.iter() {
            if let Some((run, leg)) = parked.first_along(yard, &reach)
                && run <= horizon
                && self.is_free(id)
            {
                found.push((run, leg, id, parked));
            }
        }
        tiny_sort::stable::sort_by_key(&mut found, |(run, ..)| *run);
        // Each with the run to its far end, and the leg that its last car is on.
        let mut rows: Vec<(Row, Metres, usize)> = Vec::new();
        for (run, leg, id, parked) in found {
            let far = run + parked.length + parked.error * 2.0;
            let car = |row: &str, gap| NearbyCar {
                id: id.clone(),
                relation: Relation::Touching,
                end: Some(end),
                length: parked.length,
                row: row.into(),
                stand: stand.facing(yard, end),
                gap,
                further: reported.most - reported.least,
            };
            let is_on_the_way =
                |last: usize| reach.route_back(leg).any(|it| *it == reach.legs[last]);
            match rows.iter_mut().find(|(.., last)| is_on_the_way(*last)) {
                Some((row, row_end, last)) if run <= *row_end + COUPLING_SLACK => {
                    if row.len() < most {
                        row.push(car(&row[0].id, row[0].gap));
                    }
                    (*row_end, *last) = (far, leg);
                }
                None if run <= touches => {
                    rows.push((vec![car(id, run + parked.error - reported.most)], far, leg));
                }
                _ => {}
            }
        }
        rows.into_iter().map(|(row, ..)| row).collect()
    }

    /// Whether the parked entry is a car that this train could newly take.
    fn is_free(&self, id: &str) -> bool {
        let formation = self.train.formation();
        let is_held = |relation| matches!(relation, Some(Relation::Coupled | Relation::DueToLeave));
        formation.car(id).is_none()
            && !formation.relation(id).is_some_and(Relation::may_be_taken)
            && !(self.others.values()).any(|other| is_held(other.formation().relation(id)))
    }

    /// Notes the cars that it has stopped against, as many as it would have room for.
    pub(super) fn note_touched(&mut self) {
        for row in self.rows(self.room()) {
            let first = self.train.formation().relation(&row[0].id);
            if first.is_none_or(|it| matches!(it, Relation::Touching | Relation::Declined)) {
                for car in row {
                    if self.train.formation().relation(&car.id).is_none() {
                        let relation = first.unwrap_or(car.relation);
                        self.relate(NearbyCar { relation, ..car });
                    }
                }
            }
        }
    }
}
