//! The whole fleet as it was, from the journal.

mod player;

use leptos::prelude::*;
use leptos::task::spawn_local_scoped_with_cancellation;
use leptos_router::hooks::use_location;
use yardwatch_core::language::messages::period::SHOW;
use yardwatch_core::language::messages::replay::*;
use yardwatch_core::protocol::journal::Extent;
use yardwatch_core::report::Episode;
use yardwatch_core::train::LocoId;
use yardwatch_core::units::{Seconds, Timestamp};

use self::player::Player;
use super::context::{ControlContext, on_fetched};
use super::period::{Period, PeriodFields};
use super::scene::{self, AlertList, SceneMap};
use super::ui::chart::Mark;
use super::ui::{
    Button, DownloadLink, FieldValue, Form, Row, ScrollArea, Section, Select, Table, text,
};
use super::words::{self, ALERT, TIME};
use crate::shell::Translate;

/// A replay of an alert starts this long before it.
const LEAD_TIME: Seconds = Seconds(30.0);
/// The scrubber reaches this far to each side, until another period is chosen.
const HALF_PERIOD: Seconds = Seconds(300.0);
const SPEEDS: [&str; 7] = ["0.5", "1", "2", "5", "10", "30", "60"];

/// Reads what follows the `#` of an address that [`ControlContext::replay`] made.
fn parse_hash(hash: &str) -> Option<(Timestamp, Option<LocoId>)> {
    let (millis, loco) = hash.trim_start_matches('#').split_once('/')?;
    let loco = js_sys::decode_uri_component(loco)
        .ok()
        .and_then(|loco| String::from(loco).parse().ok());
    Some((Timestamp::from_millis(millis.parse().ok()?), loco))
}

#[derive(Clone, Copy)]
struct Replay {
    player: Player,
    /// The default until the journal's extent is known.
    period: RwSignal<Period>,
    /// Those raised in the period.
    episodes: Memo<Vec<Episode>>,
}

impl Replay {
    /// With no target it shows the journal's last minutes, paused.
    fn open(self, extent: Extent, target: Option<(Timestamp, Option<LocoId>)>) {
        let middle = target.as_ref().map_or(extent.last, |(time, _)| *time);
        let from = (middle - HALF_PERIOD).max(extent.first);
        let to = (middle + HALF_PERIOD).min(extent.last).max(from);
        self.set_period(Period { from, to });
        if let Some((time, loco)) = target {
            self.play_before(time, loco);
        }
    }

    fn set_period(self, period: Period) {
        self.period.set(period);
        self.player.cursor.set(period.from);
    }

    fn play_before(self, time: Timestamp, followed: Option<LocoId>) {
        let start = (time - LEAD_TIME).max(self.period.get_untracked().from);
        self.player.cursor.set(start);
        self.player.is_playing.set(true);
        if let Some(loco) = followed {
            self.player.scene.follow(loco);
        }
    }
}

#[component]
pub fn ReplayTab() -> impl IntoView {
    let control = ControlContext::expect();
    let speed = RwSignal::new("1".to_owned());
    let period = RwSignal::new(Period::default());
    let player = Player {
        scene: scene::new(),
        cursor: RwSignal::default(),
        is_playing: RwSignal::new(false),
        pace: Signal::derive(move || speed.number().unwrap_or(1.0)),
        end: Signal::derive(move || period.get().to),
        problem: RwSignal::default(),
        yard_version: RwSignal::default(),
    };
    // The task keeps its owner alive. With the tab's own owner, the tab would never be cleaned up.
    Owner::new().with(|| spawn_local_scoped_with_cancellation(player.run()));
    let episodes = control.resource(move || {
        let period = period.get();
        (period != Period::default()).then(|| format!("/api/journal/alerts?{}", period.query()))
    });
    let replay = Replay {
        player,
        period,
        episodes: Memo::new(move |_| episodes.get().flatten().unwrap_or_default()),
    };
    let hash = use_location().hash;
    let extent = control.resource(move || {
        hash.track();
        "/api/journal".to_owned()
    });
    on_fetched(extent, move |it| replay.open(it, parse_hash(&hash.get())));
    view! {
        <div class="beside">
            <div class="replay">
                <SceneMap scene=player.scene />
                <PlaybackControls replay speed />
            </div>
            <ScrollArea class="panel">
                <AlertList title=ALERTS_THEN scene=player.scene />
                <PeriodForm replay />
                <EpisodeList replay />
            </ScrollArea>
        </div>
    }
    .into_any()
}

#[component]
fn PlaybackControls(replay: Replay, speed: RwSignal<String>) -> impl IntoView {
    let Replay { player, period, .. } = replay;
    let (cursor, is_playing) = (player.cursor, player.is_playing);
    let label = move || if is_playing.get() { PAUSE } else { PLAY };
    let toggle = move || {
        if cursor.get() >= period.get().to {
            cursor.set(period.get().from);
        }
        is_playing.set(!is_playing.get());
    };
    let scrub = move |event| {
        cursor.set(period.get().from + Seconds(event_target_value(&event).parse().unwrap_or(0.0)))
    };
    let marks = move || {
        let Period { from, to } = period.get();
        let mark = |episode: &Episode| {
            let share = (episode.raised - from) / (to - from);
            view! { <Mark class="mark" share tone=episode.level.into() /> }
        };
        replay.episodes.read().iter().map(mark).collect_view()
    };
    view! {
        <div class="transport">
            <Button variant="primary" label on_press=toggle />
            <div class="scrubber">
                <p class="shown">{move || NOT_LIVE.with(&[("time", &text::date_and_time(cursor.get()))])}</p>
                <p class="error">{player.problem}</p>
                <div class="marks">{marks}</div>
                <input
                    type="range"
                    aria-label=POSITION.text()
                    aria-valuetext=move || text::clock(cursor.get())
                    max=move || (period.get().to - period.get().from).0.floor().to_string()
                    prop:value=move || (cursor.get() - period.get().from).0.floor().to_string()
                    on:input=scrub
                />
            </div>
            <Select label=SPEED value=speed options=SPEEDS.map(String::from).to_vec() unit="×" />
        </div>
    }
    .into_any()
}

#[component]
fn PeriodForm(replay: Replay) -> impl IntoView {
    let Replay { player, period, .. } = replay;
    let [from, to] = [(); 2].map(|()| RwSignal::new(String::new()));
    Effect::new(move || {
        from.set(text::to_input(period.get().from));
        to.set(text::to_input(period.get().to));
    });
    let show = move || {
        if let Some(period) = Period::between(from, to) {
            replay.set_period(period);
        }
    };
    let log = move || format!("/api/journal/log?{}", period.get().query());
    let yard = move || format!("/api/yards/{}/yard.toml", player.yard_version.get());
    view! {
        <Section title=SPAN>
            <Form submit=SHOW on_submit=show><PeriodFields from to /></Form>
            <div class="toolbar">
                <DownloadLink label=EXPORT href=log />
                <DownloadLink label=EXPORT_YARD href=yard />
            </div>
        </Section>
    }
}

#[component]
fn EpisodeList(replay: Replay) -> impl IntoView {
    let row = |(index, episode): (usize, &Episode)| {
        let subject = words::subject(&episode.loco, episode.kind, episode.other.as_ref());
        Row {
            tone: episode.level.into(),
            ..Row::new(index, [subject, text::clock(episode.raised)])
        }
    };
    let rows = move || Vec::from_iter(replay.episodes.read().iter().enumerate().map(row));
    let jump = move |index: usize| {
        if let Some(episode) = replay.episodes.get_untracked().into_iter().nth(index) {
            replay.play_before(episode.raised, Some(episode.loco));
        }
    };
    view! { <Section title=ALERTS_IN_SPAN><Table columns=[ALERT, TIME] rows on_open=jump /></Section> }
}
