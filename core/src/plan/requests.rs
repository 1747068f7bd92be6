//! What a schedule asks to have moved, before the torpedoes and their sidings are chosen.

use super::jobs::Promises;
use super::orders::Process;
use super::schedule::{Choice, Itinerary};
use super::site::{PlaceId, Use};
use super::situation::Situation;
use super::track::Atlas;
use crate::units::Seconds;

/// How long before its tap an empty torpedo is called.
const CALL_AHEAD: Seconds = Seconds(25.0 * 60.0);
/// A torpedo goes straight back to a furnace only with this much time to spare.
const IN_HAND: Seconds = Seconds(3.0 * 60.0);

/// Which torpedo a request is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    /// The one that has this load, or has been emptied of it.
    Holder(usize),
    Torpedo(usize),
    AnyEmpty,
}

/// A job before its siding, if it has one, is chosen: `to` is then `None`.
#[derive(Debug, Clone, Copy)]
pub struct Request {
    pub wanted: Wanted,
    pub ready: Seconds,
    /// When the place that it goes to has been cleared.
    pub called: Seconds,
    /// When the schedule has the treatment there start.
    pub starts: Seconds,
    pub load: Option<usize>,
    pub charge: Option<usize>,
    /// The plant that an empty torpedo is to be taken out of.
    pub clears: Option<PlaceId>,
    pub to: Option<PlaceId>,
    pub not_before: Seconds,
    pub duration: Seconds,
    pub held_until: Seconds,
}

impl Request {
    fn to_siding(
        wanted: Wanted,
        load: Option<usize>,
        clears: Option<PlaceId>,
        ready: Seconds,
    ) -> Self {
        Self {
            wanted,
            ready,
            called: ready,
            starts: ready,
            load,
            charge: None,
            clears,
            to: None,
            not_before: Seconds::ZERO,
            duration: Seconds::ZERO,
            held_until: Seconds::ZERO,
        }
    }
}

/// `allowance` is that of the schedule.
pub fn of(
    atlas: &Atlas,
    situation: &Situation,
    (choices, itineraries, allowance): (&[Choice], &[Itinerary], Seconds),
) -> Vec<Request> {
    let site = &*atlas.site;
    let has_workshop = site.all(Use::Workshop).next().is_some();
    let (mut requests, mut at_furnaces) = (Vec::new(), vec![None; site.places.len()]);
    for (place, stock) in situation.stock.iter().enumerate() {
        for (index, torpedo) in stock
            .torpedoes
            .iter()
            .map(|it| (*it, &situation.torpedoes[*it]))
        {
            let clears = match site.places[place].used_as {
                _ if torpedo.iron().is_some() => continue,
                Use::Plant(Process::Tap) if !torpedo.is_out_of_service => {
                    at_furnaces[place] = Some(index);
                    continue;
                }
                Use::Plant(_) => Some(place),
                Use::Siding if torpedo.is_out_of_service && has_workshop => None,
                _ => continue,
            };
            let ready = torpedo.ready.max(situation.now) + allowance;
            requests.push(Request::to_siding(
                Wanted::Torpedo(index),
                torpedo.load,
                clears,
                ready,
            ));
        }
    }
    for (choice, way) in choices.iter().zip(itineraries) {
        let (holder, load) = (Wanted::Holder(choice.load), Some(choice.load));
        for visit in &way.visits {
            let furnace = visit
                .place
                .filter(|it| site.process(*it) == Some(Process::Tap));
            let (wanted, ready) = match furnace.map(|it| at_furnaces[it].take()) {
                Some(Some(torpedo)) => (Wanted::Torpedo(torpedo), visit.called),
                Some(None) => (
                    Wanted::AnyEmpty,
                    visit.called.max(visit.starts - CALL_AHEAD),
                ),
                None => (holder, visit.called),
            };
            requests.push(Request {
                called: visit.called,
                starts: visit.starts,
                charge: way.charge,
                to: visit.place,
                not_before: visit.not_before,
                duration: visit.duration,
                held_until: visit.held_until,
                ..Request::to_siding(wanted, load, None, ready)
            });
        }
        let converter = way.visits.last().and_then(|visit| visit.place);
        requests.extend(
            way.emptied
                .map(|ready| Request::to_siding(holder, load, converter, ready)),
        );
    }
    requests
}

/// Joins a torpedo's return to the fetch for a later tap wherever the times agree, which saves a
/// transfer. Every torpedo still takes a turn before any takes a second, and promises are kept.
pub fn with_direct_returns(
    atlas: &Atlas,
    situation: &Situation,
    requests: &[Request],
    promises: &Promises,
) -> Vec<Request> {
    let mut returns = returns(situation, requests);
    let mut joined: Vec<Option<Request>> = requests.iter().copied().map(Some).collect();
    let mut fetches: Vec<_> = requests.iter().enumerate().collect();
    fetches.retain(|(_, request)| request.wanted == Wanted::AnyEmpty);
    fetches.sort_by_key(|(_, fetch)| fetch.ready);
    let told = |load: Option<usize>, process| {
        let job = promises.get(&(load?, process, false))?;
        job.promise?.is_told.then_some(job)
    };
    let unused = (situation.torpedoes.iter())
        .filter(|it| !it.is_used && it.load.is_none() && !it.is_out_of_service);
    for (index, fetch) in fetches.into_iter().skip(unused.count()) {
        let join = |&(index, latest): &(usize, Seconds)| {
            let back = &requests[index];
            let ready = back.ready.max(fetch.called + Seconds(1.0));
            let arrives = ready + atlas.transfer_time(back.clears?, fetch.to?)?;
            let suits = match told(fetch.load, Some(Process::Tap)) {
                Some(job) => Some(job.from.place) == back.clears && arrives <= fetch.starts,
                None => told(back.load, None).is_none() && arrives + IN_HAND <= fetch.starts,
            };
            (suits && ready <= latest).then_some(Request {
                ready,
                wanted: back.wanted,
                clears: back.clears,
                ..*fetch
            })
        };
        let mut offers = returns.iter().enumerate();
        if let Some((turn, request)) = offers.find_map(|(turn, back)| Some((turn, join(back)?))) {
            // It takes the return's place in the list, ahead of whatever waits for its converter.
            joined[returns.remove(turn).0] = Some(request);
            joined[index] = None;
        }
    }
    joined.into_iter().flatten().collect()
}

/// The index of each return of a torpedo that is in service, earliest first, and when its plant is
/// called for again.
fn returns(situation: &Situation, requests: &[Request]) -> Vec<(usize, Seconds)> {
    let mut returns = Vec::new();
    for (index, back) in requests
        .iter()
        .enumerate()
        .filter(|(_, it)| it.clears.is_some())
    {
        let torpedo = match back.wanted {
            Wanted::Torpedo(torpedo) => Some(torpedo),
            _ => back.load.and_then(|load| situation.holder_of(load)),
        };
        if torpedo.is_none_or(|it| !situation.torpedoes[it].is_out_of_service) {
            let next = requests[index..].iter().find(|next| next.to == back.clears);
            returns.push((index, next.map_or(Seconds::INFINITY, |next| next.ready)));
        }
    }
    returns.sort_by_key(|(index, _)| requests[*index].ready);
    returns
}
