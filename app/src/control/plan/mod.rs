//! The transfers: orders in, a draft to look over, and the plan in force as it goes.

mod charts;
mod orders;
mod state;
mod tables;

use gloo::timers::callback::Interval;
use leptos::prelude::*;
use yardwatch_core::language::messages::plan::*;
use yardwatch_core::plan::api::Command;
use yardwatch_core::plan::{Board, Cause};

use self::state::PlanState;
use super::context::ControlContext;
use super::map::{Colour, Depth, Map};
use super::ui::{self, text};
use crate::shell::Translate;

const POLL_MS: u32 = 2000;
#[component]
pub fn PlanTab() -> impl IntoView {
    let control = ControlContext::expect();
    let tab = PlanState {
        control,
        overview: RwSignal::default(),
        chosen: RwSignal::default(),
    };
    control.get("/api/plan", tab.show());
    StoredValue::new_local(Interval::new(POLL_MS, move || {
        if control.is_linked.get_untracked() {
            control.get("/api/plan", tab.show());
        }
    }));
    let plan = move || {
        let cards = vec![
            route(tab),
            tables::locos(tab),
            tables::heats(tab),
            tables::comparison(tab),
        ];
        ui::group(
            "plan",
            vec![charts::view(tab), ui::group("plan-cards", cards)],
        )
    };
    let mut parts = vec![status(tab), ui::when(move || tab.sheet(|_| true), plan)];
    if control.supervises {
        parts.push(ui::when(
            move || tab.may_steer(),
            move || orders::changes(tab),
        ));
        parts.push(orders::editor(tab));
    }
    ui::page(vec![ui::group("plan", parts)])
}

fn status(tab: PlanState) -> AnyView {
    let words = move || match (tab.overview.read().progress, tab.overview.read().is_draft) {
        (Some(done), _) => PLANNING.with(&[("done", &text::percent(done))]),
        (None, true) => DRAFT.get().into(),
        (None, false) => tab
            .board(|board| Some(in_force(board)))
            .unwrap_or(NO_PLAN.get().into()),
    };
    let trouble =
        move || tab.board(|board| Some(TROUBLE.with(&[("why", board.trouble.as_ref()?)])));
    let for_draft = move || {
        let release = ui::button("button primary", RELEASE, move || {
            tab.command(&Command::Release)
        });
        let discard = ui::button("button", DISCARD, move || tab.command(&Command::Discard));
        ui::group("plan-status", vec![release, discard])
    };
    let end = move || {
        tab.control
            .confirm(END_QUESTION.get().into(), END, move || {
                tab.command(&Command::End)
            })
    };
    let supervises = tab.control.supervises;
    let parts = vec![
        ui::paragraph("state", words),
        ui::when(
            move || supervises && tab.overview.read().is_draft,
            for_draft,
        ),
        ui::when(
            move || supervises && tab.overview.read().has_released,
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

fn route(tab: PlanState) -> AnyView {
    let map = Map::new(tab.control.live.yard.into());
    map.layer(Depth::OverTrains, move |canvas| {
        let chosen = tab.chosen.read_untracked();
        let zones = chosen.iter().flat_map(|it| &it.route);
        let headings = zones.map(|zone| yardwatch_core::yard::Heading::forward(*zone));
        let headings = headings.filter(|heading| canvas.yard.has_heading(*heading));
        let spans = headings.map(|it| {
            canvas
                .yard
                .span(it, Default::default(), canvas.yard.length(it))
        });
        canvas.spans(spans, Colour::Selected, 4.0);
    });
    let caption = move || {
        tab.chosen
            .read()
            .as_ref()
            .map_or(PICK.get().into(), charts::describe)
    };
    ui::section(
        ROUTE,
        vec![ui::paragraph("hint", caption), map.view(Vec::new())],
    )
}
