//! The guided set-up: from a gateway with no yard to a works that is live.

mod locos;

use leptos::prelude::*;
use leptos_router::hooks::use_location;
use yardwatch_core::engine::Action;
use yardwatch_core::language::messages::guide::*;
use yardwatch_core::language::messages::yard::FLEET_HINT;
use yardwatch_core::yard::check;

use self::locos::{CheckTable, TabletCodes, not_on_track};
use super::context::ControlContext;
use super::last_messages::LastMessages;
use super::live_map::BesideLiveMap;
use super::outcomes::Intent;
use super::ui::{Button, ScrollArea, Section};
use super::words;
use super::yard::{Draft, Editor, FleetForm, go_live};
use crate::shell::{Message, Translate};

pub const PATH: &str = "/control/setup";
/// Each with the last part of its address.
const STEPS_IN_ORDER: [(&str, Message); 5] = [
    ("map", MAP),
    ("fleet", FLEET),
    ("tablets", TABLETS),
    ("check", CHECK),
    ("live", LIVE),
];

fn address(step: usize) -> String {
    format!("{PATH}/{}", STEPS_IN_ORDER[step].0)
}

#[component]
pub fn SetupPage() -> impl IntoView {
    let (control, path) = (ControlContext::expect(), use_location().pathname);
    let step = Memo::new(move |_| {
        (0..STEPS_IN_ORDER.len())
            .find(|it| *path.read() == address(*it))
            .unwrap_or(0)
    });
    let link = |(index, (_, title)): (usize, (&str, Message))| {
        view! { <li><a href=address(index) aria-current=move || (step.get() == index).then_some("step")>{title.text()}</a></li> }
    };
    let content = move || {
        match step.get() {
        0 => view! { <MapStep /> }.into_any(),
        1 => view! { <FleetStep /> }.into_any(),
        2 => view! { <Page title=TABLETS><TabletCodes /><Next step=3 /></Page> }.into_any(),
        3 => view! {
            <BesideLiveMap>
                <Section title=CHECK><p class="hint">{CHECK_HINT.text()}</p><CheckTable /><Next step=4 /></Section>
                <LastMessages />
            </BesideLiveMap>
        }
        .into_any(),
        _ => view! { <Page title=LIVE><LiveStep control /></Page> }.into_any(),
    }
    };
    view! {
        <div class="setup">
            <ol class="steps" aria-label=STEPS.text()>{STEPS_IN_ORDER.into_iter().enumerate().map(link).collect_view()}</ol>
            {content}
        </div>
    }
    .into_any()
}

#[component]
fn Page(title: Message, children: Children) -> impl IntoView {
    view! { <ScrollArea class="page"><div class="cards narrow"><Section title>{children()}</Section></div></ScrollArea> }
}

#[component]
fn Next(step: usize) -> impl IntoView {
    view! { <a class="button primary" href=address(step)>{move || NEXT.with(&[("step", &STEPS_IN_ORDER[step].1.get())])}</a> }
}

#[component]
fn MapStep() -> impl IntoView {
    let draft = Draft::new(ControlContext::expect());
    view! {
        <Editor draft>
            <p class="hint">{MAP_HINT.text()}</p>
            <Show when=move || !draft.is_blank()><Next step=1 /></Show>
        </Editor>
    }
}

#[component]
fn FleetStep() -> impl IntoView {
    let control = ControlContext::expect();
    let (draft, is_first) = (
        Draft::new(control),
        Memo::new(move |_| control.has_no_yard()),
    );
    let next = move || control.go_to(&address(2));
    // Shadow mode comes first, so that no tablet sounds by a yard that nobody has checked.
    let start = move || match is_first.get_untracked() {
        true => {
            let intent = Intent::new(START_SHADOW, "").done(None);
            control.post(
                intent,
                "/api/actions",
                &Action::SetShadow { is_on: true },
                move |()| _ = go_live::send(draft, next),
            )
        }
        false => go_live::ask(draft, next).unwrap_or_else(next),
    };
    let form = move || {
        let submit = if is_first.get() {
            START_SHADOW
        } else {
            SAVE_FLEET
        };
        view! { <FleetForm draft submit on_saved=start /> }
    };
    view! {
        <Page title=FLEET>
            <Show when=move || !draft.is_blank() fallback=|| view! { <p>{NEEDS_MAP.text()}</p> }>
                <p class="hint">{FLEET_HINT.text()}</p>
                {form}
                <p class="hint">{SHADOW_HINT.text()}</p>
            </Show>
        </Page>
    }
}

#[component]
fn LiveStep(control: ControlContext) -> impl IntoView {
    let missing = Memo::new(move |_| control.live.read(not_on_track).unwrap_or_default());
    let counts = move || {
        let yard = control.live.yard.get()?;
        let (all, doubts) = (yard.file().locos.len(), check::doubts(&yard).len());
        Some(view! {
            <p>{move || READY_COUNT.with(&[("ready", &all.saturating_sub(missing.read().len())), ("all", &all)])}</p>
            <p>{DOUBTS_LEFT.with(&[("n", &doubts)])}</p>
        })
    };
    let go_live = move || {
        let (mut question, missing) = (GO_LIVE_QUESTION.get().to_owned(), missing.get_untracked());
        if !missing.is_empty() {
            question += &format!(
                "\n\n{}",
                NOT_READY.with(&[("list", &words::list(&missing, missing.len()))])
            );
        }
        control.confirm_action(question, LIVE, Action::SetShadow { is_on: false });
    };
    let to_shadow = move || {
        control.confirm_action(
            TO_SHADOW_QUESTION.get().into(),
            TO_SHADOW,
            Action::SetShadow { is_on: true },
        )
    };
    let is_in_shadow = Memo::new(move |_| control.is_in_shadow());
    view! {
        <Show when=move || !control.has_no_yard() fallback=|| view! { <p>{NEEDS_MAP.text()}</p> }>
            {counts}
            <Show
                when=move || is_in_shadow.get()
                fallback=move || view! { <p><b>{IS_LIVE.text()}</b></p> <p class="hint">{SHADOW_HINT.text()}</p> <Button label=TO_SHADOW on_press=to_shadow /> }
            >
                <p class="hint">{LIVE_HINT.text()}</p>
                <Button variant="primary" label=LIVE on_press=go_live />
            </Show>
        </Show>
    }
}
