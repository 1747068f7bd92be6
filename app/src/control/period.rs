//! Choosing a period: a shift, some days, or any two instants.

use js_sys::Date;
use leptos::prelude::*;
use serde::{Deserialize, Serialize};
use yardwatch_core::language::messages::period::*;
use yardwatch_core::language::quoted;
use yardwatch_core::report::shift_starts;
use yardwatch_core::units::{Seconds, Timestamp};

use super::kept::kept;
use super::ui::{Choice, FieldValue, Form, Input, Options, text};
use crate::shell::{Translate, clock, store};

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

    /// The period between two date fields, or why there is none.
    pub fn between(from: &str, to: &str) -> Result<Self, String> {
        let ends = text::from_input(from.trim()).zip(text::from_input(to.trim()));
        let (from, to) = ends.ok_or_else(|| NO_DATES.get().to_owned())?;
        (from < to)
            .then_some(Self { from, to })
            .ok_or_else(|| BACKWARD.get().into())
    }
}

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
enum Preset {
    #[default]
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

/// What was last shown. The Journal and the Reports share it.
#[derive(Clone, Default, Serialize, Deserialize)]
struct Chosen {
    preset: Preset,
    from: String,
    to: String,
}

impl Chosen {
    fn period(&self, shifts: &str) -> Result<Period, String> {
        let now = clock::now();
        let last_days = |days: f64| Period {
            from: now - ONE_DAY * days,
            to: now,
        };
        let starts =
            || shift_starts(shifts).map_err(|item| BAD_HOUR.with(&[("text", &quoted(&item))]));
        Ok(match self.preset {
            Preset::ThisShift => shift_at(now, &starts()?),
            Preset::LastShift => {
                shift_at(shift_at(now, &starts()?).from - Seconds(1.0), &starts()?)
            }
            Preset::Day => last_days(1.0),
            Preset::Week => last_days(7.0),
            Preset::Custom => Period::between(&self.from, &self.to)?,
        })
    }
}

/// `period` is `None` while what was typed is refused, so that no older figures stand under it.
#[component]
pub fn PeriodPicker(period: RwSignal<Option<Period>>) -> impl IntoView {
    let chosen = kept::<Chosen>("period");
    let shifts = RwSignal::new(store::read_text(SHIFTS_KEY).unwrap_or_else(|| USUAL_SHIFTS.into()));
    let (preset, problem) = (
        RwSignal::new(chosen.read_untracked().preset),
        RwSignal::new(None),
    );
    let [from, to] = [chosen.get_untracked().from, chosen.get_untracked().to].map(RwSignal::new);
    let show = move || {
        let asked = Chosen {
            preset: preset.get_untracked(),
            from: from.trimmed(),
            to: to.trimmed(),
        };
        let found = untrack(|| asked.period(&shifts.trimmed()));
        if let Ok(found) = found {
            if shift_starts(&shifts.trimmed()).is_ok() {
                store::write_text(SHIFTS_KEY, &shifts.trimmed());
            }
            from.set(text::to_input(found.from));
            to.set(text::to_input(found.to));
            chosen.set(asked);
        }
        period.set(found.clone().ok());
        problem.set(found.err());
    };
    show();
    let shown = move || {
        Some(
            [period.get()?.from, period.get()?.to]
                .map(text::date_and_time)
                .join(" – "),
        )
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
        <p class="error" role="alert">{problem}</p>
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

/// The shift that holds `time`, by the browser's time zone. There is at least one start.
fn shift_at(time: Timestamp, starts: &[(u32, u32)]) -> Period {
    let today = Date::new(&(time.millis() as f64).into());
    let (year, month, day) = (
        today.get_full_year(),
        today.get_month() as i32,
        today.get_date() as i32,
    );
    let changes = (day - 1..=day + 1).flat_map(|day| {
        starts.iter().map(move |&(hour, minute)| {
            let date =
                Date::new_with_year_month_day_hr_min(year, month, day, hour as i32, minute as i32);
            Timestamp::from_millis(date.get_time() as i64)
        })
    });
    Period {
        from: changes
            .clone()
            .filter(|change| *change <= time)
            .max()
            .unwrap_or(time),
        to: changes
            .filter(|change| *change > time)
            .min()
            .unwrap_or(time),
    }
}
