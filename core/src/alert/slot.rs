//! One alert of one driver, from its raising to its end.
//!
//! Conflicts and acknowledgements are kept by subject. Subjects that a published alert cannot tell
//! apart, such as two parked cars, share one alert that shows the most urgent of them. A row of
//! cars therefore gives one siren, and the alert clears only when the last of them has gone.

use std::cmp::{Ordering, Reverse};

use serde::{Deserialize, Serialize};

use super::{Acknowledgement, Alert, AlertChange};
use crate::conflict::{Conflict, Figures, Kind, Subject};
use crate::train::LocoId;
use crate::units::{Metres, Seconds, Timestamp};
use crate::yard::Level;

/// An alert outlives its conflict by this long.
const FALL_DELAY: Seconds = Seconds(5.0);
/// A conflict that lasts is found again at least this often.
const CURRENT: Seconds = Seconds(0.5);
/// Three raises in this time are chatter, so an alert that has risen twice stays up.
const CHATTER_WINDOW: Seconds = Seconds(60.0);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
enum Step {
    RoseTo(Level),
    Began(Kind),
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Slot {
    kind: Kind,
    other: Option<LocoId>,
    pub alert: Option<Alert>,
    /// The last conflict of each subject, kind and level, within the delay.
    seen: Vec<(Timestamp, Conflict)>,
    steps: Vec<(Timestamp, Step)>,
    /// Those of the subjects that are not shown. The alert holds that of its own subject.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    acknowledged: Vec<(Subject, Acknowledgement)>,
}

impl Slot {
    pub fn for_conflict(conflict: &Conflict) -> Self {
        Self {
            kind: conflict.kind,
            other: conflict.other.clone(),
            alert: None,
            seen: Vec::new(),
            steps: Vec::new(),
            acknowledged: Vec::new(),
        }
    }

    /// All the ways to collide with one train share a slot, so that only the worst is told.
    pub fn is_about(&self, kind: Kind, other: Option<&LocoId>) -> bool {
        self.other.as_ref() == other && self.kind.shares_alert_with(kind)
    }

    pub fn other(&self) -> Option<&LocoId> {
        self.other.as_ref()
    }

    pub fn is_spent(&self) -> bool {
        self.alert.is_none() && self.steps.is_empty()
    }

    pub fn see(&mut self, conflict: Conflict, now: Timestamp) {
        let subject = conflict.subject();
        let is_same = |seen: &Conflict| rank(seen) == rank(&conflict) && seen.subject() == subject;
        if let Some(entry) = self.seen.iter_mut().find(|(_, seen)| is_same(seen)) {
            *entry = (now, conflict);
            return;
        }
        if self.is_new_danger(&subject, &conflict)
            && let Some(alert) = &mut self.alert
        {
            alert.acknowledged = None;
        }
        self.seen.push((now, conflict));
    }

    /// Whether another subject has just become as urgent as the one shown. The alert then sounds
    /// again, even if it goes on showing the nearer one.
    fn is_new_danger(&self, subject: &Subject, conflict: &Conflict) -> bool {
        let was_as_urgent =
            |(_, seen): &(_, Conflict)| rank(seen) <= rank(conflict) && seen.subject() == *subject;
        self.alert.as_ref().is_some_and(|alert| {
            rank(conflict) <= rank(&alert.conflict) && alert.conflict.subject() != *subject
        }) && !self.seen.iter().any(was_as_urgent)
    }

    /// Returns whether the alert is about `subject`, shown or not.
    pub fn acknowledge(&mut self, subject: Subject, acknowledgement: Acknowledgement) -> bool {
        let Some(alert) = &mut self.alert else {
            return false;
        };
        if alert.conflict.subject() == subject {
            alert.acknowledged.get_or_insert(acknowledgement);
        } else if !self.seen.iter().any(|(_, seen)| seen.subject() == subject) {
            return false;
        } else if self.acknowledged.iter().all(|(known, _)| *known != subject) {
            self.acknowledged.push((subject, acknowledgement));
        }
        true
    }

    pub fn update(&mut self, now: Timestamp, changed: &mut impl FnMut(AlertChange)) {
        self.seen.retain(|(at, _)| now - *at < FALL_DELAY);
        self.steps.retain(|(at, _)| now - *at <= CHATTER_WINDOW);
        let shown = self
            .alert
            .as_ref()
            .map(|alert| (alert.conflict.kind, alert.conflict.level));
        let worst = self
            .seen
            .iter()
            // What was hidden behind a worse kind, and is over, is not told afterward.
            .filter(|(at, seen)| {
                now - *at <= CURRENT || shown.is_some_and(|(kind, _)| kind == seen.kind)
            })
            .min_by_key(|(_, seen)| rank(seen))
            .map(|(_, seen)| (seen.kind, seen.level));
        let Some((kind, level)) = shown
            .filter(|shown| self.must_hold(*shown, worst) && !self.is_counting_down(worst, now))
            .or(worst)
        else {
            return self.end(now, changed);
        };
        let freshest = self
            .seen
            .iter()
            .filter(|(_, seen)| seen.kind == kind)
            .max_by_key(|(at, seen)| (!seen.is_unlikely, *at, seen.level, Reverse(seen.margin())));
        let held = self.alert.as_ref().map(|alert| &alert.conflict);
        let Some(latest) = freshest.map(|(_, seen)| seen).or(held) else {
            return;
        };
        // A kind that is held must not go on telling a driver to keep moving into a new danger.
        let is_from_behind = self.current(now).all(|seen| seen.is_from_behind);
        let conflict = Conflict {
            level,
            figures: self.present_figures(latest, now),
            is_unlikely: latest.is_unlikely && level < Level::Warning,
            is_from_behind: latest.is_from_behind && is_from_behind,
            ..latest.clone()
        };

        debug_assert!(
            self.current(now).all(|seen| seen.level <= level),
            "an alert is below a current conflict: {conflict:?}"
        );

        let was = shown.map_or(Level::Clear, |(_, level)| level);
        let rises = [Level::Advisory, Level::Warning]
            .into_iter()
            .filter(|step| was < *step && *step <= level);
        self.steps
            .extend(rises.map(|step| (now, Step::RoseTo(step))));
        let raised_at = self.alert.as_ref().map_or(now, |alert| alert.raised_at);
        let acknowledged = self.take_acknowledgement(&conflict);
        if shown.is_none_or(|(shown, _)| shown != kind) {
            self.steps.push((now, Step::Began(kind)));
            if let Some(replaced) = &self.alert {
                changed(change(&replaced.conflict, Level::Clear, now));
            }
        }
        if shown != Some((kind, level)) {
            changed(change(&conflict, level, now));
        }
        self.alert = Some(Alert {
            conflict,
            raised_at,
            acknowledged,
        });
    }

    /// The conflicts that the rules still find.
    fn current(&self, now: Timestamp) -> impl Iterator<Item = &Conflict> {
        let fresh = self.seen.iter().filter(move |(at, _)| now - *at <= CURRENT);
        fresh.map(|(_, seen)| seen)
    }

    /// A kind that is only held takes the figures of whatever is now found about its subject.
    fn present_figures(&self, shown: &Conflict, now: Timestamp) -> Option<Figures> {
        let mut current = self.current(now).peekable();
        if current.peek().is_none() || self.current(now).any(|seen| std::ptr::eq(seen, shown)) {
            return shown.figures;
        }
        let alike = current.filter(|seen| seen.subject() == shown.subject());
        alike.min_by_key(|seen| rank(seen))?.figures
    }

    /// Drops the figures of an alert that is only held, unless `is_at_rest` says that they still hold.
    pub fn drop_old_figures(&mut self, now: Timestamp, is_at_rest: impl Fn(&Conflict) -> bool) {
        if self.current(now).next().is_none()
            && let Some(alert) = self.alert.as_mut().filter(|it| !is_at_rest(&it.conflict))
        {
            alert.conflict.figures = None;
            (self.seen.iter_mut()).for_each(|(_, seen)| seen.figures = None);
        }
    }

    /// The acknowledgement that still holds once the alert shows `next`.
    fn take_acknowledgement(&mut self, next: &Conflict) -> Option<Acknowledgement> {
        let alert = self.alert.as_mut()?;
        let (last, given) = (&alert.conflict, alert.acknowledged.take());
        let has_turned_to_face = last.is_from_behind && !next.is_from_behind;
        let is_now_likely = last.is_unlikely && !next.is_unlikely;
        let is_coupling = |conflict: &Conflict| conflict.kind == Kind::Coupling;
        let is_other_work =
            is_coupling(last) != is_coupling(next) || (next.is_held && !last.is_held);
        if next.level > last.level || has_turned_to_face || is_now_likely || is_other_work {
            self.acknowledged.clear();
            return None;
        }
        let (all, subject) = (&mut self.acknowledged, next.subject());
        all.extend(given.map(|given| (last.subject(), given)));
        let own = all.iter().position(|(known, _)| *known == subject);
        let own = own.map(|index| all.remove(index).1);
        all.retain(|(known, _)| self.seen.iter().any(|(_, seen)| seen.subject() == *known));
        own
    }

    /// Ends the alert at once.
    pub fn end(&mut self, now: Timestamp, changed: &mut impl FnMut(AlertChange)) {
        self.acknowledged.clear();
        if let Some(alert) = self.alert.take() {
            changed(change(&alert.conflict, Level::Clear, now));
        }
    }

    /// A driver who has slowed down to couple needs the countdown, whatever is held. With no gap
    /// left, as between trains of unknown length, it has nothing to add.
    fn is_counting_down(&self, worst: Option<(Kind, Level)>, now: Timestamp) -> bool {
        let has_gap = |seen: &Conflict| {
            seen.kind == Kind::Coupling && seen.figures.is_some_and(|it| it.gap() > Metres::ZERO)
        };
        worst.is_some_and(|(kind, _)| kind == Kind::Coupling) && self.current(now).any(has_gap)
    }

    /// Whether letting go now could end in chatter. A rise is never held back.
    fn must_hold(&self, (kind, level): (Kind, Level), worst: Option<(Kind, Level)>) -> bool {
        let twice = |step| {
            self.steps
                .iter()
                .filter(|(_, taken)| *taken == step)
                .count()
                >= 2
        };
        let next_level = worst.map_or(Level::Clear, |(_, level)| level);
        let could_begin_thrice =
            twice(Step::Began(kind)) || worst.is_some_and(|(next, _)| twice(Step::Began(next)));
        let holds_kind = could_begin_thrice && worst.is_none_or(|(next, _)| next != kind);
        // A kind that this one has replaced could come back on the next rise.
        let could_return = |(_, step): &(_, Step)| {
            matches!(step, Step::Began(other) if *other != kind) && twice(*step)
        };
        match next_level.cmp(&level) {
            Ordering::Greater => false,
            Ordering::Equal => holds_kind,
            Ordering::Less => {
                holds_kind || self.steps.iter().any(could_return) || twice(Step::RoseTo(level))
            }
        }
    }
}

/// Sorts the most urgent first.
fn rank(conflict: &Conflict) -> (Reverse<Level>, bool, Kind) {
    (Reverse(conflict.level), conflict.is_unlikely, conflict.kind)
}

fn change(conflict: &Conflict, level: Level, time: Timestamp) -> AlertChange {
    AlertChange {
        time,
        loco: conflict.loco.clone(),
        other: conflict.other.clone(),
        kind: conflict.kind,
        level,
        conflict: conflict.clone(),
    }
}
