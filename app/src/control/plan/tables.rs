use leptos::prelude::*;
use yardwatch_core::language::messages::plan::*;
use yardwatch_core::plan::api::{Command, Sheet};
use yardwatch_core::plan::{Board, BoardMove, Heat, LocoStatus, Reason, Service};
use yardwatch_core::units::Seconds;

use super::state::PlanState;
use crate::control::ui::{Row, ScrollArea, Section, Table, Tone, text};
use crate::control::words::{self, LOCO, STATE, TORPEDO};
use crate::shell::Translate;

/// A shorter delay is not shown.
const LATE: Seconds = Seconds(60.0);

fn minutes(time: Seconds) -> String {
    MINUTES.with(&[("n", &((time.0 / 60.0).round() as i64))])
}

/// The locomotive's present or next move.
fn next_move<'a>(board: &'a Board, loco: &str) -> Option<(&'a LocoStatus, &'a BoardMove)> {
    let status = board
        .locos
        .iter()
        .find(|status| status.loco.as_str() == loco)?;
    Some((
        status,
        board
            .moves
            .iter()
            .find(|it| it.loco == status.loco && !it.has_ended)?,
    ))
}

#[component]
pub fn Locos(plan: PlanState) -> impl IntoView {
    let row = move |board: &Board, status: &LocoStatus| {
        let (state, tone) = match (status.service, &status.waits_for) {
            _ if plan.overview.read().is_draft => (STANDING.get().into(), Tone::Normal),
            (Service::Failed, _) => (FAILED.get().into(), Tone::Fault),
            (Service::Withdrawn, _) => (WITHDRAWN.get().into(), Tone::Normal),
            (_, Some(Reason::Position)) => (UNSEEN.get().into(), Tone::Fault),
            (_, Some(Reason::Closure(zone))) => (
                FOR_TRACK.with(&[("zone", &words::track(zone))]),
                Tone::Advisory,
            ),
            (_, Some(Reason::Loco(loco))) => (FOR_LOCO.with(&[("loco", loco)]), Tone::Normal),
            _ if status.is_running => (RUNNING.get().into(), Tone::Normal),
            _ => (STANDING.get().into(), Tone::Normal),
        };
        let next = next_move(board, status.loco.as_str())
            .map(|(_, it)| format!("{} → {}", it.from, it.to));
        let late = (status.late_s >= LATE).then(|| minutes(status.late_s));
        let needs_confirming =
            status.waits_for == Some(Reason::Position) || (status.is_running && late.is_some());
        let cells = vec![
            status.loco.to_string(),
            text::or_dash(next),
            state,
            text::or_dash(late),
        ];
        Row {
            tone,
            hides_button: !(needs_confirming && plan.can_amend()),
            ..Row::new(status.loco.to_string(), cells)
        }
    };
    let rows =
        move || plan.board(|board| Vec::from_iter(board.locos.iter().map(|it| row(board, it))));
    let show = move |loco: String| {
        plan.chosen
            .set(plan.board(|board| Some(next_move(board, &loco)?.1.clone())))
    };
    let confirm = move |loco: String| {
        let asked = plan.board(|board| {
            let (status, it) = next_move(board, &loco)?;
            let place = if status.is_running { &it.to } else { &it.from };
            Some((
                ARRIVAL_QUESTION.with(&[("loco", &loco), ("place", place)]),
                status.loco.clone(),
            ))
        });
        if let Some((question, loco)) = asked {
            let command = Command::ConfirmArrival { loco };
            plan.control
                .confirm(question, IS_THERE, move || plan.command(&command));
        }
    };
    view! {
        <Section title=LOCOS>
            <Table columns=[LOCO, MOVE, STATE, BEHIND] rows on_open=show button=IS_THERE on_button=confirm />
        </Section>
    }
}

#[component]
pub fn Heats(plan: PlanState) -> impl IntoView {
    let cooled = |time, loss: f64| format!("{}, −{}\u{a0}°C", minutes(time), loss.round() as i64);
    let row = move |heat: &Heat| {
        let so_far =
            (heat.since_tap_s > Seconds::ZERO).then(|| cooled(heat.since_tap_s, heat.loss_c));
        let total = cooled(heat.total_s, heat.total_loss_c);
        let (torpedo, converter) = (heat.torpedo.clone(), heat.converter.clone());
        Row::new(heat.tap, [torpedo, converter, text::or_dash(so_far), total])
    };
    let is_hot = |heat: &&Heat| heat.since_tap_s < heat.total_s;
    let rows = move || plan.board(|it| Vec::from_iter(it.heats.iter().filter(is_hot).map(row)));
    view! {
        <Section title=HEAT>
            <ScrollArea class="plan-rows">
                <Table columns=[TORPEDO, CONVERTER, SO_FAR, AT_CONVERTER] rows />
            </ScrollArea>
        </Section>
    }
}

#[component]
pub fn Comparison(plan: PlanState) -> impl IntoView {
    let rows = |sheet: &Sheet| {
        let (totals, greedy, lower_bound) = (&sheet.totals, &sheet.greedy, &sheet.lower_bound);
        let figures = [
            (
                TRAVEL,
                totals.travel(),
                greedy.travel(),
                Some(lower_bound.travel_s),
            ),
            (LIGHT, totals.empty_travel_s, greedy.empty_travel_s, None),
            (
                HEAT,
                totals.hot_metal_s,
                greedy.hot_metal_s,
                Some(lower_bound.hot_metal_s),
            ),
            (TAP_DELAY, totals.tap_delay_s, greedy.tap_delay_s, None),
        ];
        let rows = figures.into_iter().map(|(name, ours, greedy, bound)| {
            let change =
                (greedy >= LATE).then(|| text::percent(ours / greedy - 1.0).replace('-', "−"));
            let (change, bound) = (text::or_dash(change), text::or_dash(bound.map(minutes)));
            let name = name.get().to_owned();
            Row::new(
                name.clone(),
                [name, minutes(ours), minutes(greedy), change, bound],
            )
        });
        rows.collect::<Vec<_>>()
    };
    view! {
        <Section title=COMPARED>
            <Table columns=[FIGURE, PLAN, GREEDY, CHANGE, BOUND] rows=move || plan.sheet(rows) />
        </Section>
    }
}
