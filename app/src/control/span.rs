//! Choosing a span of time: a shift, some days, or any two instants.

use js_sys::Date;
use leptos::prelude::*;
use yardwatch_core::language::messages::period::*;
use yardwatch_core::units::{Seconds, Timestamp};

use super::ui::{self, Field, Form, text};
use crate::shell::{clock, store};

const SHIFTS_KEY: &str = "shift-starts";
const USUAL_SHIFTS: &str = "6, 14, 22";
const ONE_DAY: Seconds = Seconds(86_400.0);

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Span {
    pub from: Timestamp,
    pub to: Timestamp,
}

impl Span {
    pub fn query(self) -> String {
        format!("from={}&to={}", self.from.millis(), self.to.millis())
    }

    /// The span of two date fields, if both are filled in.
    pub fn between(from: Field, to: Field) -> Option<Self> {
        Some(Self {
            from: text::from_input(&from.trimmed())?,
            to: text::from_input(&to.trimmed())?,
        })
    }
}

/// The chosen span, which starts as this shift, and the form that changes it.
pub fn picker() -> (RwSignal<Span>, AnyView) {
    let period = Field::new(PERIOD, "shift");
    let shifts = Field::new(
        SHIFTS,
        store::read_text(SHIFTS_KEY).unwrap_or_else(|| USUAL_SHIFTS.into()),
    );
    let chosen = RwSignal::new(shift_at(clock::now(), &shifts.trimmed()));
    let from = Field::new(FROM, text::to_input(chosen.get_untracked().from));
    let to = Field::new(TO, text::to_input(chosen.get_untracked().to));
    let show = move || {
        let (now, starts) = (clock::now(), shifts.trimmed());
        store::write_text(SHIFTS_KEY, &starts);
        let span = match period.trimmed().as_str() {
            "shift" => shift_at(now, &starts),
            "last" => shift_at(shift_at(now, &starts).from - Seconds(1.0), &starts),
            "day" => Span {
                from: now - ONE_DAY,
                to: now,
            },
            "week" => Span {
                from: now - ONE_DAY * 7.0,
                to: now,
            },
            _ => Span::between(from, to).unwrap_or(chosen.get_untracked()),
        };
        chosen.set(span);
    };
    let is = move |names: &[&str]| period.value.with(|period| names.contains(&period.as_str()));
    let fields = vec![
        period.choice_of(&[
            ("shift", THIS_SHIFT),
            ("last", LAST_SHIFT),
            ("day", DAY),
            ("week", WEEK),
            ("custom", CUSTOM),
        ]),
        ui::when(move || is(&["shift", "last"]), move || shifts.text()),
        ui::when(move || is(&["custom"]), move || from.date_and_time()),
        ui::when(move || is(&["custom"]), move || to.date_and_time()),
    ];
    let shown = move || {
        format!(
            "{} – {}",
            text::date_and_time(chosen.get().from),
            text::date_and_time(chosen.get().to)
        )
    };
    (
        chosen,
        ui::group(
            "toolbar",
            vec![
                Form::inline(fields, SHOW).on_submit(show),
                ui::paragraph("hint", shown),
            ],
        ),
    )
}

/// The shift that holds `time`, by the browser's time zone. `starts` lists hours such as `6, 14:30`.
fn shift_at(time: Timestamp, starts: &str) -> Span {
    let today = Date::new(&(time.millis() as f64).into());
    let mut changes = Vec::new();
    for start in starts.split([',', '、', ' ']) {
        let (hour, minute) = start.split_once(':').unwrap_or((start, "0"));
        if let (Ok(hour @ 0..24), Ok(minute @ 0..60)) = (hour.parse(), minute.parse()) {
            let (year, month, day) = (
                today.get_full_year(),
                today.get_month() as i32,
                today.get_date() as i32,
            );
            let dates = (day - 1..=day + 1)
                .map(|day| Date::new_with_year_month_day_hr_min(year, month, day, hour, minute));
            changes.extend(dates.map(|date| Timestamp::from_millis(date.get_time() as i64)));
        }
    }
    let (past, coming) = (
        changes.iter().filter(|change| **change <= time),
        changes.iter().filter(|change| **change > time),
    );
    match (past.max(), coming.min()) {
        (Some(&from), Some(&to)) => Span { from, to },
        _ => shift_at(time, USUAL_SHIFTS),
    }
}
