//! The transfers: orders in, a draft to look over, and the plan in force as it goes.

mod charts;
mod orders;
mod tables;

use gloo::timers::callback::Interval;
use leptos::prelude::*;
use yardwatch_core::language::messages::plan::*;
use yardwatch_core::plan::api::{Command, Overview, Sheet};
use yardwatch_core::plan::{Board, BoardMove, Cause};

use super::Room;
use super::map::{Depth, Ink, Map};
use super::tabs::Tab;
use super::ui::{self, text};
use crate::shell::{Icon, Translate};

const POLL_MS: u32 = 2000;
const TORPEDO: Icon =
    Icon("M2 12l4-4h12l4 4-4 4H6zM10 8V5h4v3M6 19h.01M9 19h.01M15 19h.01M18 19h.01");

pub const TAB: Tab = Tab::new("plan", TITLE, TORPEDO, view);

/// What the parts of the tab share.
#[derive(Clone, Copy)]
struct Desk {
    room: Room,
    overview: RwSignal<Overview>,
    chosen: RwSignal<Option<BoardMove>>,
}

impl Desk {
    fn sheet<T: Default>(self, read: impl FnOnce(&Sheet) -> T) -> T {
        self.overview
            .read()
            .sheet
            .as_ref()
            .map(read)
            .unwrap_or_default()
    }

    fn board<T: Default>(self, read: impl FnOnce(&Board) -> T) -> T {
        self.sheet(|sheet| read(&sheet.board))
    }

    fn may_steer(self) -> bool {
        let overview = self.overview.read();
        self.room.supervises && overview.has_released && !overview.is_draft
    }

    fn show(self) -> impl FnOnce(Overview) {
        move |overview| self.overview.set(overview)
    }

    fn command(self, command: &Command) {
        self.room.post("/api/plan/commands", command, self.show());
    }
}

fn view(room: Room) -> AnyView {
    let desk = Desk {
        room,
        overview: RwSignal::default(),
        chosen: RwSignal::default(),
    };
    room.get("/api/plan", desk.show());
    StoredValue::new_local(Interval::new(POLL_MS, move || {
        if room.is_linked.get_untracked() {
            room.get("/api/plan", desk.show());
        }
    }));
    let plan = move || {
        let cards = vec![
            route(desk),
            tables::locos(desk),
            tables::heats(desk),
            tables::comparison(desk),
        ];
        ui::group(
            "plan",
            vec![charts::view(desk), ui::group("plan-cards", cards)],
        )
    };
    let mut parts = vec![status(desk), ui::when(move || desk.sheet(|_| true), plan)];
    if room.supervises {
        parts.push(ui::when(
            move || desk.may_steer(),
            move || orders::changes(desk),
        ));
        parts.push(orders::editor(desk));
    }
    ui::page(vec![ui::group("plan", parts)])
}

fn status(desk: Desk) -> AnyView {
    let words = move || match (desk.overview.read().progress, desk.overview.read().is_draft) {
        (Some(done), _) => PLANNING.with(&[("done", &text::percent(done))]),
        (None, true) => DRAFT.get().into(),
        (None, false) => desk
            .board(|board| Some(in_force(board)))
            .unwrap_or(NO_PLAN.get().into()),
    };
    let trouble =
        move || desk.board(|board| Some(TROUBLE.with(&[("why", board.trouble.as_ref()?)])));
    let for_draft = move || {
        let release = ui::button("button primary", RELEASE, move || {
            desk.command(&Command::Release)
        });
        let discard = ui::button("button", DISCARD, move || desk.command(&Command::Discard));
        ui::group("plan-status", vec![release, discard])
    };
    let end = move || {
        desk.room.confirm(END_QUESTION.get().into(), END, move || {
            desk.command(&Command::End)
        })
    };
    let supervises = desk.room.supervises;
    let parts = vec![
        ui::paragraph("state", words),
        ui::when(
            move || supervises && desk.overview.read().is_draft,
            for_draft,
        ),
        ui::when(
            move || supervises && desk.overview.read().has_released,
            move || ui::button("button", END, end),
        ),
        ui::paragraph("trouble", move || trouble().unwrap_or_default()),
    ];
    ui::group("plan-status", parts)
}

fn in_force(board: &Board) -> String {
    let revised = board.cause.map(|cause| {
        let cause = match cause {
            Cause::Late => LATE,
            Cause::Locomotive => LOCOMOTIVE,
            Cause::Track => TRACK,
            Cause::Tap => TAP,
        };
        let revised = REVISED.with(&[("n", &board.revision), ("cause", &cause.get())]);
        format!(" {revised}")
    });
    IN_FORCE.with(&[("time", &text::clock(board.start))]) + &revised.unwrap_or_default()
}

fn route(desk: Desk) -> AnyView {
    let map = Map::new(desk.room.live.yard.into());
    map.layer(Depth::OverTrains, move |pen| {
        let chosen = desk.chosen.read_untracked();
        let zones = chosen.iter().flat_map(|it| &it.route);
        let headings = zones.map(|zone| yardwatch_core::yard::Heading::forward(*zone));
        let headings = headings.filter(|heading| pen.yard.has_heading(*heading));
        let spans = headings.map(|it| pen.yard.span(it, Default::default(), pen.yard.length(it)));
        pen.spans(spans, Ink::Selected, 4.0);
    });
    let caption = move || {
        desk.chosen
            .read()
            .as_ref()
            .map_or(PICK.get().into(), charts::describe)
    };
    ui::section(
        ROUTE,
        vec![ui::paragraph("hint", caption), map.view(Vec::new())],
    )
}
