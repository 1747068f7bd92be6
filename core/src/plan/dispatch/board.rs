//! What the control room is shown: the last day as it has gone, and as it is planned to go on.

use serde::{Deserialize, Serialize};

use super::card::Hold;
use super::{Cause, Dispatch, Reason};
use crate::language::TypedReason;
use crate::plan::orders::Process;
use crate::plan::report::Step;
use crate::plan::situation::Service;
use crate::plan::unmet::Unmet;
use crate::train::LocoId;
use crate::units::{Metres, Seconds, Timestamp};
use crate::yard::ZoneId;

/// Times count from `start`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Board {
    /// The plan's time 0.
    pub start: Timestamp,
    /// How far the shift has got.
    pub now_s: Seconds,
    /// Each with its process and its distance by track from the first siding.
    pub plants: Vec<(String, Process, Metres)>,
    /// The names of the pretreatments that a charge may ask for.
    pub pretreatments: Vec<String>,
    /// One for each locomotive in the orders.
    pub locos: Vec<LocoStatus>,
    /// What is done to each load at each plant, past and planned.
    pub steps: Vec<Step>,
    /// Those that have ended, and then the rest.
    pub moves: Vec<BoardMove>,
    /// In the order of the taps.
    pub heats: Vec<Heat>,
    /// How many plans have replaced the first.
    pub revision: u32,
    /// Why the last new plan was made; `None` while the first is in force.
    pub cause: Option<Cause>,
    /// Why the last replan failed.
    pub trouble: Option<String>,
}

impl Board {
    /// [`trouble`](Self::trouble), to be shown in any language.
    pub fn trouble_reason(&self) -> Option<TypedReason> {
        let text = self.trouble.as_deref()?;
        let (place, cause) = text.split_once(": ").unwrap_or(("", text));
        let (place, cause) = (place.into(), cause.into());
        Some((&Unmet { place, cause }).into())
    }
}

/// How one locomotive is keeping to the plan.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct LocoStatus {
    /// As the orders name it.
    pub loco: LocoId,
    /// Whether it can be given work.
    pub service: Service,
    /// Whether it has been cleared for a move that has not ended.
    pub is_running: bool,
    /// What holds up its present or next move, now or further on.
    pub waits_for: Option<Reason>,
    /// How far behind the plan that move is; never negative.
    pub late_s: Seconds,
    /// Why it has to stand, where `waits_for` does not say it all.
    #[serde(default)]
    pub hold: Option<Hold>,
    /// The place that it was going to, while it stands on the line with no move.
    #[serde(default)]
    pub bound_for: Option<String>,
}

/// One move, as the control room's charts draw it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct BoardMove {
    /// The locomotive that makes the move.
    pub loco: LocoId,
    /// The outermost; `None` for a locomotive that runs light.
    pub torpedo: Option<String>,
    /// Any further torpedoes, from the locomotive outward.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub others: Vec<String>,
    /// The id of the place that it leaves.
    pub from: String,
    /// The id of the place that it goes to.
    pub to: String,
    /// When it set off, or is planned to.
    pub depart_s: Seconds,
    /// When it arrived, or is due to; never before `depart_s`.
    pub arrive_s: Seconds,
    /// Whether it has covered its whole route.
    pub has_ended: bool,
    /// The zones in the order that it runs over them.
    pub route: Vec<ZoneId>,
    /// Distances from the first siding, evenly spaced in time from departure to arrival.
    pub trace: Vec<Metres>,
}

/// One load's cooling: so far, and by the time that it is to be converted.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Heat {
    /// Which load it is, as in [`Step::tap`].
    pub tap: usize,
    /// The id of the torpedo that it is tapped into.
    pub torpedo: String,
    /// The id of the plant that is to convert it.
    pub converter: String,
    /// From the end of the tap until now, and no more than `total_s`.
    pub since_tap_s: Seconds,
    /// The degrees Celsius lost in `since_tap_s`, at the orders' rate of cooling.
    pub loss_c: f64,
    /// From the end of the tap to the start of conversion.
    pub total_s: Seconds,
    /// The degrees Celsius lost in `total_s`.
    pub total_loss_c: f64,
}

impl Dispatch {
    /// The last day and all that is planned, as of the last tick.
    pub fn board(&self) -> Board {
        let (site, steps) = (&*self.site, self.steps());
        let plants = site.places.iter().enumerate().filter_map(|(index, place)| {
            let mouth = site.yard.position(place.inward, Metres::ZERO);
            Some((
                place.id.clone(),
                site.process(index)?,
                self.history.distance(site, mouth),
            ))
        });
        let status = |loco: usize| {
            let (card, line) = (self.card(loco, 0), self.situation.locos[loco].line());
            let bound_for = line
                .and_then(|it| it.bound_for)
                .filter(|_| !card.is_cleared);
            LocoStatus {
                loco: card.loco,
                service: card.service,
                is_running: card.is_cleared,
                waits_for: card.wait.map(|wait| wait.reason),
                late_s: self.lateness(loco),
                hold: card.hold,
                bound_for: bound_for.map(|place| site.places[place].id.clone()),
            }
        };
        let passages = self.traffic.passages.values();
        let coming = passages.map(|it| self.history.board_move(site, &self.situation, it));
        Board {
            start: self.start,
            now_s: self.situation.now,
            plants: plants.collect(),
            pretreatments: site.treatment.pretreat_min.keys().cloned().collect(),
            locos: (0..site.locos.len()).map(status).collect(),
            moves: self.history.moves.iter().cloned().chain(coming).collect(),
            heats: self.heats(&steps),
            steps,
            revision: self.planning.revision,
            cause: self.planning.cause,
            trouble: self.trouble().map(ToString::to_string),
        }
    }

    fn heats(&self, steps: &[Step]) -> Vec<Heat> {
        let loss = |time: Seconds| time.0 / 60.0 * self.site.treatment.cooling_c_per_min;
        let converting = steps.iter().filter(|step| step.process == Process::Convert);
        let heats = converting.filter_map(|converted| {
            let tap = steps
                .iter()
                .find(|it| it.tap == converted.tap && it.process == Process::Tap);
            let tapped = tap
                .map(|it| it.end_s)
                .or_else(|| self.situation.loads.get(&(converted.tap - 1))?.tapped)?;
            let total_s = (converted.start_s - tapped).max(Seconds::ZERO);
            let since_tap_s = (self.situation.now - tapped).clamp(Seconds::ZERO, total_s);
            Some(Heat {
                tap: converted.tap,
                torpedo: converted.torpedo.clone(),
                converter: converted.plant.clone(),
                since_tap_s,
                loss_c: loss(since_tap_s),
                total_s,
                total_loss_c: loss(total_s),
            })
        });
        let mut heats: Vec<Heat> = heats.collect();
        heats.sort_by_key(|heat| heat.tap);
        heats
    }
}
