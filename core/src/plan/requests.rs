//! What a schedule asks to have moved, before the torpedoes and their sidings are chosen.

use super::jobs::Promises;
use super::orders::Process;
use super::schedule::{Choice, Itinerary};
use super::site::PlaceId;
use super::situation::{Situation, Stage};
use super::track::Atlas;
use crate::units::Seconds;

/// How long before its tap an empty torpedo is called.
const CALL_AHEAD: Seconds = Seconds(25.0 * 60.0);
/// A torpedo goes straight back to a furnace only with this much time to spare.
const IN_HAND: Seconds = Seconds(3.0 * 60.0);

/// A job before its siding, if it has one, is chosen: `from` or `to` is then `None`.
#[derive(Debug, Clone, Copy)]
pub struct Request {
    pub ready: Seconds,
    /// When the place that it goes to has been cleared.
    pub called: Seconds,
    /// When the schedule has the treatment there start.
    pub starts: Seconds,
    pub load: usize,
    pub ends: Option<usize>,
    pub charge: Option<usize>,
    pub from: Option<PlaceId>,
    pub to: Option<PlaceId>,
    pub not_before: Seconds,
    pub duration: Seconds,
}

pub fn of(
    situation: &Situation,
    (choices, itineraries): (&[Choice], &[Itinerary]),
) -> Vec<Request> {
    let mut requests = Vec::new();
    for (choice, way) in choices.iter().zip(itineraries) {
        let mut from = match situation.loads[choice.load].stage {
            Stage::At { place, .. } => Some(place),
            Stage::Ordered | Stage::Done => None,
        };
        let back = Request {
            ready: way.emptied,
            called: way.emptied,
            starts: way.emptied,
            load: choice.load,
            ends: None,
            charge: way.charge,
            from,
            to: None,
            not_before: Seconds::ZERO,
            duration: Seconds::ZERO,
        };
        for visit in &way.visits {
            let ready = match from {
                None => visit.called.max(visit.starts - CALL_AHEAD),
                Some(_) => visit.called,
            };
            requests.push(Request {
                ready,
                called: visit.called,
                starts: visit.starts,
                from: from.replace(visit.place),
                to: Some(visit.place),
                not_before: visit.not_before,
                duration: visit.duration,
                ..back
            });
        }
        requests.push(Request { from, ..back });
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
    let mut returns = returns(requests);
    let mut joined: Vec<Option<Request>> = requests.iter().copied().map(Some).collect();
    let mut fetches: Vec<_> = requests.iter().enumerate().collect();
    fetches.retain(|(_, request)| request.from.is_none());
    fetches.sort_by_key(|(_, fetch)| fetch.ready);
    let unused = situation.is_used.iter().filter(|is_used| !**is_used);
    for (index, fetch) in fetches.into_iter().skip(unused.count()) {
        let promise = promises.get(&(fetch.load, Some(Process::Tap)));
        let join = |&(index, latest): &(usize, Seconds)| {
            let back = &requests[index];
            let ready = back.ready.max(fetch.called + Seconds(1.0));
            let arrives = ready + atlas.transfer_time(back.from?, fetch.to?)?;
            let suits = match promise {
                Some((job, _)) => job.ends == Some(back.load) && ready < fetch.starts,
                None => {
                    !promises.contains_key(&(back.load, None)) && arrives + IN_HAND <= fetch.starts
                }
            };
            (suits && ready <= latest).then_some(Request {
                ready,
                from: back.from,
                ends: Some(back.load),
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

/// The index of each return, earliest first, and when its converter is called for again.
fn returns(requests: &[Request]) -> Vec<(usize, Seconds)> {
    let mut returns = Vec::new();
    for (index, back) in requests
        .iter()
        .enumerate()
        .filter(|(_, it)| it.to.is_none())
    {
        let next = requests[index..].iter().find(|next| next.to == back.from);
        returns.push((index, next.map_or(Seconds::INFINITY, |next| next.ready)));
    }
    returns.sort_by_key(|(index, _)| requests[*index].ready);
    returns
}
