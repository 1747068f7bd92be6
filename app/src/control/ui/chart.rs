//! Bar charts made of plain elements, which follow the theme and the window with no drawing code.

use leptos::prelude::*;

use super::elements::{group, hint};
use super::tone::Tone;
use crate::shell::Message;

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

/// Labelled bars, one under another. `aim` draws a line across them.
pub fn bars(bars: Vec<Bar>, aim: Option<f64>) -> AnyView {
    let top = top(&bars, aim.unwrap_or(0.0) * 1.2);
    let line = move |bar: Bar| {
        let mut marks = parts(&bar, top);
        marks.extend(aim.map(|aim| part("aim", aim / top, Tone::Normal)));
        view! { <li><span>{bar.label}</span>{group("bar", marks)}<span>{bar.value}</span></li> }
    };
    view! { <ul class="bars">{bars.into_iter().map(line).collect_view()}</ul> }.into_any()
}

/// Bars side by side, as over time. `summary` stands for them where they cannot be seen.
pub fn columns(bars: Vec<Bar>, summary: String) -> AnyView {
    const LABELS: usize = 6;
    let top = top(&bars, 0.0);
    let stride = bars.len().div_ceil(LABELS).max(1);
    let column = |(index, bar): (usize, &Bar)| {
        let label = (index % stride == 0).then(|| bar.label.clone());
        view! { <div title=format!("{}: {}", bar.label, bar.value) data-label=label>{parts(bar, top)}</div> }
    };
    view! {
        <div class="columns" role="img" aria-label=summary data-top=top.to_string()>
            {bars.iter().enumerate().map(column).collect_view()}
        </div>
    }
    .into_any()
}

pub fn legend(entries: &[(Tone, Message)]) -> AnyView {
    let entry =
        |&(tone, words): &(Tone, Message)| group("key", vec![part("part", 1.0, tone), hint(words)]);
    group("legend", entries.iter().map(entry).collect())
}

fn top(bars: &[Bar], at_least: f64) -> f64 {
    round_up(bars.iter().map(Bar::total).fold(at_least, f64::max))
}

fn parts(bar: &Bar, top: f64) -> Vec<AnyView> {
    bar.parts
        .iter()
        .map(|(size, tone)| part("part", size / top, *tone))
        .collect()
}

/// An empty element whose `--size` is `share`, for the stylesheet to shape.
pub fn part(class: &'static str, share: f64, tone: Tone) -> AnyView {
    view! { <i class=class data-tone=tone.name() style=("--size", format!("{:.2}%", share * 100.0)) /> }.into_any()
}
