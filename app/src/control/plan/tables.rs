use leptos::prelude::*;
use yardwatch_core::language::messages::plan::*;
use yardwatch_core::plan::api::{Command, Sheet};
use yardwatch_core::plan::{
    Board, BoardMove, Heat, Hold, LocoStatus, PlantStatus, Reason, Service,
};
use yardwatch_core::units::Seconds;

use super::state::PlanState;
use crate::control::ui::{
    Choice, FieldValue, Form, Options, Row, ScrollArea, Section, Select, Table, Tone, text,
};
use crate::control::words::{self, LOCO, STATE, TORPEDO};
use crate::shell::Translate;

const SERVICES: Options<Service> = &[
    (Service::Failed, "failed", FAILED),
    (Service::Withdrawn, "withdrawn", WITHDRAWN),
    (Service::Working, "working", WORKING),
];
/// A shorter delay is not shown.
pub const LATE: Seconds = Seconds(60.0);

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
            _ if plan.shows_draft() => (STANDING.get().into(), Tone::Normal),
            _ if status.hold == Some(Hold::Declined) => (HAS_DECLINED.get().into(), Tone::Fault),
            (Service::Failed, _) => (FAILED.get().into(), Tone::Fault),
            (Service::Withdrawn, _) => (WITHDRAWN.get().into(), Tone::Normal),
            (_, Some(Reason::Position)) => (UNSEEN.get().into(), Tone::Fault),
            (_, Some(Reason::Closure(zone))) => (
                FOR_TRACK.with(&[("zone", &words::track(zone))]),
                Tone::Advisory,
            ),
            _ if status.hold == Some(Hold::Stop) => (IS_STOPPED.get().into(), Tone::Advisory),
            _ if status.hold == Some(Hold::Release) => (AWAITS_RELEASE.get().into(), Tone::Normal),
            (_, Some(Reason::Loco(loco))) => (FOR_LOCO.with(&[("loco", loco)]), Tone::Normal),
            _ if status.is_running => (RUNNING.get().into(), Tone::Normal),
            _ => (STANDING.get().into(), Tone::Normal),
        };
        let next = next_move(board, status.loco.as_str())
            .map(|(_, it)| format!("{} → {}", it.from, it.to));
        let late = (status.late_s >= LATE).then(|| minutes(status.late_s));
        let needs_confirming = status.waits_for == Some(Reason::Position)
            || status.bound_for.is_some()
            || (status.is_running && late.is_some());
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
            let status = board.locos.iter().find(|it| it.loco.as_str() == loco)?;
            let planned = next_move(board, &loco)
                .map(|(_, it)| if status.is_running { &it.to } else { &it.from });
            let place = planned.or(status.bound_for.as_ref())?;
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
            {plan.can_amend().then(|| view! { <ServiceForm plan /> })}
        </Section>
    }
}

#[component]
fn ServiceForm(plan: PlanState) -> impl IntoView {
    let locos = untrack(|| plan.locos());
    let (loco, service) = (
        RwSignal::new(locos.first().cloned().unwrap_or_default()),
        RwSignal::new(Service::Failed),
    );
    let set = move || {
        if let Ok(loco) = loco.trimmed().parse() {
            let service = service.get_untracked();
            plan.command(&Command::SetService { loco, service });
        }
    };
    view! {
        <Form submit=SET on_submit=set>
            <Select label=LOCO value=loco options=locos />
            <Choice label=STATE value=service options=SERVICES />
        </Form>
    }
}

#[component]
pub fn Plants(plan: PlanState) -> impl IntoView {
    let row = move |it: &PlantStatus| {
        let now = plan.board(|board| board.start + board.now_s);
        let state = it.ready.map(|ready| {
            let time = [("time", &text::hour_and_minute(ready) as _)];
            match (it.is_held, it.reports || ready <= now) {
                (true, _) => HELD_UNTIL.with(&time),
                (false, false) => BY_SIGHT_UNTIL.with(&time),
                (false, true) if it.starts.is_none() || !it.reports => ARRIVED.get().into(),
                (false, true) => RELEASED.get().into(),
            }
        });
        let next = it
            .expected
            .first()
            .map(|it| format!("{} {}", it.torpedo, text::hour_and_minute(it.arrives)));
        let cells = [
            Some(it.plant.clone()),
            it.here.as_ref().map(|it| it.torpedo.clone()),
            state,
            next,
        ];
        let is_working = it.is_held || it.ready > Some(now);
        Row {
            tone: if it.overdue_s >= LATE {
                Tone::Advisory
            } else {
                Tone::Normal
            },
            hides_button: !(is_working && it.starts <= Some(now) && plan.can_amend()),
            ..Row::new(it.plant.clone(), cells.map(text::or_dash))
        }
    };
    let rows = move || plan.sheet(|it| Vec::from_iter(it.programme.plants.iter().map(row)));
    let release = move |plant: String| {
        let here = plan.sheet(|it| {
            it.programme
                .plants
                .iter()
                .find(|it| it.plant == plant)?
                .here
                .clone()
        });
        if let Some(torpedo) = here.map(|it| it.torpedo) {
            let question = RELEASE_QUESTION.with(&[("plant", &plant), ("torpedo", &torpedo)]);
            let command = Command::ReleaseTorpedo { plant, torpedo };
            plan.control
                .confirm(question, RELEASE_TORPEDO, move || plan.command(&command));
        }
    };
    view! {
        <Section title=PLANTS>
            <Table columns=[PLANT, TORPEDO, STATE, NEXT_ARRIVAL] rows button=RELEASE_TORPEDO on_button=release />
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
