//! Bar charts made of plain elements, which follow the theme and the window with no drawing code.

use leptos::prelude::*;

use super::tone::Tone;
use crate::shell::{Message, Translate};

#[derive(Debug, Clone, PartialEq)]
pub struct Bar {
    pub label: String,
    /// Stacked from the axis out.
    pub parts: Vec<(f64, Tone)>,
    /// The value in words.
    pub value: String,
}

impl Bar {
    fn total(&self) -> f64 {
        self.parts.iter().map(|(size, _)| size).sum()
    }
}

/// The least of 1, 2, 5, 10, 20... that is not under `value`.
pub fn round_up(value: f64) -> f64 {
    let decades = std::iter::successors(Some(1.0), |decade| Some(decade * 10.0)).take(12);
    let mut round = decades.flat_map(|decade| [decade, decade * 2.0, decade * 5.0]);
    round.find(|round| *round >= value).unwrap_or(value)
}

/// Labelled bars, one under another.
#[component]
pub fn BarChart(
    #[prop(into)] bars: Signal<Vec<Bar>>,
    /// Draws a line across the bars at this value.
    #[prop(optional)]
    aim: Option<f64>,
) -> impl IntoView {
    let lines = move || {
        let bars = bars.get();
        let max = axis_max(&bars, aim.unwrap_or(0.0) * 1.2);
        let line = |bar: Bar| {
            let parts = parts(&bar, max);
            let aim =
                aim.map(|aim| view! { <Mark class="aim" share=aim / max tone=Tone::Normal /> });
            view! {
                <li><span>{bar.label}</span><div class="bar">{parts}{aim}</div><span>{bar.value}</span></li>
            }
        };
        bars.into_iter().map(line).collect_view()
    };
    view! { <ul class="bars">{lines}</ul> }.into_any()
}

/// Bars side by side, as over time. `label` names the chart for a screen reader.
#[component]
pub fn ColumnChart(#[prop(into)] bars: Signal<Vec<Bar>>, label: Message) -> impl IntoView {
    const MAX_LABELS: usize = 6;
    let max = move || axis_max(&bars.read(), 0.0);
    let columns = move || {
        let (bars, max) = (bars.get(), max());
        let stride = bars.len().div_ceil(MAX_LABELS).max(1);
        let column = |(index, bar): (usize, &Bar)| {
            let title = format!("{}: {}", bar.label, bar.value);
            let label = (index % stride == 0).then(|| bar.label.clone());
            view! { <div title=title data-label=label>{parts(bar, max)}</div> }
        };
        bars.iter().enumerate().map(column).collect_view()
    };
    view! { <div class="columns" role="img" aria-label=label.text() data-top=max>{columns}</div> }
        .into_any()
}

#[component]
pub fn Legend(#[prop(into)] entries: Vec<(Tone, Message)>) -> impl IntoView {
    let entry = |(tone, label): (Tone, Message)| {
        view! { <div class="key"><Mark class="part" share=1.0 tone /><p class="hint">{label.text()}</p></div> }
    };
    view! { <div class="legend">{entries.into_iter().map(entry).collect_view()}</div> }.into_any()
}

/// An empty element whose `--size` is `share`, for the stylesheet to shape.
#[component]
pub fn Mark(class: &'static str, share: f64, tone: Tone) -> impl IntoView {
    let size = format!("{:.2}%", share * 100.0);
    view! { <i class=class data-tone=tone.name() style=("--size", size) /> }.into_any()
}

fn axis_max(bars: &[Bar], at_least: f64) -> f64 {
    round_up(bars.iter().map(Bar::total).fold(at_least, f64::max))
}

fn parts(bar: &Bar, max: f64) -> impl IntoView + use<> {
    let part = |&(size, tone): &(f64, Tone)| view! { <Mark class="part" share=size / max tone /> };
    bar.parts.iter().map(part).collect_view()
}
