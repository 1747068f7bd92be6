//! What the control room is shown: the shift as it has gone, and as it is planned to go on.

use petgraph::algo::dijkstra;
use petgraph::graph::{NodeIndex, UnGraph};
use serde::{Deserialize, Serialize};

use super::traffic::Passage;
use super::{Cause, Dispatch, Reason};
use crate::language::TypedReason;
use crate::plan::orders::Process;
use crate::plan::orders::Unmet;
use crate::plan::report::{Step, step};
use crate::plan::site::Use;
use crate::plan::situation::Service;
use crate::train::LocoId;
use crate::units::{Metres, Seconds, Timestamp};
use crate::yard::{Position, ZoneId};

/// Points on the time-distance chart are about this far apart.
const TRACE_STEP: Seconds = Seconds(60.0);

/// Times count from `start`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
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
}

/// One move, as the control room's charts draw it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct BoardMove {
    /// The locomotive that makes the move.
    pub loco: LocoId,
    /// `None` for a locomotive that runs light.
    pub torpedo: Option<String>,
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
pub struct Heat {
    /// Which tap's iron it is, counted from 1 in the orders.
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
    /// The whole shift as of the last tick.
    pub fn board(&self) -> Board {
        let (site, distances) = (&*self.site, self.distances());
        let distance = |position: Position| {
            let (zone, offset) = (&site.yard[position.zone()], site.yard.offset(position));
            let by_either_end = (distances[zone.from.index()] + offset)
                .min(distances[zone.to.index()] + zone.length - offset);
            Metres(by_either_end.0.round())
        };
        let passages = self.past.iter().chain(self.traffic.passages.values());
        let steps: Vec<Step> = passages
            .clone()
            .filter_map(|it| step(site, &it.it, it.due))
            .collect();
        let plants = site.places.iter().enumerate().filter_map(|(index, place)| {
            let mouth = site.yard.position(place.inward, Metres::ZERO);
            Some((place.id.clone(), site.process(index)?, distance(mouth)))
        });
        let status = |loco: usize| LocoStatus {
            loco: site.locos[loco].clone(),
            service: self.situation.locos[loco].service,
            is_running: self.running(loco).is_some(),
            waits_for: self.wait(loco).map(|wait| wait.reason),
            late_s: self.lateness(loco),
        };
        Board {
            start: self.start,
            now_s: self.situation.now,
            plants: plants.collect(),
            pretreatments: site.treatment.pretreat_min.keys().cloned().collect(),
            locos: (0..site.locos.len()).map(status).collect(),
            moves: passages
                .map(|passage| self.board_move(passage, &distance))
                .collect(),
            heats: self.heats(&steps),
            steps,
            revision: self.planning.revision,
            cause: self.planning.cause,
            trouble: self.trouble().map(ToString::to_string),
        }
    }

    fn board_move(
        &self,
        Passage { it, progress, due }: &Passage,
        distance: &impl Fn(Position) -> Metres,
    ) -> BoardMove {
        let (site, route) = (&*self.site, &it.route);
        let headings = route.runs.iter().flat_map(|run| &run.headings);
        let steps = (route.duration / TRACE_STEP).ceil();
        let trace = (0..=steps as u32).map(|step| {
            let odometer = route.odometer_at(route.duration * (f64::from(step) / steps));
            distance(route.position(&site.yard, odometer))
        });
        BoardMove {
            loco: site.locos[it.loco].clone(),
            torpedo: it.job.map(|job| site.torpedoes[job.torpedo].clone()),
            from: site.places[route.from.place].id.clone(),
            to: site.places[route.to.place].id.clone(),
            depart_s: it.departs,
            arrive_s: (*due).max(it.departs),
            has_ended: *progress >= Some(route.length),
            route: headings.map(|(heading, _)| heading.zone()).collect(),
            trace: trace.collect(),
        }
    }

    fn heats(&self, steps: &[Step]) -> Vec<Heat> {
        let loss = |time: Seconds| time.0 / 60.0 * self.site.treatment.cooling_c_per_min;
        let taps = steps.iter().filter(|step| step.process == Process::Tap);
        let heats = taps.filter_map(|tap| {
            let converted = steps
                .iter()
                .find(|it| it.tap == tap.tap && it.process == Process::Convert)?;
            let total_s = (converted.start_s - tap.end_s).max(Seconds::ZERO);
            let since_tap_s = (self.situation.now - tap.end_s).clamp(Seconds::ZERO, total_s);
            Some(Heat {
                tap: tap.tap,
                torpedo: tap.torpedo.clone(),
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

    /// For each node, from the far end of the first siding, whichever way the switches face.
    fn distances(&self) -> Vec<Metres> {
        let yard = &self.site.yard;
        let zones = yard.zones().map(|(_, zone)| {
            (
                zone.from.index() as u32,
                zone.to.index() as u32,
                zone.length,
            )
        });
        let graph = UnGraph::<(), Metres>::from_edges(zones);
        let origin = self.site.places[self.site.all(Use::Siding).next().unwrap_or(0)].inward;
        let found = dijkstra(
            &graph,
            NodeIndex::new(yard.toward(origin).index()),
            None,
            |edge| *edge.weight(),
        );
        let nodes = (0..yard.nodes().len()).map(|node| found.get(&NodeIndex::new(node)));
        nodes
            .map(|distance| distance.copied().unwrap_or_default())
            .collect()
    }
}
