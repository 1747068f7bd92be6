//! The forms for a draft's fleet and thresholds.

use leptos::prelude::*;
use yardwatch_core::language::messages::yard::*;
use yardwatch_core::train::LocoId;
use yardwatch_core::units::Metres;
use yardwatch_core::yard::LocoEntry;

use super::draft::Draft;
use super::numbers::{Number, Numbers, number};
use crate::control::ui::{FieldValue, Form, Input, following};
use crate::shell::Message;

static FLEET_NUMBERS: &[Number] = &[
    number!(LOCO_LENGTH, |file, _| file.fleet.loco_length_m.0),
    number!(LOCO_MASS, |file, _| file.fleet.loco_mass_t.0),
    number!(CAR_LENGTH, |file, _| file.fleet.car_length_m.0),
    number!(MAX_CARS, |file, _| file.fleet.max_cars),
    number!(CAR_LOADED, |file, _| file.fleet.car_loaded_t.0),
    number!(CAR_EMPTY, |file, _| file.fleet.car_empty_t.0),
    number!(TOP_SPEED, |file, _| file.fleet.top_speed_kmh),
    number!(ACCEL, |file, _| file.fleet.accel_ms2.0),
    number!(DECEL, |file, _| file.fleet.max_decel_ms2.0),
    number!(BRAKE_DELAY, |file, _| file.fleet.brake_delay_s.0),
    number!(BRAKED_SHARE, |file, _| file.fleet.car_braked_share),
];

static THRESHOLD_NUMBERS: &[Number] = &[
    number!(WARNING_MARGIN, |file, _| file.alerts.warning_m.0),
    number!(ADVISORY_MARGIN, |file, _| file.alerts.advisory_m.0),
    number!(JUNCTION_NEAR, |file, _| file.alerts.junction_m[0].0),
    number!(JUNCTION_MIDDLE, |file, _| file.alerts.junction_m[1].0),
    number!(JUNCTION_FAR, |file, _| file.alerts.junction_m[2].0),
    number!(REACTION, |file, _| file.alerts.reaction_s.0),
    number!(THROW, |file, _| file.alerts.throw_s.0),
    Number {
        label: YARD_LIMIT,
        is_optional: true,
        read: |file, _| file.speed_limit_kmh,
        write: |file, _, kmh| file.speed_limit_kmh = kmh,
    },
    Number {
        label: MAP_ERROR,
        is_optional: true,
        read: |file, _| file.map_error_m.map(|it| it.0),
        write: |file, _, metres| file.map_error_m = metres.map(Metres),
    },
];

/// `on_saved` runs if the form's values are those of the draft.
#[component]
pub fn FleetForm(
    draft: Draft,
    #[prop(into)] submit: Message,
    #[prop(optional, into)] on_saved: Option<Callback<()>>,
) -> impl IntoView {
    let numbers = Numbers::new(draft, FLEET_NUMBERS, 0, |_| 1);
    let locos = following(move || {
        let yard = draft.yard.get();
        let ids = yard
            .iter()
            .flat_map(|it| &it.file().locos)
            .map(|it| &*it.id);
        Vec::from_iter(ids).join(", ")
    });
    let save = move || {
        let typed = locos.trimmed();
        let ids = typed
            .split([',', '、', '，', ';'])
            .map(str::trim)
            .filter(|it| !it.is_empty());
        let ids = match ids.map(str::parse).collect::<Result<Vec<LocoId>, _>>() {
            Ok(ids) => ids,
            Err(error) => return draft.control.refuse(error.to_string()),
        };
        let is_saved = draft.edit(&|file| {
            numbers.write(file);
            let entry = |id: &LocoId| {
                let known = file.locos.iter().find(|it| it.id == id.as_str()).cloned();
                known.unwrap_or(LocoEntry {
                    id: id.to_string(),
                    ..LocoEntry::default()
                })
            };
            file.locos = ids.iter().map(entry).collect();
        });
        on_saved
            .filter(|_| is_saved)
            .into_iter()
            .for_each(|it| it.run(()));
    };
    view! {
        <Form class="form pairs" submit on_submit=save>
            <div class="wide"><Input label=LOCOS value=locos required=on_saved.is_some() /></div>
            {numbers.inputs()}
        </Form>
    }
}

#[component]
pub fn ThresholdForm(draft: Draft) -> impl IntoView {
    let numbers = Numbers::new(draft, THRESHOLD_NUMBERS, 0, |_| 1);
    let save = move || _ = draft.edit(&|file| numbers.write(file));
    view! { <Form class="form pairs" submit=SAVE on_submit=save>{numbers.inputs()}</Form> }
}
