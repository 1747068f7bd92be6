//! Replays the journal on an engine in the browser.

use std::collections::VecDeque;
use std::sync::Arc;

use gloo::timers::future::TimeoutFuture;
use leptos::prelude::*;
use yardwatch_core::engine::{Engine, Event};
use yardwatch_core::protocol::journal::{Excerpt, Gap};
use yardwatch_core::units::{Seconds, Timestamp};
use yardwatch_core::yard::Yard;

use crate::control::scene::Scene;
use crate::control::words;
use crate::shell::http;

const STEP_MS: u32 = 80;
/// The browser throttles a hidden page. This keeps the replay from jumping ahead meanwhile.
const LONGEST_STEP: Seconds = Seconds(1.0);

#[derive(Clone, Copy)]
pub struct Player {
    pub scene: Scene,
    /// The time shown, or about to be.
    pub cursor: RwSignal<Timestamp>,
    pub is_playing: RwSignal<bool>,
    /// Seconds of the journal for each real one.
    pub pace: Signal<f64>,
    /// Playing skips these.
    pub gaps: Memo<Vec<Gap>>,
    /// Playing stops here.
    pub end: Signal<Timestamp>,
    pub problem: RwSignal<Option<String>>,
    /// Of the yard that is shown.
    pub yard_version: RwSignal<String>,
}

/// The part of the journal that has been fetched.
#[derive(Default)]
struct LoadedExcerpt {
    played_to: Timestamp,
    ends_at: Timestamp,
    events: VecDeque<(Timestamp, Event)>,
}

impl Player {
    /// Keeps the scene at the cursor, and moves the cursor while playing. It never returns.
    pub async fn run(self) {
        let (mut loaded, mut wall_ms) = (LoadedExcerpt::default(), js_sys::Date::now());
        let mut shown = (Timestamp::default(), 0.0);
        loop {
            let elapsed = Seconds((js_sys::Date::now() - wall_ms) / 1000.0)
                .clamp(Seconds::ZERO, LONGEST_STEP);
            wall_ms = js_sys::Date::now();
            let is_seek = self.cursor.get_untracked() != shown.0;
            if !is_seek {
                self.advance(elapsed);
            }
            let pace = if self.is_playing.get_untracked() {
                self.pace.get_untracked()
            } else {
                0.0
            };
            let wanted = (self.cursor.get_untracked(), pace);
            if wanted != shown && wanted.0 != Timestamp::default() {
                shown = wanted;
                let problem = self.seek(&mut loaded, wanted.0).await.err();
                if problem.is_some() {
                    self.is_playing.set(false);
                }
                self.problem.set(problem);
                self.scene.refresh(pace, is_seek || pace == 0.0);
            }
            TimeoutFuture::new(STEP_MS).await;
        }
    }

    pub fn gap_at(self, time: Timestamp) -> Option<Gap> {
        self.gaps
            .read()
            .iter()
            .find(|gap| gap.from < time && time < gap.to)
            .copied()
    }

    fn advance(self, elapsed: Seconds) {
        if self.is_playing.get_untracked() {
            let (next, end) = (
                self.cursor.get_untracked() + elapsed * self.pace.get_untracked(),
                self.end.get_untracked(),
            );
            let next = untrack(|| self.gap_at(next)).map_or(next, |gap| gap.to);
            self.cursor.set(next.min(end));
            if next >= end {
                self.is_playing.set(false);
            }
        }
    }

    async fn seek(self, loaded: &mut LoadedExcerpt, time: Timestamp) -> Result<(), String> {
        if !(loaded.played_to..loaded.ends_at).contains(&time) {
            self.load(loaded, time).await?;
        }
        self.scene.update_engine(|engine| {
            while let Some((at, event)) = loaded.events.pop_front_if(|(at, _)| *at <= time) {
                // An event that the gateway refused at the time is refused here too.
                engine.handle(event, at).ok();
            }
            engine.tick(time.min(loaded.ends_at));
        });
        loaded.played_to = time;
        let alerts = self
            .scene
            .peek(|engine| engine.alerts().into_iter().cloned().collect());
        self.scene.alerts.set(alerts.unwrap_or_default());
        Ok(())
    }

    async fn load(self, loaded: &mut LoadedExcerpt, time: Timestamp) -> Result<(), String> {
        let excerpt =
            http::get::<Excerpt>(&format!("/api/journal/replay?at={}", time.millis())).await;
        let Excerpt {
            yard_version,
            to,
            snapshot,
            events,
            ..
        } = excerpt.map_err(|error| error.to_string())?;
        let yard = match self
            .scene
            .yard
            .get_untracked()
            .filter(|_| self.yard_version.get_untracked() == yard_version)
        {
            Some(yard) => yard,
            None => {
                let file = http::get(&format!("/api/yards/{yard_version}"))
                    .await
                    .map_err(|error| error.to_string())?;
                Arc::new(Yard::new(file).map_err(|invalid| words::invalid_yard(&invalid))?)
            }
        };
        let mut engine = Engine::new(yard);
        engine
            .restore(snapshot)
            .map_err(|error| error.to_string())?;
        self.scene.set_engine(engine);
        self.yard_version.set(yard_version);
        (loaded.ends_at, loaded.events) = (to, events.into());
        Ok(())
    }
}
