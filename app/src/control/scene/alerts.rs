//! The list of alerts, and the numbers that explain one.

use leptos::prelude::*;
use yardwatch_core::alert::Alert;
use yardwatch_core::conflict::{Conflict, Kind, Subject};
use yardwatch_core::language::messages::crossings::CROSSING;
use yardwatch_core::language::messages::live::ACKNOWLEDGE;
use yardwatch_core::language::messages::scene::*;
use yardwatch_core::report::SirenCause;
use yardwatch_core::yard::Yard;

use super::selection::Selection;
use super::state::Scene;
use crate::control::ui::{Row, Section, Table, Tone, text};
use crate::control::words::{self, ACKNOWLEDGED, ALERT, GAP, LEVEL, NODE, TORPEDO, TRACK};
use crate::shell::{Message, Translate, language};

/// The rest are counted in the header, and come up as these clear.
const MAX_LISTED: usize = 50;

fn key(alert: &Alert) -> String {
    let conflict = &alert.conflict;
    let other = conflict.other.as_ref().map_or("", |other| other.as_str());
    format!("{}/{}/{other}", conflict.loco, conflict.kind as u8)
}

fn level(conflict: &Conflict) -> &'static str {
    match Tone::of(conflict) {
        Tone::Unlikely => UNLIKELY.get(),
        _ => words::level(conflict.level),
    }
}

#[component]
pub fn AlertList(
    title: Message,
    scene: Scene,
    /// Gives each unacknowledged alert a button.
    #[prop(optional_no_strip)]
    on_acknowledge: Option<Callback<Alert>>,
    /// The address of an alert's incident report.
    report: fn(&Alert) -> String,
    #[prop(into, default = ALL_CLEAR.into())] empty: Signal<Message>,
) -> impl IntoView {
    let row = move |alert: &Alert| {
        let (conflict, language) = (&alert.conflict, language());
        let seen = alert
            .acknowledged
            .as_ref()
            .map(|seen| SEEN_BY.with(&[("signature", &words::signature(seen))]));
        let seen = seen.unwrap_or_else(|| UNACKNOWLEDGED.get().into());
        Row {
            key: key(alert),
            tone: Tone::of(conflict),
            cells: vec![
                words::alert(&conflict.loco, conflict.kind, &conflict.subject()),
                language.measure(conflict).unwrap_or_default(),
            ],
            note: format!(
                "{} · {} · {seen}",
                level(conflict),
                text::clock(alert.raised_at)
            ),
            report: Some(report(alert)),
            hides_button: alert.acknowledged.is_some(),
            is_selected: scene.selected.get() == Some(Selection::alert(alert)),
        }
    };
    let rows = move || Vec::from_iter(scene.alerts.read().iter().take(MAX_LISTED).map(row));
    let find = move |row: String| {
        let alerts = scene.alerts.read_untracked();
        alerts.iter().find(|alert| key(alert) == row).cloned()
    };
    let open = move |row: String| {
        if let Some(alert) = find(row) {
            scene.show(Selection::alert(&alert));
        }
    };
    let acknowledge = move |row: String| {
        if let (Some(on_acknowledge), Some(alert)) = (on_acknowledge, find(row)) {
            on_acknowledge.run(alert);
        }
    };
    let button = on_acknowledge.map(|_| ACKNOWLEDGE);
    view! {
        <div class="alerts">
            <Section title>
                <Table columns=[ALERT, GAP] rows empty on_open=open button on_button=acknowledge />
            </Section>
        </div>
    }
}

pub(super) fn explain(yard: &Yard, alert: &Alert) -> Vec<(Message, String)> {
    let (conflict, settings) = (&alert.conflict, &yard.file().alerts);
    let mut facts = vec![(LEVEL, level(conflict).into())];
    if let Some(figures) = conflict.figures {
        let terms = [
            (DISTANCE, figures.distance),
            (LESS_PUSHED, figures.pushed),
            (LESS_BRAKING, figures.braking),
            (LESS_ERROR, figures.error),
        ];
        facts.extend(terms.map(|(name, length)| (name, text::metres(length))));
        facts.push((RESULT, text::metres(figures.margin())));
    }
    facts.extend(match conflict.kind {
        Kind::HeadOn => Some((
            THRESHOLDS,
            [settings.advisory_m, settings.warning_m]
                .map(text::metres)
                .join(" / "),
        )),
        Kind::Converging | Kind::Sideswipe => Some((
            RISK_STEPS,
            settings.junction_m.map(text::metres).join(" / "),
        )),
        _ => None,
    });
    facts.extend(
        conflict
            .speed_limit
            .map(|limit| (LIMIT, text::speed(limit))),
    );
    facts.extend(conflict.node.map(|node| (NODE, yard[node].id.clone())));
    facts.extend(match conflict.subject() {
        Subject::Car(name) => Some((TORPEDO, name)),
        Subject::Person(name) | Subject::Named(name) => Some((words::NAME, name)),
        Subject::Crossing(id) => Some((CROSSING, id)),
        Subject::Zone(id) => Some((TRACK, words::track(&id))),
        // A node is listed just above, and locomotives are in the card's title.
        Subject::Node(_) | Subject::Loco(_) | Subject::OwnTrain => None,
    });
    let causes = conflict
        .causes
        .iter()
        .map(|cause| SirenCause::Doubt(cause).title(language()));
    let causes: Vec<_> = causes.collect();
    facts.extend((!causes.is_empty()).then(|| (IN_DOUBT, causes.join("\n"))));
    facts.push((RAISED, text::clock(alert.raised_at)));
    facts.push((
        ACKNOWLEDGED,
        text::or_dash(alert.acknowledged.as_ref().map(words::signature)),
    ));
    facts
}
