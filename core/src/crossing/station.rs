//! A controller that stands alone beside its road, and reaches its neighbours over a network.

use serde::{Deserialize, Serialize};

use super::controller::Controller;
use super::link::{HEARTBEAT, Link, MAX_AGE, Stamp, Verdict};
use super::{Account, Detection, NearbyVehicles, Plan, Repeats, Status};
use crate::language::messages::refusal;
use crate::language::{TypedReason, quoted};
use crate::units::Timestamp;

const VERSION: u32 = 1;

/// What a station sends to its peers and to the gateway.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Report {
    /// The version of this message's format.
    pub version: u32,
    /// The crossing's id in the yard file.
    pub crossing: String,
    /// A digest of the detectors and crossings in the sender's yard file.
    pub layout: u32,
    /// Lets a receiver tell this report from a late or repeated one.
    pub stamp: Stamp,
    /// The latest stamp heard from each peer.
    pub echoes: Vec<(String, Stamp)>,
    /// Its counts, for its neighbours.
    pub account: Account,
    /// Its mode, its warning and its counts.
    pub status: Status,
}

/// Why a report from another crossing was not taken.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{}", TypedReason::from(self))]
pub enum ReportError {
    /// This crossing sent this version of the format, which is not known here.
    Version(String, u32),
    /// This crossing's yard file has other detectors or crossings.
    Layout(String),
}

impl From<&ReportError> for TypedReason {
    fn from(error: &ReportError) -> Self {
        match error {
            ReportError::Version(crossing, version) => Self::new(
                refusal::REPORT_VERSION,
                &[
                    ("crossing", &quoted(crossing)),
                    ("version", version),
                    ("known", &VERSION),
                ],
            ),
            ReportError::Layout(crossing) => {
                Self::new(refusal::REPORT_LAYOUT, &[("crossing", &quoted(crossing))])
            }
        }
    }
}

impl Report {
    pub(super) fn check(&self, plan: &Plan) -> Result<(), ReportError> {
        if self.version != VERSION {
            Err(ReportError::Version(self.crossing.clone(), self.version))
        } else if self.layout != plan.fingerprint {
            Err(ReportError::Layout(self.crossing.clone()))
        } else {
            Ok(())
        }
    }
}

/// One crossing's controller, for a process of its own beside the road.
#[derive(Debug, Clone)]
pub struct Station {
    plan: Plan,
    controller: Controller,
    /// One for each peer of the plan.
    links: Vec<Link>,
    repeats: Repeats,
    run: u32,
    sent: Option<Report>,
}

impl Station {
    /// `run` is drawn at random. The station knows nothing of where trains are, so it warns until
    /// its neighbours' counts, a train that runs through or a [`reset`](Self::reset) tells it.
    pub fn new(plan: Plan, run: u32, now: Timestamp) -> Self {
        Self {
            controller: Controller::cold(&plan, MAX_AGE, now),
            links: vec![Link::default(); plan.peers.len()],
            repeats: Repeats::default(),
            plan,
            run,
            sent: None,
        }
    }

    /// Starts a new run after a time in which its own detectors could not be heard.
    pub fn restart(&mut self, run: u32, now: Timestamp) {
        self.controller.restart(&self.plan, now);
        self.links.fill(Link::default());
        self.run = run;
        self.sent = None;
    }

    /// What it knows of its track and its neighbours.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// Lets time pass to `now`, and then counts what the detector saw.
    pub fn handle_detection(&mut self, detection: &Detection, now: Timestamp) {
        self.handle_numbered_detection(detection, None, now);
    }

    /// The same, with the `serial` of the detector's message if it has one.
    pub fn handle_numbered_detection(
        &mut self,
        detection: &Detection,
        serial: Option<u64>,
        now: Timestamp,
    ) {
        self.tick(now);
        if self.plan.own_sensor(&detection.detector).is_some() {
            let novelty = self.repeats.judge(detection, serial, now);
            self.controller.take(&self.plan, detection, novelty, now);
        }
    }

    /// A report from a crossing that is not a peer is ignored.
    pub fn handle_report(&mut self, report: &Report, now: Timestamp) -> Result<(), ReportError> {
        let plan = &self.plan;
        let Some(peer) = plan.peers.iter().position(|(_, id)| *id == report.crossing) else {
            return Ok(());
        };
        report.check(plan)?;
        self.tick(now);
        let plan = &self.plan;
        let echo = report.echoes.iter().find(|(id, _)| *id == plan.id);
        // The network is tried only once the self-test is over.
        let echo = echo.filter(|_| !self.controller.is_testing());
        match self.links[peer].receive(self.run, report.stamp, echo.map(|(_, stamp)| *stamp), now) {
            Verdict::Ignore => return Ok(()),
            Verdict::Restarted => self.controller.forget(plan, peer, now),
            Verdict::Accept => {}
        }
        self.controller.hear(plan, peer, &report.account, now);
        Ok(())
    }

    /// A supervisor's statement that the crossing's track is empty.
    pub fn reset(&mut self, now: Timestamp) {
        self.tick(now);
        self.controller.reset(&self.plan, now);
    }

    /// Lets time pass, so that silent detectors and neighbours are noticed.
    pub fn tick(&mut self, now: Timestamp) {
        for (peer, link) in self.links.iter().enumerate() {
            if !link.is_up(now) {
                self.controller.miss(peer);
            }
        }
        self.controller
            .tick(&self.plan, &NearbyVehicles::default(), now);
    }

    /// What it shows at `now`.
    pub fn status(&self, now: Timestamp) -> Status {
        self.controller.status(&self.plan, now)
    }

    /// A report, if anything has changed or a heartbeat is due.
    pub fn poll_report(&mut self, now: Timestamp) -> Option<&Report> {
        let (account, status) = (self.controller.account(&self.plan), self.status(now));
        if self.sent.as_ref().is_some_and(|sent| {
            now - sent.stamp.time < HEARTBEAT && sent.account == account && sent.status == status
        }) {
            return None;
        }
        let links = self.plan.peers.iter().zip(&self.links);
        let report = Report {
            version: VERSION,
            crossing: self.plan.id.clone(),
            layout: self.plan.fingerprint,
            stamp: Stamp {
                run: self.run,
                sequence: self.sent.as_ref().map_or(0, |sent| sent.stamp.sequence + 1),
                time: now,
            },
            echoes: (links.filter_map(|((_, id), link)| Some((id.clone(), link.echo?)))).collect(),
            account,
            status,
        };
        Some(self.sent.insert(report))
    }
}
