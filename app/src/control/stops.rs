//! Each locomotive's errors at stop marks, and the trend of its brakes.

use leptos::prelude::*;
use yardwatch_core::language::messages::stops::*;
use yardwatch_core::stop::StopReport;
use yardwatch_core::stop::tune::Tuning;
use yardwatch_core::train::LocoId;
use yardwatch_core::units::{Acceleration, Seconds, Timestamp};
use yardwatch_core::yard::StopEntry;

use super::context::ControlContext;
use super::ui::{self, text};
use crate::shell::{Message, Translate, http};

const REFRESH: std::time::Duration = std::time::Duration::from_secs(5);

#[component]
pub fn StopsTab() -> impl IntoView {
    let control = ControlContext::expect();
    let fetched = control.resource::<Vec<StopReport>>(|| "/api/stops".into());
    // The cards are drawn again only when they change, and outlast a request that fails.
    let reports = Memo::new(move |before: Option<&Option<_>>| {
        fetched.get().flatten().or_else(|| before?.clone())
    });
    if let Ok(timer) = set_interval_with_handle(move || fetched.refetch(), REFRESH) {
        on_cleanup(move || timer.clear());
    }
    ui::page(vec![ui::dynamic(move || match reports.get() {
        None => ui::nothing(),
        Some(reports) if reports.is_empty() => ui::hint(NONE_YET),
        Some(reports) => ui::group(
            "cards stops",
            reports.iter().map(|report| card(control, report)).collect(),
        ),
    })])
}

fn card(control: ControlContext, report: &StopReport) -> AnyView {
    let brakes = |delay: Seconds, offset: Acceleration| {
        format!("{:.1} s, {:+.2} m/s²", delay.0, offset.0).replace('-', "−")
    };
    let learned = report
        .learned
        .map(|learned| brakes(learned.dead_time_s, learned.decel_offset_ms2));
    let facts = vec![
        (LEARNED, text::or_dash(learned)),
        (
            IN_USE,
            brakes(report.in_use.delay_s, report.in_use.offset_ms2),
        ),
    ];
    let mut parts = vec![ui::facts("facts", move || facts.clone())];
    if report.is_worsening {
        parts.push(ui::paragraph("error", || WORSENING.get().into()));
    } else if report.awaits_consent {
        parts.push(ui::hint(BETTER));
    }
    if control.supervises && (report.is_worsening || report.awaits_consent) {
        let loco = report.loco.clone();
        parts.push(ui::button("button", ACCEPT, move || ask(control, &loco)));
    }
    let trend = |of: fn(&Tuning) -> f64| {
        report
            .trend
            .iter()
            .map(|(time, tuning)| (*time, of(tuning)))
            .collect()
    };
    let errors = report
        .arrivals
        .iter()
        .map(|arrival| (arrival.time, arrival.error_m.0));
    parts.extend([
        plot(
            ERRORS,
            errors.collect(),
            0.0,
            StopEntry::usual_tolerance().0,
        ),
        plot(
            OFFSETS,
            trend(|tuning| tuning.decel_offset_ms2.0),
            report.in_use.offset_ms2.0,
            0.04,
        ),
        plot(
            DEAD_TIMES,
            trend(|tuning| tuning.dead_time_s.0),
            report.in_use.delay_s.0,
            0.3,
        ),
    ]);
    let name = report.loco.to_string();
    view! { <section class="section" aria-label=name.clone()><h2>{name.clone()}</h2>{parts}</section> }
        .into_any()
}

fn ask(control: ControlContext, loco: &LocoId) {
    let path = format!("/api/stops/{}/accept", http::encode(loco.as_str()));
    control.confirm(CONSENT.with(&[("loco", loco)]), ACCEPT, move || {
        control.post(&path, &(), |()| {})
    });
}

/// A dot for each stop in order, over a band that reaches `usual` to each side of `middle`.
fn plot(title: Message, points: Vec<(Timestamp, f64)>, middle: f64, usual: f64) -> AnyView {
    let (Some(first), Some(last)) = (points.first(), points.last()) else {
        return ui::nothing();
    };
    let reach = points
        .iter()
        .map(|(_, value)| (value - middle).abs())
        .fold(usual, f64::max);
    let y = |value: f64| 40.0 - 32.0 * (value - middle) / reach;
    let dot = |(index, (_, value)): (usize, &(Timestamp, f64))| {
        format!(
            "M{:.1} {:.1}h0",
            44.0 + 350.0 * (index as f64 + 0.5) / points.len() as f64,
            y(*value)
        )
    };
    let dots: String = points.iter().enumerate().map(dot).collect();
    let band = format!(
        "M44 {:.1}H398V{:.1}H44ZM44 40H398",
        y(middle + usual),
        y(middle - usual)
    );
    let label = |x: f64, y: f64, words: String| view! { <text x=x y=y>{words}</text> };
    let mut labels = Vec::from([middle + reach, middle, middle - reach].map(|value| {
        label(
            38.0,
            y(value) + 4.0,
            format!("{value:.2}").replace('-', "−"),
        )
    }));
    labels.push(label(
        398.0,
        90.0,
        format!(
            "{} – {}",
            text::date_and_time(first.0),
            text::date_and_time(last.0)
        ),
    ));
    view! {
        <figure class="plot">
            <figcaption>{title.text()}</figcaption>
            <svg viewBox="0 0 400 94" role="img" aria-label=title.text()>
                <path class="ground" d="M44 2H398V78H44Z" />
                <path class="band" d=band />
                <path class="dots" d=dots />
                {labels}
            </svg>
        </figure>
    }
    .into_any()
}
