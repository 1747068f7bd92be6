//! The whole fleet as it was, from the journal.

mod player;

use gloo::net::http::Method;
use leptos::prelude::*;
use leptos::task::spawn_local_scoped_with_cancellation;
use leptos_router::hooks::use_location;
use yardwatch_core::language::messages::frame::LOADING;
use yardwatch_core::language::messages::period::SHOW;
use yardwatch_core::language::messages::replay::*;
use yardwatch_core::protocol::journal::{Extent, Gap};
use yardwatch_core::report::EpisodeRecord;
use yardwatch_core::train::LocoId;
use yardwatch_core::units::{Seconds, Timestamp};

use self::player::Player;
use super::context::{ControlContext, address, parse_hash};
use super::download::DownloadLink;
use super::fetch::{Fetched, Loaded, fetch};
use super::live_map::report_address;
use super::outcomes::Intent;
use super::period::{Period, PeriodFields};
use super::scene::{self, AlertList, SceneMap};
use super::ui::chart::Mark;
use super::ui::{Button, FieldValue, Form, Row, ScrollArea, Section, Select, Table, text};
use super::words::{self, ALERT, TIME};
use crate::shell::Translate;

/// A replay of an alert starts this long before it.
const LEAD_TIME: Seconds = Seconds(30.0);
/// The scrubber reaches this far to each side, until another period is chosen.
const HALF_PERIOD: Seconds = Seconds(300.0);
const SPEEDS: [&str; 7] = ["0.5", "1", "2", "5", "10", "30", "60"];

#[derive(Clone, Copy)]
struct Replay {
    player: Player,
    /// The default until the journal's extent is known.
    period: RwSignal<Period>,
    /// Those raised in the period.
    episodes: Fetched<Vec<EpisodeRecord>>,
    /// Why the period that was asked for is not shown.
    refusal: RwSignal<Option<String>>,
}

impl Replay {
    /// With no target it shows the journal's last minutes, paused.
    fn open(self, extent: Extent, target: Option<(Timestamp, Option<LocoId>)>) {
        let middle = target.as_ref().map_or(extent.last, |(time, _)| *time);
        let half = if (extent.first..=extent.last).contains(&middle) {
            HALF_PERIOD
        } else {
            Seconds::ZERO
        };
        self.set_period(
            Ok(Period {
                from: middle - half,
                to: middle + half,
            }),
            extent,
        );
        if let Some((time, loco)) = target.filter(|_| self.refusal.read_untracked().is_none()) {
            self.play_before(time, loco);
        }
    }

    /// Only the part that the journal has is shown.
    fn set_period(self, asked: Result<Period, String>, Extent { first, last }: Extent) {
        let within = asked.and_then(|Period { from, to }| {
            let (from, to) = (from.max(first), to.min(last));
            let [first, last] = [first, last].map(text::date_and_time);
            (from <= to)
                .then_some(Period { from, to })
                .ok_or_else(|| OUTSIDE.with(&[("first", &first), ("last", &last)]))
        });
        self.player.is_playing.set(false);
        if let Ok(period) = within {
            self.period.set(period);
            self.player.cursor.set(period.from);
        }
        self.refusal.set(within.err());
    }

    /// Why the map must not be taken for the time on the scrubber.
    fn obstacle(self) -> Option<String> {
        let gap = || {
            let Gap { from, to } = self.player.gap_at(self.player.cursor.get())?;
            Some(GAP.with(&[
                ("from", &text::date_and_time(from)),
                ("to", &text::date_and_time(to)),
            ]))
        };
        self.refusal
            .get()
            .or_else(|| self.player.problem.get())
            .or_else(gap)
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
    let speed = RwSignal::new("1".to_owned());
    let period = RwSignal::new(Period::default());
    let path = move |list| {
        let period = period.get();
        (period != Period::default()).then(|| format!("/api/journal/{list}?{}", period.query()))
    };
    let gaps = fetch(move || path("gaps"));
    let player = Player {
        gaps: Memo::new(move |_| gaps.get().unwrap_or_default()),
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
    let replay = Replay {
        player,
        period,
        episodes: fetch(move || path("alerts")),
        refusal: RwSignal::default(),
    };
    let hash = use_location().hash;
    let extent = fetch(move || {
        hash.track();
        "/api/journal".to_owned()
    });
    extent.on_answer(move |it| replay.open(it, parse_hash(&hash.get())));
    let obstacle = Memo::new(move |_| {
        let failure = extent
            .status()
            .and_then(Result::err)
            .or(gaps.status().and_then(Result::err));
        let is_loading = extent.status().is_none()
            || gaps.status().is_none()
            || player.scene.yard.read().is_none();
        (failure
            .map(|it| it.to_string())
            .or_else(|| replay.obstacle()))
        .or(is_loading.then(|| LOADING.get().into()))
    });
    view! {
        <div class="beside">
            <div class="replay">
                <SceneMap scene=player.scene />
                <p class="unrecorded" role="status">{obstacle}</p>
                <PlaybackControls replay speed />
            </div>
            <ScrollArea class="panel">
                <div class:unseen=move || obstacle.read().is_some()>
                    <AlertList title=ALERTS_THEN scene=player.scene report=report_address />
                </div>
                <Loaded fetched=extent><PeriodForm replay /></Loaded>
                <Show when=move || replay.refusal.read().is_none()><EpisodeList replay /></Show>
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
        let mark = |episode: EpisodeRecord| {
            let share = (episode.raised - from) / (to - from);
            view! { <Mark class="mark" share tone=episode.level.into() /> }
        };
        let gap = |gap: Gap| {
            let [start, end] =
                [gap.from, gap.to].map(|it| 100.0 * ((it - from) / (to - from)).clamp(0.0, 1.0));
            view! { <i class="gap" style:left=format!("{start}%") style:width=format!("{}%", end - start) /> }
        };
        let episodes = replay.episodes.get().into_iter().flatten();
        (
            player.gaps.get().into_iter().map(gap).collect_view(),
            episodes.map(mark).collect_view(),
        )
    };
    view! {
        <div class="transport">
            <Button variant="primary" label on_press=toggle />
            <div class="scrubber">
                <p class="shown">{move || NOT_LIVE.with(&[("time", &text::date_and_time(cursor.get()))])}</p>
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
            <Select label=SPEED value=speed options=SPEEDS.map(String::from).to_vec() describe=|pace| format!("{pace}×") />
        </div>
    }
    .into_any()
}

#[component]
fn PeriodForm(replay: Replay) -> impl IntoView {
    let Replay { player, period, .. } = replay;
    let control = ControlContext::expect();
    let [from, to] = [(); 2].map(|()| RwSignal::new(String::new()));
    Effect::new(move || {
        from.set(text::to_input(period.get().from));
        to.set(text::to_input(period.get().to));
    });
    let show = move || {
        let (intent, asked) = (
            Intent::new(SHOW, "").done(None),
            Period::between(&from.trimmed(), &to.trimmed()),
        );
        // The journal has grown since the tab was opened.
        control.send(intent, Method::GET, "/api/journal", None, move |extent| {
            replay.set_period(asked, extent)
        });
    };
    let log = move || format!("/api/journal/log?{}", period.get().query());
    let yard = move || format!("/api/yards/{}/yard.toml", player.yard_version.get());
    view! {
        <Section title=SPAN>
            <Form submit=SHOW on_submit=show><PeriodFields from to /></Form>
            <div class="toolbar" hidden=move || replay.refusal.read().is_some()>
                <DownloadLink label=EXPORT href=log />
                <DownloadLink label=EXPORT_YARD href=yard />
            </div>
        </Section>
    }
}

#[component]
fn EpisodeList(replay: Replay) -> impl IntoView {
    let row = |(index, episode): (usize, EpisodeRecord)| {
        let subject = words::alert(&episode.loco, episode.kind, &episode.subject());
        Row {
            report: Some(address("incident", episode.raised, &episode.loco)),
            tone: episode.level.into(),
            ..Row::new(index, [subject, text::clock(episode.raised)])
        }
    };
    let rows = move || {
        Vec::from_iter(
            replay
                .episodes
                .get()
                .into_iter()
                .flatten()
                .enumerate()
                .map(row),
        )
    };
    let jump = move |index: usize| {
        if let Some(episode) = untrack(|| replay.episodes.get())
            .into_iter()
            .flatten()
            .nth(index)
        {
            replay.play_before(episode.raised, Some(episode.loco.clone()));
        }
    };
    view! { <Section title=ALERTS_IN_SPAN><Loaded fetched=replay.episodes><Table columns=[ALERT, TIME] rows on_open=jump /></Loaded></Section> }
}
