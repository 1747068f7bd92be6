//! What a supervisor can say of a torpedo.

use leptos::prelude::*;
use yardwatch_core::engine::{Action, TorpedoOrder};
use yardwatch_core::language::messages::live::{REMOVE, REMOVE_QUESTION};
use yardwatch_core::language::messages::torpedoes::*;
use yardwatch_core::register::{CarsChange, Doubt, Lining, LiningLimit, Torpedo};
use yardwatch_core::train::Load;
use yardwatch_core::units::Tonnes;

use crate::control::context::ControlContext;
use crate::control::fetch::fetch;
use crate::control::ui::{Button, Choice, FieldValue, Form, Input, Options, Section, following};
use crate::control::words::{EMPTY, UNKNOWN, torpedo as words};
use crate::shell::{Message, Translate};

const LOADS: Options<Load> = &[
    (Load::Unknown, "unknown", UNKNOWN),
    (Load::Full, "full", FULL),
    (Load::Empty, "empty", EMPTY),
];

fn about(torpedo: String, order: TorpedoOrder) -> Action {
    Action::Torpedo { torpedo, order }
}

/// A button for each answer to the first doubt about it.
#[component]
pub fn Answers(control: ControlContext, torpedo: Memo<Option<Torpedo>>) -> impl IntoView {
    let doubt = Memo::new(move |_| {
        let torpedo = torpedo.get()?;
        Some((torpedo.id, torpedo.doubts.into_iter().next()?))
    });
    let button = move |(label, action): (Message, Action)| {
        view! { <Button variant="primary" label on_press=move || control.act(action.clone()) /> }
    };
    move || {
        doubt
            .get()
            .map(|(id, doubt)| answers(id, doubt).into_iter().map(button).collect_view())
    }
}

#[component]
pub fn EntryOrders(
    control: ControlContext,
    id: StoredValue<String>,
    torpedo: Memo<Option<Torpedo>>,
) -> impl IntoView {
    let action = move |order| about(id.get_value(), order);
    let number = RwSignal::new(String::new());
    let name = move || {
        let number = number.trimmed();
        let known = control
            .live
            .peek(|engine| engine.register().torpedo(&number))
            .flatten();
        let question = known.filter(|it| it.id != *id.read_value()).map(|known| {
            let place = words::place(&known);
            SAME_CAR_QUESTION.with(&[
                ("torpedo", &id.get_value()),
                ("number", &number),
                ("place", &place),
            ])
        });
        control.confirm_if(question, SET_NUMBER, move || {
            control.act(action(TorpedoOrder::Name(number.clone())))
        });
    };
    let load = following(move || torpedo.get().map(|it| it.load).unwrap_or_default());
    let remove = move || {
        let question = REMOVE_QUESTION.with(&[("name", &id.get_value())]);
        control.confirm_action(
            question,
            REMOVE,
            Action::RemoveTorpedo {
                torpedo: id.get_value(),
            },
        );
    };
    view! {
        <Form submit=SET_NUMBER on_submit=name><Input label=NUMBER value=number /></Form>
        <Form submit=SET_LOAD on_submit=move || control.act(action(TorpedoOrder::SetLoad(load.get_untracked())))>
            <Choice label=LOAD value=load options=LOADS />
        </Form>
        <Show when=move || torpedo.get().is_some_and(|it| it.loco.is_none())>
            <Button label=REMOVE on_press=remove />
        </Show>
    }
    .into_any()
}

/// Each with the label of its button.
fn answers(id: String, doubt: Doubt) -> Vec<(Message, Action)> {
    let order = |order| about(id.clone(), order);
    let change = |loco: &_, change| Action::ChangeCars {
        loco: Clone::clone(loco),
        change,
    };
    match &doubt {
        Doubt::MayBeCoupled { loco } => vec![
            (IS_COUPLED, change(loco, CarsChange::Couple(id.clone()))),
            (IS_PARKED, change(loco, CarsChange::NotCoupled(id.clone()))),
        ],
        Doubt::MayBeLeft { loco } => vec![
            (
                IS_COUPLED,
                change(loco, CarsChange::StillCoupled(id.clone())),
            ),
            (IS_PARKED, change(loco, CarsChange::Leave(id.clone()))),
        ],
        Doubt::MayBe { number } => vec![
            (IS_THAT_CAR, order(TorpedoOrder::Name(number.clone()))),
            (IS_ANOTHER_CAR, order(TorpedoOrder::Confirm)),
        ],
        Doubt::PlaceUnsure => vec![(IS_RIGHT, order(TorpedoOrder::Confirm))],
        Doubt::NoPlace { .. } => Vec::new(),
    }
}

#[component]
pub fn ServiceOrders(
    control: ControlContext,
    id: StoredValue<String>,
    torpedo: Memo<Option<Torpedo>>,
) -> impl IntoView {
    let action = move |order| about(id.get_value(), order);
    let lining = move || torpedo.get().map(|it| it.lining).unwrap_or_default();
    let trips = following(move || lining().trips.to_string());
    let tonnes = following(move || format!("{:.0}", lining().tonnes.0));
    let set_lining = move || {
        control.act(action(TorpedoOrder::SetLining(Lining {
            trips: trips.number().unwrap_or_default() as u32,
            tonnes: Tonnes(tonnes.number().unwrap_or_default()),
        })));
    };
    let relined = move || {
        let question = RELINED_QUESTION.with(&[("torpedo", &id.get_value())]);
        control.confirm_action(
            question,
            RELINED,
            action(TorpedoOrder::SetLining(Lining::default())),
        );
    };
    let reason = RwSignal::new(String::new());
    let take_out = move || control.act(action(TorpedoOrder::TakeOutOfService(reason.trimmed())));
    view! {
        <Form submit=SET_LINING on_submit=set_lining>
            <Input label=TRIPS value=trips kind="number" min=0.0 max=1e6 step="1" />
            <Input label=TONNES value=tonnes kind="number" min=0.0 max=1e9 step="any" />
        </Form>
        <Button label=RELINED on_press=relined />
        <Show
            when=move || torpedo.get().is_some_and(|it| it.out_of_service.is_some())
            fallback=move || view! { <Form submit=TAKE_OUT on_submit=take_out><Input label=REASON value=reason /></Form> }
        >
            <Button label=RETURN on_press=move || control.act(action(TorpedoOrder::ReturnToService)) />
        </Show>
    }
    .into_any()
}

#[component]
pub fn LimitForm() -> impl IntoView {
    let control = ControlContext::expect();
    let [trips, tonnes] = [(); 2].map(|()| RwSignal::new(String::new()));
    fetch::<LiningLimit, _>(|| "/api/lining-limit".to_owned()).on_answer(move |limit| {
        trips.set(limit.trips.map(|it| it.to_string()).unwrap_or_default());
        tonnes.set(limit.tonnes.map(|it| it.0.to_string()).unwrap_or_default());
    });
    let set = move || {
        let limit = LiningLimit {
            trips: trips.number().map(|it| it as u32),
            tonnes: tonnes.number().map(Tonnes),
        };
        control.act(Action::SetLiningLimit { limit });
    };
    view! {
        <Section title=LIMIT>
            <p class="hint">{LIMIT_HINT.text()}</p>
            <Form submit=SET_LIMIT on_submit=set>
                <Input label=TRIPS value=trips kind="number" required=false min=1.0 max=1e6 step="1" />
                <Input label=TONNES value=tonnes kind="number" required=false min=1.0 max=1e9 step="any" />
            </Form>
        </Section>
    }
    .into_any()
}
