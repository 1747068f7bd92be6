//! Follows every locomotive's `motion` messages, on the engine's task.

use std::collections::BTreeMap;
use std::sync::mpsc::{self, Receiver, SyncSender};

use anyhow::Result;
use yardwatch_core::engine::{Action, Event};
use yardwatch_core::locate::Motion;
use yardwatch_core::protocol::ToBrowser;
use yardwatch_core::stop::guide::Guide;
use yardwatch_core::stop::tune::{self, Fit, Recorder, Sample};
use yardwatch_core::stop::{BrakeTest, History};
use yardwatch_core::train::LocoId;
use yardwatch_core::units::{Acceleration, Seconds, Speed, Timestamp};

use super::ledger::{Entry, Ledger};
use crate::hub::{Audience, Extension, Happening, Live};

/// Stops that wait to be fitted. Past this a stop is not learned from.
const FIT_QUEUE: usize = 64;
/// How often a locomotive that is not stopping is checked for a mark ahead.
const LOOK_AHEAD_EVERY: Seconds = Seconds(0.9);
const REVIEW_EVERY: Seconds = Seconds(2.0);
const STANDING: Speed = Speed(0.05);
const AUTHOR: &str = "brake learning";

pub struct Watcher {
    ledger: Ledger,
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

impl Watcher {
    /// The fitting thread ends when the watcher is dropped.
    pub fn start(ledger: Ledger) -> Result<Self> {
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
            ledger,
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
            self.ledger
                .enter(loco.clone(), Entry::Arrival(arrival), None, now);
        }
        let is_standing = motion.speed.is_some_and(|speed| speed < STANDING);
        let sample = sample(&loco, &motion, live);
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
        let histories = self.ledger.histories();
        for (loco, followed) in &mut self.locos {
            let history = histories.get(loco);
            followed.guide.tuning = history.and_then(History::learned);
            let in_use = live.engine().brakes_in_use(loco);
            if let Some(brakes) = history.and_then(|history| history.cautious_correction(in_use)) {
                let loco = loco.clone();
                live.act(Action::CorrectBrakes { loco, brakes }, AUTHOR)
                    .ok();
            }
        }
        let worsening = histories
            .iter()
            .filter(|(_, history)| history.is_worsening());
        let names: Vec<_> = worsening.map(|(loco, _)| loco.as_str()).collect();
        let detail = format!("the brakes are getting worse on {}", names.join(", "));
        live.set_alarm("brakes", (!names.is_empty()).then_some(detail));
    }
}

/// With the gradient taken out, which is no part of the brakes.
fn sample(loco: &LocoId, motion: &Motion, live: &Live) -> Option<Sample> {
    let is_real = |value: &Acceleration| value.is_within(-20.0, 20.0);
    let (demand, measured) = (
        motion.demand.filter(is_real)?,
        motion.deceleration.filter(is_real)?,
    );
    let yard = live.engine().yard();
    let place = live.engine().train(loco)?.locator().estimate(yard);
    let gradient = place.map_or(0.0, |place| yard.gradient(place.position.heading()));
    Some(Sample {
        time: motion.time - Timestamp::default(),
        demand,
        deceleration: measured - Acceleration::GRAVITY * gradient,
    })
}

impl Extension for Watcher {
    fn observe(&mut self, happening: &Happening, live: &mut Live) {
        if let Happening::Message(message) = happening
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
            self.ledger
                .enter(loco, Entry::Test(BrakeTest { time, fit }), None, time);
        }
        if time - self.reviewed >= REVIEW_EVERY {
            self.reviewed = time;
            self.review(live);
        }
    }
}
