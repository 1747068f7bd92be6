//! "Which track are you on?", asked while the train stands on one of several that lie side by side.

use serde::{Deserialize, Serialize};

use super::Terminal;
use crate::engine::Action;
use crate::locate::{Integrity, Train};
use crate::protocol::Link;
use crate::units::{Metres, Seconds, Timestamp};
use crate::yard::{Pose, Position, Yard, ZoneId};

/// Closer than this, the legs of a switch are not yet two tracks to a driver.
const LEAST_SPACING: Metres = Metres(2.0);
/// A standing train's position wanders by less than this.
const SAME_PLACE: Metres = Metres(20.0);
/// A train that is not seen to stand for this long may have been to a switch and back.
const LONGEST_UNSEEN: Seconds = Seconds(30.0);

/// Asks the driver which of several neighbouring tracks the train stands on.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct TrackQuestion {
    /// The way that left and right are seen.
    pub facing: Position,
    /// Whether the train last moved that way.
    pub has_direction: bool,
    /// From left to right. None is taken away, so that a wrong answer can be corrected.
    pub tracks: Vec<Position>,
    /// The track that the driver chose, if any.
    pub answer: Option<ZoneId>,
    /// The gateway has yet to confirm the answer.
    pub is_owed: bool,
    /// False once it is answered or dismissed, until the driver opens it again.
    pub is_open: bool,
}

/// The question of one stand. It ends, and any answer that has not been sent, when the train moves.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Stand {
    question: TrackQuestion,
    yard_version: String,
    seen: Timestamp,
    /// The id of the answer, once it has been sent on the present connection.
    pub sent: Option<u32>,
}

impl Stand {
    pub fn answered(&mut self, is_refused: bool) {
        (self.sent, self.question.is_owed) = (None, false);
        self.question.answer.take_if(|_| is_refused);
    }
}

impl Terminal {
    /// `None` unless the train stands and its track has been in question during this stand.
    pub fn track_question(&self) -> Option<&TrackQuestion> {
        let (stand, local) = (self.orders.stand.as_ref()?, self.local.as_ref()?);
        let is_offered = is_seen_standing(local.own_train()?, local.engine.now());
        (is_offered && stand.yard_version == local.yard_version).then_some(&stand.question)
    }

    /// Shows or hides the question, and keeps any answer.
    pub fn set_track_question_open(&mut self, is_open: bool) {
        if let Some(stand) = &mut self.orders.stand {
            stand.question.is_open = is_open;
            self.stored = None;
        }
    }

    /// Does nothing unless the question is open and offers `zone`.
    pub fn answer_track(&mut self, zone: ZoneId, now: Timestamp) {
        let offers = |question: &TrackQuestion| {
            question.is_open && question.tracks.iter().any(|track| track.zone() == zone)
        };
        if self.track_question().is_some_and(offers)
            && let Some(stand) = &mut self.orders.stand
        {
            let question = &mut stand.question;
            (question.answer, question.is_owed, question.is_open) = (Some(zone), true, false);
            (stand.sent, self.stored) = (None, None);
            if let Some(Action::SetTrack { loco, zone }) = self.unsent_track()
                && let Some(local) = &mut self.local
            {
                let _ = local.engine_at(now).set_track(loco, zone);
            }
        }
    }

    pub(super) fn step_track(&mut self, link: Link, now: Timestamp) {
        let before = self.orders.stand.take();
        self.orders.stand = self.follow_stand(before, now);
        // Not sooner: only the gateway's states may show that the train has moved meanwhile.
        if link == Link::Gateway
            && let Some(action) = self.unsent_track()
            && let Some(stand) = self.orders.stand.take()
        {
            let id = self.orders.next_id();
            self.orders.stand = Some(Stand {
                sent: Some(id),
                ..stand
            });
            self.send_order(id, action);
        }
    }

    fn unsent_track(&self) -> Option<Action> {
        let is_unsent = self.orders.stand.as_ref()?.sent.is_none();
        let question = self
            .track_question()
            .filter(|question| question.is_owed && is_unsent)?;
        let zone = self.engine()?.yard()[question.answer?].id.clone();
        Some(Action::SetTrack {
            loco: self.loco.clone(),
            zone,
        })
    }

    fn follow_stand(&self, before: Option<Stand>, now: Timestamp) -> Option<Stand> {
        let local = self.local.as_ref().filter(|_| !self.gateway.is_onlooker)?;
        let train = local
            .own_train()
            .filter(|train| !train.locator().is_moving())?;
        let before = before.filter(|stand| {
            stand.yard_version == local.yard_version && (now - stand.seen).abs() < LONGEST_UNSEEN
        });
        if !is_seen_standing(train, now) {
            return before;
        }
        let yard = local.engine.yard();
        let here = train.locator().estimate(yard)?;
        let point = yard.pose(here.position)?.point;
        let is_near = |track: &Position| {
            let pose = yard.pose(*track);
            pose.is_some_and(|pose| Metres(pose.point.distance_to(point)) < SAME_PLACE)
        };
        let before = before.filter(|stand| stand.question.tracks.iter().any(is_near));
        let mut stand = before.unwrap_or_else(|| Stand {
            question: TrackQuestion {
                facing: here.position,
                has_direction: here.has_direction,
                tracks: Vec::new(),
                answer: None,
                is_owed: false,
                is_open: true,
            },
            yard_version: local.yard_version.clone(),
            seen: now,
            sent: None,
        });
        stand.seen = now;

        let question = &mut stand.question;
        let places = train
            .locator()
            .candidates()
            .iter()
            .map(|place| place.position());
        let mut possible = Vec::new();
        add_tracks(yard, &mut possible, places);
        let is_unsure = possible.len() > 1;
        add_tracks(yard, &mut question.tracks, possible.into_iter());
        let facing = yard.pose(question.facing)?;
        tiny_sort::stable::sort_by_key(&mut question.tracks, |track| {
            yard.pose(*track).map(|pose| to_the_right(facing, pose))
        });
        (is_unsure || question.answer.is_some()).then_some(stand)
    }
}

fn is_seen_standing(train: &Train, now: Timestamp) -> bool {
    train.integrity(now) == Integrity::Tracked && train.locator().is_standing()
}

/// Adds each place that is on another track than all those before it.
fn add_tracks(yard: &Yard, tracks: &mut Vec<Position>, places: impl Iterator<Item = Position>) {
    for place in places {
        if tracks
            .iter()
            .all(|track| lie_side_by_side(yard, *track, place))
        {
            tracks.push(place);
        }
    }
}

fn lie_side_by_side(yard: &Yard, one: Position, other: Position) -> bool {
    let Some((here, there)) = yard.pose(one).zip(yard.pose(other)) else {
        return false;
    };
    // Round a curve the run is longer than the straight line.
    let horizon = Metres(2.0 * here.point.distance_to(there.point));
    let leads_there = |start| {
        yard.reach(start, horizon, |_| true)
            .to_place(yard, other)
            .is_some()
    };
    to_the_right(here, there).abs() >= LEAST_SPACING
        && ![one, yard.turned(one)].into_iter().any(leads_there)
}

fn to_the_right(of: Pose, pose: Pose) -> Metres {
    Metres((pose.point - of.point).cross(of.direction))
}
