//! The whole fleet as it was, from the journal.

mod player;

use leptos::prelude::*;
use leptos::task::spawn_local_scoped_with_cancellation;
use leptos_router::hooks::use_location;
use yardwatch_core::language::messages::period::{FROM, SHOW, TO};
use yardwatch_core::language::messages::replay::*;
use yardwatch_core::protocol::journal::Extent;
use yardwatch_core::report::Episode;
use yardwatch_core::train::LocoId;
use yardwatch_core::units::{Seconds, Timestamp};

use self::player::Player;
use super::context::ControlContext;
use super::scene::{self, SceneMap, alerts};
use super::span::Span;
use super::ui::{self, Field, Form, Row, Table, Tone, text};
use super::words::{self, ALERT, NONE, TIME};
use crate::shell::Translate;

/// A replay of an alert starts this long before it.
const LEAD: Seconds = Seconds(30.0);
/// The scrubber reaches this far to each side, until another span is chosen.
const AROUND: Seconds = Seconds(300.0);
const PACES: [&str; 7] = ["0.5", "1", "2", "5", "10", "30", "60"];

/// Reads what follows the `#` of an address that [`ControlContext::replay`] made.
fn parse(hash: &str) -> Option<(Timestamp, Option<LocoId>)> {
    let (millis, loco) = hash.trim_start_matches('#').split_once('/')?;
    let loco = js_sys::decode_uri_component(loco)
        .ok()
        .and_then(|loco| String::from(loco).parse().ok());
    Some((Timestamp::from_millis(millis.parse().ok()?), loco))
}

#[derive(Clone, Copy)]
struct Replay {
    control: ControlContext,
    player: Player,
    span: RwSignal<Span>,
    /// Those raised in the span.
    episodes: RwSignal<Vec<Episode>>,
}

#[component]
pub fn ReplayTab() -> impl IntoView {
    let control = ControlContext::expect();
    let (pace, span) = (Field::new(SPEED, "1"), RwSignal::new(Span::default()));
    let player = Player {
        scene: scene::new(),
        cursor: RwSignal::default(),
        is_playing: RwSignal::new(false),
        pace: Signal::derive(move || pace.number().unwrap_or(1.0)),
        end: Signal::derive(move || span.get().to),
        problem: RwSignal::default(),
        yard_version: RwSignal::default(),
    };
    let replay = Replay {
        control,
        player,
        span,
        episodes: RwSignal::default(),
    };
    // The task holds its owner, and the router cleans up a tab only when nothing holds the tab's.
    Owner::new().with(|| spawn_local_scoped_with_cancellation(player.run()));
    let hash = use_location().hash;
    Effect::new(move || {
        let target = parse(&hash.get());
        control.get("/api/journal", move |extent| replay.open(extent, target));
    });
    let paces = pace.choice(|| PACES.map(|pace| (pace.into(), format!("{pace}×"))).into());
    let stage = ui::group(
        "replay",
        vec![
            view! { <SceneMap scene=player.scene /> }.into_any(),
            replay.transport(paces),
        ],
    );
    let panel = vec![
        ui::group(
            "alerts",
            vec![ui::section(
                ALERTS_THEN,
                vec![alerts::table(player.scene).view()],
            )],
        ),
        replay.span_form(),
        replay.episode_list(),
    ];
    ui::beside(stage, panel)
}

impl Replay {
    /// With no target it shows the journal's last minutes, paused.
    fn open(self, extent: Extent, target: Option<(Timestamp, Option<LocoId>)>) {
        let middle = target.as_ref().map_or(extent.last, |(time, _)| *time);
        let from = (middle - AROUND).max(extent.first);
        self.choose(Span {
            from,
            to: (middle + AROUND).min(extent.last).max(from),
        });
        if let Some((time, loco)) = target {
            self.player.cursor.set((time - LEAD).max(from));
            self.player.is_playing.set(true);
            loco.into_iter()
                .for_each(|loco| self.player.scene.follow(loco));
        }
    }

    fn choose(self, span: Span) {
        self.span.set(span);
        self.player.cursor.set(span.from);
        self.control.get(
            &format!("/api/journal/alerts?{}", span.query()),
            move |episodes| self.episodes.set(episodes),
        );
    }

    fn transport(self, paces: AnyView) -> AnyView {
        let Player {
            cursor,
            is_playing,
            problem,
            ..
        } = self.player;
        let span = self.span;
        let toggle = move |_| {
            if cursor.get() >= span.get().to {
                cursor.set(span.get().from);
            }
            is_playing.set(!is_playing.get());
        };
        let scrub = move |event| {
            cursor.set(span.get().from + Seconds(event_target_value(&event).parse().unwrap_or(0.0)))
        };
        let marks = move || {
            let Span { from, to } = span.get();
            let mark = |episode: &Episode| {
                ui::chart::part(
                    "mark",
                    (episode.raised - from) / (to - from),
                    Tone::from(episode.level),
                )
            };
            ui::group("marks", self.episodes.read().iter().map(mark).collect())
        };
        view! {
            <div class="transport">
                <button type="button" class="button primary" on:click=toggle>
                    {move || if is_playing.get() { PAUSE } else { PLAY }.get()}
                </button>
                <div class="scrubber">
                    {ui::paragraph("shown", move || NOT_LIVE.with(&[("time", &text::date_and_time(cursor.get()))]))}
                    {ui::paragraph("error", move || problem.get().unwrap_or_default())}
                    {ui::dynamic(marks)}
                    <input
                        type="range"
                        aria-label=POSITION.text()
                        aria-valuetext=move || text::clock(cursor.get())
                        max=move || (span.get().to - span.get().from).0.floor().to_string()
                        prop:value=move || (cursor.get() - span.get().from).0.floor().to_string()
                        on:input=scrub
                    />
                </div>
                {paces}
            </div>
        }
        .into_any()
    }

    fn span_form(self) -> AnyView {
        let (from, to) = (Field::new(FROM, ""), Field::new(TO, ""));
        Effect::new(move || {
            from.value.set(text::to_input(self.span.get().from));
            to.value.set(text::to_input(self.span.get().to));
        });
        let show = move || {
            Span::between(from, to)
                .into_iter()
                .for_each(|span| self.choose(span))
        };
        let downloads = vec![
            ui::download(EXPORT, move || {
                format!("/api/journal/log?{}", self.span.get().query())
            }),
            ui::download(EXPORT_YARD, move || {
                format!("/api/yards/{}/yard.toml", self.player.yard_version.get())
            }),
        ];
        let form =
            Form::inline(vec![from.date_and_time(), to.date_and_time()], SHOW).on_submit(show);
        ui::section(SPAN, vec![form, ui::group("toolbar", downloads)])
    }

    fn episode_list(self) -> AnyView {
        let row = |(index, episode): (usize, &Episode)| Row {
            tone: episode.level.into(),
            ..Row::new(
                index,
                vec![
                    words::subject(&episode.loco, episode.kind, episode.other.as_ref()),
                    text::clock(episode.raised),
                ],
            )
        };
        let jump = move |index: String| {
            if let Some(episode) = index
                .parse()
                .ok()
                .and_then(|index: usize| self.episodes.read_untracked().get(index).cloned())
            {
                self.player
                    .cursor
                    .set((episode.raised - LEAD).max(self.span.get_untracked().from));
                self.player.is_playing.set(true);
                self.player.scene.follow(episode.loco);
            }
        };
        let table = Table::new(&[ALERT, TIME], NONE, move || {
            self.episodes.read().iter().enumerate().map(row).collect()
        });
        ui::section(ALERTS_IN_SPAN, vec![table.on_open(jump).view()])
    }
}
