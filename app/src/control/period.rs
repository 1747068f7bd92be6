//! Choosing a period: a shift, some days, or any two instants.

use js_sys::Date;
use leptos::prelude::*;
use yardwatch_core::language::messages::period::*;
use yardwatch_core::units::{Seconds, Timestamp};

use super::ui::{Choice, FieldValue, Form, Input, Options, text};
use crate::shell::{clock, store};

const SHIFTS_KEY: &str = "shift-starts";
const USUAL_SHIFTS: &str = "6, 14, 22";
const ONE_DAY: Seconds = Seconds(86_400.0);

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Period {
    pub from: Timestamp,
    pub to: Timestamp,
}

impl Period {
    pub fn query(self) -> String {
        format!("from={}&to={}", self.from.millis(), self.to.millis())
    }

    pub fn this_shift() -> Self {
        shift_at(clock::now(), &shift_starts())
    }

    /// The period between two date fields, if both are filled in.
    pub fn between(from: RwSignal<String>, to: RwSignal<String>) -> Option<Self> {
        Some(Self {
            from: text::from_input(&from.trimmed())?,
            to: text::from_input(&to.trimmed())?,
        })
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Preset {
    ThisShift,
    LastShift,
    Day,
    Week,
    Custom,
}

const PRESETS: Options<Preset> = &[
    (Preset::ThisShift, "shift", THIS_SHIFT),
    (Preset::LastShift, "last", LAST_SHIFT),
    (Preset::Day, "day", DAY),
    (Preset::Week, "week", WEEK),
    (Preset::Custom, "custom", CUSTOM),
];

#[component]
pub fn PeriodPicker(period: RwSignal<Period>) -> impl IntoView {
    let preset = RwSignal::new(Preset::ThisShift);
    let shifts = RwSignal::new(shift_starts());
    let from = RwSignal::new(text::to_input(period.get_untracked().from));
    let to = RwSignal::new(text::to_input(period.get_untracked().to));
    let show = move || {
        let (now, starts) = (clock::now(), shifts.trimmed());
        store::write_text(SHIFTS_KEY, &starts);
        let last_days = |days: f64| Period {
            from: now - ONE_DAY * days,
            to: now,
        };
        period.set(match preset.get_untracked() {
            Preset::ThisShift => shift_at(now, &starts),
            Preset::LastShift => shift_at(shift_at(now, &starts).from - Seconds(1.0), &starts),
            Preset::Day => last_days(1.0),
            Preset::Week => last_days(7.0),
            Preset::Custom => Period::between(from, to).unwrap_or(period.get_untracked()),
        });
    };
    let shown = move || {
        [period.get().from, period.get().to]
            .map(text::date_and_time)
            .join(" – ")
    };
    view! {
        <div class="toolbar">
            <Form submit=SHOW on_submit=show>
                <Choice label=PERIOD value=preset options=PRESETS />
                <Show when=move || matches!(preset.get(), Preset::ThisShift | Preset::LastShift)>
                    <Input label=SHIFTS value=shifts />
                </Show>
                <Show when=move || preset.get() == Preset::Custom><PeriodFields from to /></Show>
            </Form>
            <p class="hint">{shown}</p>
        </div>
    }
    .into_any()
}

/// The two date fields that [`Period::between`] reads.
#[component]
pub fn PeriodFields(from: RwSignal<String>, to: RwSignal<String>) -> impl IntoView {
    view! {
        <Input label=FROM value=from kind="datetime-local" step="1" />
        <Input label=TO value=to kind="datetime-local" step="1" />
    }
}

fn shift_starts() -> String {
    store::read_text(SHIFTS_KEY).unwrap_or_else(|| USUAL_SHIFTS.into())
}

/// The shift that holds `time`, by the browser's time zone. `starts` lists hours such as `6, 14:30`.
fn shift_at(time: Timestamp, starts: &str) -> Period {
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
        (Some(&from), Some(&to)) => Period { from, to },
        _ => shift_at(time, USUAL_SHIFTS),
    }
}
