//! Tablets on the rig's trains, with links that a test can cut.

use std::collections::BTreeMap;

use yardwatch_core::engine::{Action, Event};
use yardwatch_core::locate::Fix;
use yardwatch_core::protocol::{
    Identity, OfflineRecord, Peer, Role, ToBrowser, ToGateway, VERSION, VersionedYard, Welcome,
    read_json,
};
use yardwatch_core::terminal::{Beacon, Command, Cue, Device, Dial, Memory, Screen, Terminal};
use yardwatch_core::train::LocoId;
use yardwatch_core::units::{Metres, Seconds, Timestamp};
use yardwatch_core::yard::YardFile;

use crate::rig::{Rig, Track, id, passing_loop};

pub struct Tablet {
    pub terminal: Terminal,
    pub screen: Screen,
    pub device: Device,
    pub has_gateway: bool,
    pub has_peers: bool,
    pub has_receiver: bool,
    pub stamp_error: Seconds,
    pub rung: Vec<Cue>,
    pub dialled: Vec<Dial>,
    pub beacon: Option<Beacon>,
    is_welcomed: bool,
}

pub struct Works {
    /// Its engine is the gateway's.
    pub rig: Rig,
    pub now: Timestamp,
    pub build: &'static str,
    pub has_broker: bool,
    pub loses_receipts: bool,
    pub orders: Vec<Action>,
    pub recorded: Vec<OfflineRecord>,
    tablets: BTreeMap<&'static str, Tablet>,
}

/// A name in small letters is that of a person with a phone. `driver-A` walks with the terminal of A.
pub fn peer(name: &str) -> Peer {
    let is_carried = name.starts_with(char::is_lowercase);
    Peer {
        person: is_carried.then(|| name.parse().unwrap()),
        tablet: format!("tablet-{name}"),
        page: 1,
        loco: match name.strip_prefix("driver-") {
            Some(loco) => id(loco),
            None if is_carried => LocoId::none(),
            None => id(name),
        },
    }
}

pub fn yard() -> VersionedYard {
    VersionedYard {
        version: "one".into(),
        file: passing_loop(),
    }
}

impl Works {
    /// Each train is on the main line, so far east and at such a speed, with a tablet on shift.
    pub fn with(trains: &[(&'static str, f64, f64)]) -> Self {
        Self::on(passing_loop(), trains)
    }

    pub fn on(file: YardFile, trains: &[(&'static str, f64, f64)]) -> Self {
        let rig = Rig::on(file);
        let mut works = Self {
            now: rig.now,
            rig,
            build: "first",
            has_broker: true,
            loses_receipts: false,
            orders: Vec::new(),
            recorded: Vec::new(),
            tablets: BTreeMap::new(),
        };
        for (name, east, kmh) in trains {
            works.rig.add(name, Track::Main, *east, *kmh);
            works.start(name, None, Memory::default());
        }
        works.run(5);
        works
    }

    pub fn start(&mut self, name: &'static str, yard: Option<VersionedYard>, memory: Memory) {
        let mut terminal = Terminal::new(peer(name).loco, "first".into(), yard, memory, self.now);
        peer(name)
            .person
            .into_iter()
            .for_each(|it| terminal.carry(it));
        terminal.set_shift(true);
        let tablet = Tablet {
            terminal,
            screen: Screen::default(),
            device: Device::WORKING,
            has_gateway: self.tablets.get(name).is_none_or(|old| old.has_gateway),
            has_peers: !self.tablets.contains_key(name),
            has_receiver: true,
            stamp_error: Seconds::ZERO,
            rung: Vec::new(),
            dialled: Vec::new(),
            beacon: None,
            is_welcomed: false,
        };
        self.tablets.insert(name, tablet);
    }

    /// Only their terminal says where they are.
    pub fn carry(&mut self, name: &'static str, east: f64, north: f64) {
        self.rig.person(name, east, north).sends_fixes = false;
        self.start(name, None, Memory::default());
        // The gateway tells every terminal of the new peer.
        self.tablets
            .values_mut()
            .for_each(|it| it.is_welcomed = false);
        self.run(5);
    }

    /// Through JSON, as the browser keeps it. A reloaded page has lost its peers.
    pub fn reload(&mut self, name: &'static str) {
        let kept = serde_json::to_string(&self.tablet(name).terminal.memory()).unwrap();
        self.start(name, Some(yard()), read_json(&kept).unwrap());
    }

    pub fn tablet(&mut self, name: &str) -> &mut Tablet {
        self.tablets.get_mut(name).unwrap()
    }

    pub fn set_links(&mut self, has_gateway: bool, has_peers: bool) {
        for tablet in self.tablets.values_mut() {
            (tablet.has_gateway, tablet.has_peers) = (has_gateway, has_peers);
        }
    }

    pub fn park_torpedo(&mut self, east: f64) {
        self.rig.act(Action::PlaceTorpedo {
            torpedo: "T1".into(),
            zone: "WEST".into(),
            offset_m: Metres(east),
            length_m: None,
        });
    }

    /// `data-link` and `data-level`.
    pub fn shows(&self, name: &str) -> (&'static str, &'static str) {
        let screen = &self.tablets[name].screen;
        (screen.link.as_str(), screen.verdict.as_str())
    }

    pub fn run_until(&mut self, name: &str, level: &str) {
        for _ in 0..600 {
            self.run(1);
            if self.shows(name).1 == level {
                return;
            }
        }
        panic!(
            "{name} never showed {level}: {:?}",
            self.tablets[name].screen
        );
    }

    pub fn run(&mut self, seconds: u32) {
        for _ in 0..seconds {
            self.rig.events.clear();
            self.rig.run(1);
            self.now = self.rig.now;
            let names: Vec<_> = self.tablets.keys().copied().collect();
            names.iter().for_each(|name| self.deliver(name, &names));
            for step in 0..10 {
                self.now = self.rig.now + Terminal::STEP * f64::from(step);
                names.iter().for_each(|name| self.step(name));
            }
        }
    }

    fn deliver(&mut self, name: &str, names: &[&str]) {
        let (now, tablet) = (self.now, self.tablets.get_mut(name).unwrap());
        for (event, _) in &self.rig.events {
            match event {
                Event::Fix { loco, fix, .. } if *loco == id(name) && tablet.has_receiver => {
                    let time = now + tablet.stamp_error;
                    tablet
                        .terminal
                        .handle_browser_fix(Fix { time, ..*fix }, now);
                }
                _ => {}
            }
        }
        if let Some(carrier) = self.rig.reporters.get(name).filter(|_| tablet.has_receiver) {
            tablet.terminal.handle_browser_fix(carrier.fix(now), now);
        }
        let complete = !std::mem::replace(&mut tablet.is_welcomed, tablet.has_gateway);
        if !tablet.has_gateway {
            return;
        }
        let mut messages = Vec::new();
        if complete {
            messages.push(ToBrowser::Welcome(Welcome {
                protocol: VERSION,
                build: self.build.into(),
                yard_version: yard().version,
                now,
                identity: Identity {
                    name: peer(name).tablet,
                    role: Role::Tablet,
                    loco: peer(name).loco.real().cloned(),
                    person: peer(name).person,
                },
                peer: Some(peer(name)),
            }));
            if tablet.terminal.yard_version().is_none() {
                let file = self.rig.engine.yard().file().clone();
                messages.push(ToBrowser::Yard(Box::new(VersionedYard { file, ..yard() })));
            }
            let others = names.iter().filter(|other| **other != name);
            messages.push(ToBrowser::Peers(others.map(|other| peer(other)).collect()));
        }
        for message in messages {
            tablet.terminal.handle_gateway(message, now);
        }
        // What it owes the gateway arrives before the gateway next speaks.
        self.step(name);
        let terminal = &mut self.tablets.get_mut(name).unwrap().terminal;
        if self.has_broker {
            let shared = self.rig.engine.share();
            terminal.handle_gateway(
                ToBrowser::States {
                    now,
                    complete,
                    shared,
                },
                now,
            );
        }
        terminal.handle_gateway(
            ToBrowser::Heartbeat {
                now,
                broker: self.has_broker,
            },
            now,
        );
    }

    fn step(&mut self, name: &str) {
        let (now, tablet) = (self.now, self.tablets.get_mut(name).unwrap());
        let commands;
        (tablet.screen, commands) = tablet.terminal.step(tablet.device, now);
        for command in commands {
            let tablet = self.tablet(name);
            match command {
                Command::Ring(cue) => tablet.rung.push(cue),
                Command::Dial(dial) => tablet.dialled.push(dial),
                Command::Send(ToGateway::CallReceipt(receipt)) if tablet.has_peers => {
                    for other in self.tablets.values_mut().filter(|other| other.has_peers) {
                        other.terminal.handle_receipt(&peer(name), &receipt);
                    }
                }
                Command::Send(message) if tablet.is_welcomed => self.receive(name, message),
                Command::Broadcast(beacon) if tablet.has_peers => {
                    tablet.beacon = Some(*beacon.clone());
                    for other in self.tablets.values_mut().filter(|other| other.has_peers) {
                        other
                            .terminal
                            .handle_beacon(&peer(name), *beacon.clone(), now);
                    }
                }
                _ => {}
            }
        }
    }

    fn receive(&mut self, name: &str, message: ToGateway) {
        let answer = match message {
            ToGateway::Act { id, action } => {
                self.orders.push(action.clone());
                self.rig.act(action);
                ToBrowser::Acted { id, refusal: None }
            }
            ToGateway::Fix(fix) => {
                // A mounted tablet's fixes here are its locomotive's own, which the gateway has already.
                let event = self.rig.reporters.get(name).map(|it| (it.event)(name, fix));
                return event.into_iter().for_each(|event| self.rig.send(event));
            }
            ToGateway::Offline(records) => {
                self.recorded.extend(records.clone());
                if self.loses_receipts {
                    return;
                }
                ToBrowser::Recorded(records.iter().map(|record| record.id).collect())
            }
            ToGateway::AcknowledgeSubject(alert) => {
                let by = name.into();
                return self.rig.send(Event::AcknowledgeSubject { alert, by });
            }
            _ => return,
        };
        let now = self.now;
        self.tablet(name).terminal.handle_gateway(answer, now);
    }
}
