//! Follows every locomotive's `motion` messages, on the engine's task.
//!
//! Each goes on to its locomotive's terminals, to a guide that works out where the train stood, and
//! to a recorder whose stops are fitted on a thread of their own.

use std::collections::BTreeMap;
use std::sync::mpsc::{self, Receiver, SyncSender};

use anyhow::Result;
use yardwatch_core::engine::{Action, Event};
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::alarm;
use yardwatch_core::locate::Motion;
use yardwatch_core::protocol::ToBrowser;
use yardwatch_core::stop::guide::Guide;
use yardwatch_core::stop::tune::{self, Fit, Recorder, Sample};
use yardwatch_core::stop::{BrakeTest, History};
use yardwatch_core::train::LocoId;
use yardwatch_core::units::{Seconds, Speed, Timestamp};

use crate::command::{Command, StopCommand, StopEntry};
use crate::hub::{Audience, Extension, HubEvent, Live};

/// Stops that wait to be fitted. Past this a stop is not learned from.
const FIT_QUEUE: usize = 64;
/// How often a locomotive that is not stopping is checked for a mark ahead.
const LOOK_AHEAD_EVERY: Seconds = Seconds(0.9);
const REVIEW_EVERY: Seconds = Seconds(2.0);
const STANDING: Speed = Speed(0.05);
const AUTHOR: &str = "brake learning";

pub struct StopMonitor {
    locos: BTreeMap<LocoId, Followed>,
    to_fit: SyncSender<(LocoId, Vec<Sample>)>,
    fitted: Receiver<(LocoId, Fit)>,
    reviewed: Timestamp,
}

#[derive(Default)]
struct Followed {
    guide: Guide,
    guided: Timestamp,
    recorder: Recorder,
}

impl StopMonitor {
    /// The fitting thread ends when the monitor is dropped.
    pub fn start() -> Result<Self> {
        let (to_fit, stops) = mpsc::sync_channel::<(LocoId, Vec<Sample>)>(FIT_QUEUE);
        let (fits, fitted) = mpsc::sync_channel(FIT_QUEUE);
        std::thread::Builder::new()
            .name("brake-fits".into())
            .spawn(move || {
                for (loco, samples) in stops {
                    for fit in tune::fit_stops(&samples) {
                        fits.send((loco.clone(), fit)).ok();
                    }
                }
            })?;
        Ok(Self {
            locos: BTreeMap::new(),
            to_fit,
            fitted,
            reviewed: Timestamp::default(),
        })
    }

    fn handle_motion(&mut self, loco: LocoId, motion: Motion, live: &mut Live) {
        let (engine, now) = (live.engine(), live.now());
        let followed = self.locos.entry(loco.clone()).or_default();
        let guide = &mut followed.guide;
        guide.handle_cab(engine.yard(), &(&motion).into(), now);
        if guide.advice().is_some() || now - followed.guided >= LOOK_AHEAD_EVERY {
            followed.guided = now;
            guide.step(engine.yard(), engine.stop_situation(&loco).as_ref(), now);
        }
        if let Some(arrival) = guide.poll_arrival() {
            record(live, loco.clone(), StopEntry::Arrival(arrival));
        }
        let is_standing = motion.speed.is_some_and(|speed| speed < STANDING);
        let sample = live.engine().brake_sample(&loco, &motion);
        if let Some(stop) = sample.and_then(|sample| followed.recorder.record(sample, is_standing))
        {
            self.to_fit.try_send((loco.clone(), stop)).ok();
        }
        let tuning = guide.tuning;
        live.send(&Audience::Loco(loco), &ToBrowser::Motion { motion, tuning });
    }

    /// Gives what has been learned to the guides, and to the engine if it lengthens a braking
    /// distance.
    fn review(&mut self, live: &mut Live) {
        self.locos
            .retain(|loco, _| live.engine().train(loco).is_some());
        for (loco, followed) in &mut self.locos {
            let history = live.stops().get(loco);
            followed.guide.tuning = history.and_then(History::learned);
            let in_use = live.engine().brakes_in_use(loco);
            if let Some(brakes) = history
                .and_then(|history| history.cautious_correction(in_use))
                .filter(|_| live.is_leader())
            {
                let loco = loco.clone();
                let action = Action::CorrectBrakes { loco, brakes };
                live.give(Command::Action(action), Some(AUTHOR));
            }
        }
        let worsening = live
            .stops()
            .iter()
            .filter(|(_, history)| history.is_worsening());
        let names: Vec<_> = worsening.map(|(loco, _)| loco.as_str()).collect();
        let detail = TypedReason::new(alarm::BRAKES, &[("locos", &names.join(", "))]);
        live.set_alarm("brakes", (!names.is_empty()).then_some(detail));
    }
}

/// Every gateway of a cluster sees the same stop.
fn record(live: &mut Live, loco: LocoId, entry: StopEntry) {
    if live.is_leader() {
        live.give(Command::Stop(StopCommand { loco, entry }), None);
    }
}

impl Extension for StopMonitor {
    fn observe(&mut self, event: &HubEvent, live: &mut Live) {
        if let HubEvent::Message(message) = event
            && (!message.retained && message.rejection.is_none())
            && let [Event::Motion { loco, motion, .. }, ..] = &message.events[..]
        {
            let speed = motion
                .speed
                .filter(|_| motion.implausible_field().is_none());
            self.handle_motion(
                loco.clone(),
                Motion {
                    speed,
                    ..motion.clone()
                },
                live,
            );
        }
    }

    fn tick(&mut self, live: &mut Live) {
        let time = live.now();
        for (loco, fit) in self.fitted.try_iter() {
            record(live, loco, StopEntry::Test(BrakeTest { time, fit }));
        }
        if time - self.reviewed >= REVIEW_EVERY {
            self.reviewed = time;
            self.review(live);
        }
    }
}
