//! The last day of moves and treatments. Nothing older is kept, so that a plan can run for weeks.

use std::collections::VecDeque;
use std::sync::Arc;

use petgraph::algo::dijkstra;
use petgraph::graph::{NodeIndex, UnGraph};

use super::Dispatch;
use super::board::BoardMove;
use super::traffic::Passage;
use crate::plan::report::Step;
use crate::plan::site::{Site, Use};
use crate::plan::situation::Situation;
use crate::units::{Metres, Seconds};
use crate::yard::Position;

const SHOWN_FOR: Seconds = Seconds(24.0 * 3600.0);
/// For this long the id of a finished tap or charge stays taken, so that a late retry adds nothing.
const REMEMBERED_FOR: Seconds = Seconds(48.0 * 3600.0);
/// Points on the time-distance chart are about this far apart.
const TRACE_STEP: Seconds = Seconds(60.0);

#[derive(Debug, Clone)]
pub(super) struct History {
    /// With the times at which they really set off and arrived.
    pub moves: VecDeque<BoardMove>,
    /// Of torpedoes that have left their plants.
    pub steps: VecDeque<Step>,
    /// For each node, from the far end of the first siding, whichever way the switches face.
    distances: Arc<[Metres]>,
}

impl History {
    pub fn new(site: &Site) -> Self {
        let yard = &site.yard;
        let zones = yard
            .zones()
            .map(|(_, it)| (it.from.index() as u32, it.to.index() as u32, it.length));
        let graph = UnGraph::<(), Metres>::from_edges(zones);
        let origin = site.places.get(site.all(Use::Siding).next().unwrap_or(0));
        let origin = origin.map_or(0, |place| yard.toward(place.inward).index());
        let found = dijkstra(&graph, NodeIndex::new(origin), None, |edge| *edge.weight());
        let nodes = (0..yard.nodes().len()).map(|node| found.get(&NodeIndex::new(node)));
        Self {
            moves: VecDeque::new(),
            steps: VecDeque::new(),
            distances: nodes.map(|it| it.copied().unwrap_or_default()).collect(),
        }
    }

    pub fn add_move(&mut self, site: &Site, situation: &Situation, passage: &Passage) {
        self.moves
            .push_back(self.board_move(site, situation, passage));
    }

    /// By track from the first siding.
    pub fn distance(&self, site: &Site, position: Position) -> Metres {
        let (zone, offset) = (&site.yard[position.zone()], site.yard.offset(position));
        let by_either_end = (self.distances[zone.from.index()] + offset)
            .min(self.distances[zone.to.index()] + zone.length - offset);
        Metres(by_either_end.0.round())
    }

    pub fn board_move(&self, site: &Site, situation: &Situation, passage: &Passage) -> BoardMove {
        let (it, route) = (&passage.it, &passage.it.route);
        let headings = route.runs.iter().flat_map(|run| &run.headings);
        let steps = (route.duration / TRACE_STEP).ceil();
        let trace = (0..=steps as u32).map(|step| {
            let odometer = route.odometer_at(route.duration * (f64::from(step) / steps));
            self.distance(site, route.position(&site.yard, odometer))
        });
        let (mut others, [from, to]) = (situation.ids(&it.cargo.jobs), route.names(site));
        BoardMove {
            loco: site.locos[it.loco].clone(),
            torpedo: others.pop(),
            others,
            from,
            to,
            depart_s: it.departs,
            arrive_s: passage.due.max(it.departs),
            has_ended: passage.progress >= Some(route.length),
            route: headings.map(|(heading, _)| heading.zone()).collect(),
            trace: trace.collect(),
        }
    }
}

impl Dispatch {
    pub(super) fn forget_the_past(&mut self) {
        let (now, situation) = (self.situation.now, &mut self.situation);
        if situation
            .outages
            .extract_if(.., |it| it.to.is_some_and(|to| to < now))
            .count()
            > 0
        {
            self.edition += 1;
        }
        while self
            .history
            .steps
            .pop_front_if(|it| now - it.end_s > SHOWN_FOR)
            .is_some()
        {}
        if self
            .history
            .moves
            .pop_front_if(|it| now - it.arrive_s > SHOWN_FOR)
            .is_some()
        {
            let is_old =
                |time: Option<Seconds>| time.is_some_and(|time| now - time > REMEMBERED_FOR);
            situation
                .loads
                .retain(|_, it| !(it.is_done && is_old(it.tapped)));
            situation.demands.retain(|_, it| !is_old(it.met));
        }
    }

    /// The treatment that a torpedo is having, is waiting for, or has had where it stands.
    pub(super) fn present_step(&self, torpedo: usize) -> Option<Step> {
        let (situation, it) = (&self.situation, &self.situation.torpedoes[torpedo]);
        let (stay, place) = (it.stay?, situation.place_of(torpedo)?);
        let times = [stay.starts, it.ready.max(stay.starts)];
        Step::new(
            &self.site,
            situation,
            (torpedo, place, stay.process),
            (it.load?, stay.charge),
            times,
        )
    }

    /// Past, present and planned.
    pub(super) fn steps(&self) -> Vec<Step> {
        let present = (0..self.situation.torpedoes.len()).filter_map(|it| self.present_step(it));
        (self
            .history
            .steps
            .iter()
            .cloned()
            .chain(present)
            .chain(self.planned_steps()))
        .collect()
    }

    pub(super) fn planned_steps(&self) -> impl Iterator<Item = Step> {
        let passages = self.traffic.passages.values();
        passages.flat_map(|it| {
            crate::plan::report::steps_after(&self.site, &self.situation, &it.it, it.due)
        })
    }
}
