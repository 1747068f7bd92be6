//! The rules for loads: each is tapped as ordered, and is treated as its charge asks.

use std::collections::{BTreeMap, BTreeSet};

use super::{Brief, Verdict, Violation, require};
use crate::plan::orders::{Charge, Orders, Process, TorpedoEntry};
use crate::plan::report::{Plan, Step};
use crate::plan::unmet::Subject;

/// One torpedo to be filled, with its times in seconds.
struct Filling<'a> {
    tap: String,
    /// The tracks that it may be on.
    plants: Vec<&'a str>,
    due: f64,
    length: f64,
}

/// The iron in one torpedo.
struct Iron {
    subject: Subject,
    tapped: f64,
    /// How long its pretreatment lasted; `Some(None)` if that is not known.
    pretreated: Option<Option<f64>>,
    is_deslagged: bool,
    /// The treatments that this plan gives it.
    given: Vec<Process>,
    /// It may then pass over a charge that asks for another pretreatment.
    was_pretreated: bool,
}

struct Follower<'a> {
    brief: &'a Brief,
    fillings: Vec<Filling<'a>>,
    /// Each with its rank and its id.
    charges: Vec<(usize, &'a String, &'a Charge)>,
    /// The rank of the last charge that each converter took in its turn.
    turns: BTreeMap<&'a str, usize>,
    iron: BTreeMap<&'a str, Iron>,
    hot_metal: f64,
    tap_delay: f64,
}

/// Every tap and every charge is served or named as a shortfall, and no iron is left unnamed.
/// Returns the seconds of hot metal and of late taps.
pub fn meets_orders(brief: &Brief, plan: &Plan) -> Result<[f64; 2], Violation> {
    let orders = &brief.orders;
    let found = orders
        .torpedoes
        .iter()
        .filter_map(|it| Some((&*it.id, found_iron(brief, it)?)));
    let charges = brief.charge_ids.iter().zip(&orders.charges).enumerate();
    let mut follower = Follower {
        brief,
        fillings: fillings(orders),
        charges: charges
            .map(|(rank, (id, charge))| (rank, id, charge))
            .collect(),
        turns: BTreeMap::new(),
        iron: found.collect(),
        hot_metal: 0.0,
        tap_delay: 0.0,
    };
    let mut steps: Vec<&Step> = plan.steps.iter().collect();
    steps.sort_by_key(|step| step.start_s);
    steps
        .into_iter()
        .try_for_each(|step| follower.follow(step))?;
    let named = BTreeSet::from_iter(plan.shortfalls.iter().map(|it| &it.subject));
    let unfilled = follower
        .charges
        .iter()
        .map(|(_, id, _)| Subject::Charge((*id).clone()));
    let unfilled = unfilled.filter(|it| !named.contains(it)).count();
    require!(unfilled == 0, "{unfilled} charges are not filled");
    for tap in follower.fillings.into_iter().map(|it| it.tap) {
        require!(
            named.contains(&Subject::Tap(tap.clone())),
            "tap {tap} gets no torpedo"
        );
    }
    for (torpedo, iron) in &follower.iron {
        require!(
            named.contains(&iron.subject),
            "the iron in {torpedo} never gets to a converter"
        );
    }
    Ok([follower.hot_metal, follower.tap_delay])
}

fn fillings(orders: &Orders) -> Vec<Filling<'_>> {
    let mut fillings = Vec::new();
    for ((tap, details), number) in orders.detailed_taps().zip(1..) {
        let count = details.torpedoes.unwrap_or(1);
        let each = details
            .minutes
            .map_or(orders.treatment.tap_min, |all| all / f64::from(count));
        let own = orders
            .plants
            .iter()
            .find(|it| it.id == tap.plant || it.zone == tap.plant);
        let furnace = own.and_then(|it| it.furnace.as_ref()).filter(|_| count > 1);
        let tracks = orders
            .plants
            .iter()
            .filter(|it| Some(*it) == own || (furnace.is_some() && it.furnace.as_ref() == furnace));
        fillings.extend((0..count).map(|part| Filling {
            tap: details.id.clone().unwrap_or(u32::to_string(&number)),
            plants: tracks.clone().map(|it| &*it.id).collect(),
            due: (tap.start_min * 60.0).round() + (each * 60.0).round() * f64::from(part),
            length: each * 60.0,
        }));
    }
    fillings.sort_by(|one, other| one.due.total_cmp(&other.due));
    fillings
}

fn found_iron(brief: &Brief, entry: &TorpedoEntry) -> Option<Iron> {
    let tapped = entry
        .tapped_min
        .filter(|_| !entry.done.contains(&Process::Convert))?;
    let known = entry.pretreat.as_ref().map(|name| {
        brief
            .orders
            .treatment
            .pretreat_min
            .get(name)
            .map(|it| it * 60.0)
    });
    let pretreated = known.or(entry.done.contains(&Process::Pretreat).then_some(None));
    let tap = brief.taps_in_torpedoes.get(&entry.id).cloned();
    Some(Iron {
        subject: tap.map_or(Subject::Torpedo(entry.id.clone()), Subject::Tap),
        tapped: tapped * 60.0,
        pretreated,
        is_deslagged: entry.done.contains(&Process::Deslag),
        given: Vec::new(),
        was_pretreated: pretreated.is_some(),
    })
}

impl<'a> Follower<'a> {
    fn follow(&mut self, step: &'a Step) -> Verdict {
        let (orders, number, name) = (&self.brief.orders, step.tap, step.process.as_str());
        let plant = orders
            .plants
            .iter()
            .find(|it| it.id == step.plant && it.process == step.process);
        require!(
            plant.is_some(),
            "tap {number} has its {name} step at {}",
            step.plant
        );
        let is_down = (orders.outages.iter()).any(|it| {
            self.brief.is_same_place(&it.plant, &step.plant)
                && step.start_s.0 + 0.5 < it.to_min * 60.0
                && it.from_min * 60.0 + 0.5 < step.end_s.0
        });
        require!(
            !is_down,
            "{} works during an outage at {} s",
            step.plant,
            step.start_s.0
        );
        let (times, lasts) = (&orders.treatment, (step.end_s - step.start_s).0);
        let allowed = match step.process {
            Process::Tap => vec![self.tap(step)?],
            Process::Pretreat => times.pretreat_min.values().map(|it| it * 60.0).collect(),
            Process::Deslag => vec![times.deslag_min * 60.0],
            Process::Convert => vec![times.convert_min * 60.0],
        };
        let is_allowed = allowed.iter().any(|it| (it - lasts).abs() <= 0.5);
        require!(is_allowed, "the {name} of tap {number} lasts {lasts} s");
        let Some(iron) = self.iron.get_mut(&*step.torpedo) else {
            return Err(Violation(format!(
                "{} is empty at its {name} step",
                step.torpedo
            )));
        };
        iron.given.push(step.process);
        match step.process {
            Process::Tap => {}
            Process::Pretreat => iron.pretreated = Some(Some(lasts)),
            Process::Deslag => iron.is_deslagged = true,
            Process::Convert => self.convert(step)?,
        }
        Ok(())
    }

    /// Returns how long it has to last.
    fn tap(&mut self, step: &'a Step) -> Result<f64, Violation> {
        let id = step.tap_id.clone().unwrap_or(step.tap.to_string());
        let ordered = self
            .fillings
            .iter()
            .position(|it| it.tap == id && it.plants.contains(&&*step.plant));
        let ordered = ordered.map(|index| self.fillings.remove(index));
        let Some(filling) = ordered.filter(|it| it.due <= step.start_s.0 + 0.5) else {
            return Err(Violation(format!(
                "tap {id} is early, or at the wrong furnace"
            )));
        };
        let mut listed = self.brief.orders.torpedoes.iter();
        let is_withdrawn = listed.any(|it| it.id == step.torpedo && it.out_of_service);
        require!(
            !is_withdrawn,
            "{} is filled while out of service",
            step.torpedo
        );
        self.tap_delay += step.start_s.0 - filling.due;
        let iron = Iron {
            subject: Subject::Tap(id),
            tapped: step.end_s.0,
            pretreated: None,
            is_deslagged: false,
            given: Vec::new(),
            was_pretreated: false,
        };
        require!(
            self.iron.insert(&step.torpedo, iron).is_none(),
            "{} is filled twice",
            step.torpedo
        );
        Ok(filling.length)
    }

    fn convert(&mut self, step: &'a Step) -> Verdict {
        let (brief, number) = (self.brief, step.tap);
        let is_own = |charge: &Charge| brief.is_same_place(&charge.converter, &step.plant);
        let ordered = self
            .charges
            .iter()
            .position(|(_, id, charge)| match &step.charge {
                Some(named) => named == *id,
                None => is_own(charge),
            });
        let (Some(ordered), Some(iron)) = (ordered, self.iron.remove(&*step.torpedo)) else {
            return Err(Violation(format!(
                "{} gets more charges than were ordered",
                step.plant
            )));
        };
        let (rank, id, charge) = self.charges.remove(ordered);
        if is_own(charge) && !iron.was_pretreated {
            let before = self.turns.insert(&step.plant, rank);
            require!(
                before < Some(rank),
                "{} takes charge {id} out of its turn",
                step.plant
            );
        }
        let has_outage = brief
            .orders
            .outages
            .iter()
            .any(|it| brief.is_same_place(&it.plant, &charge.converter));
        let may_move = charge.converter.is_empty() || has_outage || !brief.closed.is_empty();
        require!(
            is_own(charge) || may_move,
            "charge {id} is moved to {} for no reason",
            step.plant
        );
        let asked = brief
            .orders
            .treatment
            .pretreat_min
            .get(&charge.pretreat)
            .map(|it| it * 60.0);
        let suits = |asked: f64| {
            iron.pretreated
                .is_some_and(|had| had.is_none_or(|had| (had - asked).abs() <= 0.5))
        };
        for (process, is_asked, is_had) in [
            (Process::Pretreat, asked.is_some(), asked.is_some_and(suits)),
            (Process::Deslag, charge.deslag, iron.is_deslagged),
        ] {
            let (name, given) = (
                process.as_str(),
                iron.given.iter().filter(|it| **it == process).count(),
            );
            require!(is_had || !is_asked, "tap {number} misses its {name} step");
            require!(
                given <= usize::from(is_asked),
                "tap {number} has a {name} step too many"
            );
        }
        require!(
            step.start_s.0 + 0.5 >= charge.not_before_min * 60.0,
            "tap {number} is converted too early"
        );
        self.hot_metal += step.start_s.0 - iron.tapped;
        Ok(())
    }
}
