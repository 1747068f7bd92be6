//! A terminal that a person carries: a phone on the ground, or a remote-control driver's tablet.
//!
//! Its position is the person's. What they say takes effect here at once, goes to the peers in each
//! beacon, and is sent to the gateway until the gateway's own copy has it.

use super::{Command, FIX_EVERY, Fault, Terminal, is_due};
use crate::engine::{Action, Engine, Shared, WorkSite};
use crate::locate::{Declaration, Fix, Person, Work};
use crate::protocol::{Link, ToGateway};
use crate::train::{LocoId, PersonId};
use crate::units::{Seconds, Timestamp};

const DECLARE_EVERY: Seconds = Seconds(1.0);
/// With no fix for longer, a person may have walked onto a track unseen.
const FIX_HOLDS: Seconds = Seconds(5.0);
/// A driver's terminal confirms a hold every second.
const RECEIPT_HOLDS: Seconds = Seconds(3.0);

#[derive(Debug)]
pub(super) struct Carrier {
    pub person: PersonId,
    declared: Option<Timestamp>,
    /// The time of the declaration that the gateway has.
    gateway_has: Timestamp,
    /// When the terminal of the train that they hold last said that it shows so.
    hold_shown: Option<Timestamp>,
    shift_began: Option<Timestamp>,
}

/// What a carried terminal shows of its person.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct PersonStatus {
    /// Who carries it.
    pub person: PersonId,
    /// What they have said that they are doing.
    pub work: Work,
    /// While they hold a train, whether its driver's terminal shows that now.
    pub is_hold_shown: bool,
    /// Those that they hold, or have asked for.
    pub sites: Vec<WorkSite>,
}

impl Terminal {
    /// From now on its own position is that of `person`, who is alerted too. For a phone that works
    /// no train, make the terminal with [`LocoId::none`].
    pub fn carry(&mut self, person: PersonId) {
        if let Some(local) = &mut self.local {
            local.alert_person(Some(person.clone()));
        }
        self.carrier = Some(Carrier {
            person,
            declared: None,
            gateway_has: Timestamp::default(),
            hold_shown: None,
            shift_began: None,
        });
    }

    /// `None` unless it is carried.
    pub fn person_status(&self, now: Timestamp) -> Option<PersonStatus> {
        let (carrier, sites) = (
            self.carrier.as_ref()?,
            self.engine().map(|it| &it.conditions().sites),
        );
        let held = sites
            .into_iter()
            .flatten()
            .filter(|it| it.holder == carrier.person);
        Some(PersonStatus {
            person: carrier.person.clone(),
            work: self.work(),
            is_hold_shown: carrier
                .hold_shown
                .is_some_and(|at| (now - at).abs() < RECEIPT_HOLDS)
                || self.work() == Work::Between(self.loco.clone()),
            sites: held.cloned().collect(),
        })
    }

    /// Says what the person is doing. To go on to anything else releases a train that they held.
    pub fn set_work(&mut self, work: Work, now: Timestamp) {
        if work != self.work() {
            self.declare(now, |it| it.work = work);
        }
    }

    /// The gateway has to be there, since a site protects nobody until a supervisor has granted it.
    pub fn request_site(&mut self, site: WorkSite) {
        self.send_site_order(Action::RequestSite { site });
    }

    /// Ends a site of this person's, or their request for one.
    pub fn hand_back_site(&mut self, site: String) {
        if let Some(holder) = self.carrier.as_ref().map(|it| it.person.clone()) {
            self.send_site_order(Action::HandBackSite { site, holder });
        }
    }

    fn send_site_order(&mut self, action: Action) {
        let id = self.orders.next_id();
        self.orders.site = Some(id);
        self.send_order(id, action);
    }

    pub(super) fn own_person(&self) -> Option<&Person> {
        self.engine()?.person(&self.carrier.as_ref()?.person)
    }

    pub(super) fn work(&self) -> Work {
        self.own_person()
            .map_or(Work::Alone, |it| it.declaration().work.clone())
    }

    pub(super) fn declare(&mut self, now: Timestamp, change: impl FnOnce(&mut Declaration)) {
        let Some((carrier, local)) = self.carrier.as_mut().zip(self.local.as_mut()) else {
            return;
        };
        if !self.gateway.is_onlooker {
            _ = local
                .engine_at(now)
                .change_declaration(&carrier.person, change);
            (carrier.declared, carrier.hold_shown, self.stored) = (None, None, None);
            self.peers.hurry_beacon();
        }
    }

    /// Off shift, nobody is told where the person is.
    pub(super) fn handle_carried_fix(&mut self, fix: Fix) {
        let Some((carrier, local)) = self.carrier.as_mut().zip(self.local.as_mut()) else {
            return;
        };
        if self.is_on_shift && is_due(&mut self.fix_sent, FIX_EVERY, fix.time) {
            _ = local
                .engine_at(fix.time)
                .handle_person_fix(&carrier.person, &fix, false);
            self.commands.push(Command::Send(ToGateway::Fix(fix)));
        }
    }

    pub(super) fn note_gateway_states(&mut self, states: &[Shared], complete: bool) {
        let Some(carrier) = &mut self.carrier else {
            return;
        };
        if complete {
            carrier.gateway_has = Timestamp::default();
        }
        for state in states {
            if let Shared::Person(person) = state
                && *person.id() == carrier.person
            {
                carrier.gateway_has = person.declaration().time;
            }
        }
    }

    pub(super) fn note_hold_shown(&mut self, by: &LocoId) {
        let (is_held, now) = (
            self.work() == Work::Between(by.clone()),
            self.engine().map(Engine::now),
        );
        if let Some(carrier) = self.carrier.as_mut().filter(|_| is_held) {
            carrier.hold_shown = now;
        }
    }

    /// Someone who holds a train stays on duty.
    pub(super) fn end_carried_shift(&mut self) {
        if let Some(now) = self
            .engine()
            .map(Engine::now)
            .filter(|_| self.own_person().is_some())
            && !matches!(self.work(), Work::Between(_))
        {
            self.set_work(Work::OffDuty, now);
        }
    }

    pub(super) fn step_carried(&mut self, link: Link, now: Timestamp) {
        // Until the gateway has been heard, they may be holding a train from another page.
        if self.is_on_shift
            && !self.is_starting(now)
            && matches!(self.work(), Work::Alone | Work::OffDuty)
        {
            self.set_work(
                self.loco.real().cloned().map_or(Work::Alone, Work::Beside),
                now,
            );
        }
        let declaration = self.own_person().map(|it| it.declaration().clone());
        let Some((carrier, declaration)) = self.carrier.as_mut().zip(declaration) else {
            return;
        };
        let is_known = declaration.time <= carrier.gateway_has;
        if let Some(call) = self
            .orders
            .call
            .as_mut()
            .filter(|it| Some(it.at) == declaration.called)
        {
            call.by_gateway |= is_known;
        }
        if !is_known && link == Link::Gateway && is_due(&mut carrier.declared, DECLARE_EVERY, now) {
            let (id, person) = (self.orders.next_id(), carrier.person.clone());
            self.send_order(
                id,
                Action::Declare {
                    person,
                    declaration,
                },
            );
        }
    }

    /// Why the terminal cannot protect its person. Call it on every step of a shift.
    pub(super) fn carried_fault(&mut self, link: Link, now: Timestamp) -> Option<Fault> {
        let began = *self.carrier.as_mut()?.shift_began.get_or_insert(now);
        let latest = self.own_person().and_then(Person::latest);
        match latest.filter(|it| now - it.time <= FIX_HOLDS) {
            _ if link == Link::Alone && !self.is_starting(now) => Some(Fault::NoLink),
            Some(latest) => (latest.sigma > Person::POOR_SIGMA).then_some(Fault::PoorFix),
            None => (now - began > FIX_HOLDS).then_some(Fault::NoFix),
        }
    }

    /// Whether its person has a recent and good place.
    pub(super) fn sees_own_person(&self, now: Timestamp) -> bool {
        let latest = self.own_person().and_then(Person::latest);
        latest.is_some_and(|it| now - it.time <= FIX_HOLDS && it.sigma <= Person::POOR_SIGMA)
    }
}
