//! Each locomotive's errors at stop marks, and the trend of its brakes.

use leptos::prelude::*;
use yardwatch_core::language::messages::stops::*;
use yardwatch_core::stop::StopReport;
use yardwatch_core::stop::tune::Tuning;
use yardwatch_core::units::{Acceleration, Seconds, Timestamp};
use yardwatch_core::yard::StopEntry;

use super::context::ControlContext;
use super::fetch::{Loaded, fetch};
use super::outcomes::Intent;
use super::ui::{Button, FactList, ScrollArea, text};
use crate::shell::{Message, Translate, http};

const REFRESH: std::time::Duration = std::time::Duration::from_secs(5);

#[component]
pub fn StopsTab() -> impl IntoView {
    let control = ControlContext::expect();
    let fetched = fetch::<Vec<StopReport>, _>(|| "/api/stops".to_owned()).every(REFRESH);
    // The cards are redrawn only when the reports change.
    let reports = Memo::new(move |_| fetched.get());
    let cards = move |reports: Vec<StopReport>| {
        if reports.is_empty() {
            return view! { <p class="hint">{NONE_YET.text()}</p> }.into_any();
        }
        let card = |report| view! { <LocoCard control report /> };
        view! { <div class="cards stops">{reports.into_iter().map(card).collect_view()}</div> }
            .into_any()
    };
    view! { <ScrollArea class="page"><Loaded fetched>{move || reports.get().map(cards)}</Loaded></ScrollArea> }
}

#[component]
fn LocoCard(control: ControlContext, report: StopReport) -> impl IntoView {
    let brakes = |delay: Seconds, offset: Acceleration| {
        format!("{:.1} s, {:+.2} m/s²", delay.0, offset.0).replace('-', "−")
    };
    let (loco, in_use) = (report.loco.clone(), report.in_use);
    let learned = report
        .learned
        .map(|it| brakes(it.dead_time_s, it.decel_offset_ms2));
    let facts = vec![
        (LEARNED, text::or_dash(learned)),
        (IN_USE, brakes(in_use.delay_s, in_use.offset_ms2)),
    ];
    let advice = match (report.is_worsening, report.awaits_consent) {
        (true, _) => Some(("error", WORSENING)),
        (false, true) => Some(("hint", BETTER)),
        (false, false) => None,
    };
    let accept = move || {
        let path = format!("/api/stops/{}/accept", http::encode(loco.as_str()));
        let question = CONSENT.with(&[("loco", &loco)]);
        let intent = Intent::new(ACCEPT, loco.as_str());
        control.confirm(question, ACCEPT, move || {
            control.post(intent.clone(), &path, &(), |()| {})
        });
    };
    let can_accept = control.supervises && advice.is_some();
    let errors = report.arrivals.iter().map(|it| (it.time, it.error_m.0));
    let trend = |of: fn(&Tuning) -> f64| {
        Vec::from_iter(
            report
                .trend
                .iter()
                .map(|(time, tuning)| (*time, of(tuning))),
        )
    };
    let offsets = trend(|tuning| tuning.decel_offset_ms2.0);
    let dead_times = trend(|tuning| tuning.dead_time_s.0);
    view! {
        <section class="section" aria-label=report.loco.to_string()>
            <h2>{report.loco.to_string()}</h2>
            <FactList facts />
            {advice.map(|(class, advice)| view! { <p class=class>{advice.text()}</p> })}
            {can_accept.then(|| view! { <Button label=ACCEPT on_press=accept /> })}
            <Plot title=ERRORS points=errors.collect() middle=0.0 tolerance=StopEntry::usual_tolerance().0 />
            <Plot title=OFFSETS points=offsets middle=in_use.offset_ms2.0 tolerance=0.04 />
            <Plot title=DEAD_TIMES points=dead_times middle=in_use.delay_s.0 tolerance=0.3 />
        </section>
    }
    .into_any()
}

/// A dot for each stop in order, over a band that reaches `tolerance` to each side of `middle`.
#[component]
fn Plot(
    title: Message,
    points: Vec<(Timestamp, f64)>,
    middle: f64,
    tolerance: f64,
) -> impl IntoView {
    let (Some(first), Some(last)) = (points.first(), points.last()) else {
        return ().into_any();
    };
    let reach = points
        .iter()
        .map(|(_, value)| (value - middle).abs())
        .fold(tolerance, f64::max);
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
        y(middle + tolerance),
        y(middle - tolerance)
    );
    let labels = [middle + reach, middle, middle - reach].map(|value| {
        view! { <text x="38" y=y(value) + 4.0>{format!("{value:.2}").replace('-', "−")}</text> }
    });
    let period = [first.0, last.0].map(text::date_and_time).join(" – ");
    view! {
        <figure class="plot">
            <figcaption>{title.text()}</figcaption>
            <svg viewBox="0 0 400 94" role="img" aria-label=title.text()>
                <path class="ground" d="M44 2H398V78H44Z" />
                <path class="band" d=band />
                <path class="dots" d=dots />
                {labels}
                <text x="398" y="90">{period}</text>
            </svg>
        </figure>
    }
    .into_any()
}
