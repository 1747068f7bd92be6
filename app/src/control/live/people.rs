//! The people on the ground, their work sites, and the dangers that devices have shown. Each
//! section is there only while it has a row.

use leptos::prelude::*;
use yardwatch_core::engine::{Action, Danger, Engine, WorkSite};
use yardwatch_core::language::messages::people::*;
use yardwatch_core::locate::{Person, Work};
use yardwatch_core::train::PersonId;
use yardwatch_core::yard::Point;

use crate::control::context::ControlContext;
use crate::control::ui::{FieldValue, Form, Input, Row, Section, Select, Table, Tone, text};
use crate::control::words::{self, LOCO, NAME, STATE, TRACK};
use crate::shell::{Translate, explain};

fn rows<Key: PartialEq + Send + Sync + 'static>(
    control: ControlContext,
    list: fn(&Engine) -> Vec<Row<Key>>,
) -> Memo<Vec<Row<Key>>> {
    Memo::new(move |_| control.live.read(list).unwrap_or_default())
}

fn look_at(control: ControlContext, find: impl FnOnce(&Engine) -> Option<Point>) {
    if let Some(point) = control.live.peek(find).flatten() {
        control.live.map.is_diagram.set(false);
        control.live.map.look_at(point);
    }
}

#[component]
pub fn People() -> impl IntoView {
    let control = ControlContext::expect();
    let rows = rows(control, |engine| {
        let mut rows = Vec::from_iter(engine.people().map(|it| person_row(engine, it)));
        rows.sort_by_key(|row| std::cmp::Reverse(row.tone));
        rows
    });
    let open = move |id: PersonId| {
        look_at(control, |it| {
            Some(it.person(&id)?.latest()?.point(it.yard()))
        })
    };
    let sign_off = move |person: PersonId| {
        let question = SIGN_OFF_QUESTION.with(&[("name", &person)]);
        control.confirm_action(question, SIGN_OFF, Action::SignOffPerson { person });
    };
    let names = Memo::new(move |_| Vec::from_iter(rows.read().iter().map(|it| it.key.to_string())));
    let [name, loco] = [(); 2].map(|()| RwSignal::new(String::new()));
    let set_crew = move || {
        let (offered, chosen) = (names.get_untracked(), name.get_untracked());
        if let Some(Ok(person)) = offered
            .iter()
            .find(|it| **it == chosen)
            .or(offered.first())
            .map(|it| it.parse())
        {
            control.act(Action::SetCrew {
                person,
                loco: loco.trimmed().parse().ok(),
            });
        }
    };
    view! {
        <Show when=move || !rows.read().is_empty()>
            <Section title=TITLE>
                <Table columns=[NAME, STATE] rows on_open=open button=control.supervises.then_some(SIGN_OFF) on_button=sign_off />
                <details hidden=!control.supervises>
                    <summary>{SET_CREW.text()}</summary>
                    <Form submit=SET_CREW on_submit=set_crew>
                        <Select label=NAME value=name options=names />
                        <Input label=LOCO value=loco required=false />
                    </Form>
                </details>
            </Section>
        </Show>
    }
}

fn person_row(engine: &Engine, person: &Person) -> Row<PersonId> {
    let (id, is_silent) = (person.id(), person.is_silent(engine.now()));
    let work = person
        .rides()
        .cloned()
        .map_or(person.declaration().work.clone(), Work::Riding);
    let is_exposed = engine.is_on_track(id) || matches!(work, Work::Between(_));
    let state = match work {
        Work::Alone if is_exposed => ON_TRACK.get().into(),
        Work::Alone if person.latest().is_some() => CLEAR_OF_TRACK.get().into(),
        work => words::people::work(&work),
    };
    let note = match person.latest() {
        None => NO_FIX.get().into(),
        Some(it) if is_silent => SILENT_SINCE.with(&[("time", &text::clock(it.time))]),
        Some(it) if it.sigma > Person::POOR_SIGMA => POOR_FIX.get().into(),
        Some(_) => String::new(),
    };
    Row {
        tone: Tone::Fault.when(is_exposed && !note.is_empty()),
        note,
        hides_button: !is_silent,
        ..Row::new(id.clone(), [id.to_string(), state])
    }
}

#[component]
pub fn WorkSites() -> impl IntoView {
    let control = ControlContext::expect();
    let all = rows(control, |engine| {
        engine
            .conditions()
            .sites
            .iter()
            .map(|it| site_row(engine, it))
            .collect()
    });
    let asked = rows(control, |engine| {
        let asked = engine
            .conditions()
            .sites
            .iter()
            .filter(|it| it.granted.is_none());
        asked.map(|it| site_row(engine, it)).collect()
    });
    let find = move |id: &str| {
        control
            .live
            .peek(|it| it.conditions().sites.iter().find(|it| it.id == id).cloned())?
    };
    let open = move |id: String| {
        let site = find(&id);
        look_at(control, |it| {
            it.yard()
                .outline(site?.spans(it.yard()).next()?)
                .first()
                .copied()
        });
    };
    let grant = move |site: String| {
        let question =
            find(&site).and_then(|it| control.live.peek(|engine| trains_in(engine, &it))?);
        control.confirm_if(question, GRANT, move || {
            control.act(Action::GrantSite { site: site.clone() })
        });
    };
    let end = move |site: String| {
        if let Some(WorkSite { holder, .. }) = find(&site) {
            let question = END_QUESTION.with(&[("name", &holder)]);
            control.confirm_action(question, END_SITE, Action::HandBackSite { site, holder });
        }
    };
    let button = move |label| control.supervises.then_some(label);
    view! {
        <Show when=move || !asked.read().is_empty()>
            <Section title=REQUESTS>
                <Table columns=[HOLDER, TRACK] rows=asked on_open=open button=button(GRANT) on_button=grant />
            </Section>
        </Show>
        <Show when=move || !all.read().is_empty()>
            <Section title=SITES>
                <Table columns=[HOLDER, TRACK] rows=all on_open=open button=button(END_SITE) on_button=end />
            </Section>
        </Show>
    }
}

fn site_row(engine: &Engine, site: &WorkSite) -> Row {
    let words = if site.granted.is_some() {
        GRANTED_UNTIL
    } else {
        ASKED_UNTIL
    };
    Row {
        tone: Tone::Fault.when(site.granted.is_none() || engine.now() > site.until),
        note: words.with(&[
            ("reason", &site.reason),
            ("time", &text::hour_and_minute(site.until)),
        ]),
        ..Row::new(
            site.id.clone(),
            [site.holder.to_string(), words::people::limits(site)],
        )
    }
}

/// The question to ask before a site is granted with a train in it.
fn trains_in(engine: &Engine, site: &WorkSite) -> Option<String> {
    let is_in = |span| {
        site.spans(engine.yard())
            .any(|it| it.overlap(span).is_some())
    };
    let inside = engine
        .train_views()
        .filter(|it| it.body.iter().copied().any(is_in));
    let locos = Vec::from_iter(inside.map(|it| it.loco.to_string())).join(", ");
    (!locos.is_empty()).then(|| TRAIN_INSIDE.with(&[("list", &locos)]))
}

#[component]
pub fn Dangers() -> impl IntoView {
    let control = ControlContext::expect();
    let rows = rows(control, |engine| {
        let row = |it: &Danger| Row {
            tone: Tone::Warning,
            note: explain(&it.sentence()),
            ..Row::new(it.id(), [it.name.clone(), text::clock(it.since)])
        };
        engine.conditions().dangers.iter().map(row).collect()
    });
    let open = move |id: String| {
        look_at(control, |it| {
            it.danger_point(it.conditions().dangers.iter().find(|it| it.id() == id)?)
        })
    };
    let clear = move |danger| {
        control.confirm_action(
            CLEAR_QUESTION.get().into(),
            CLEAR,
            Action::ClearDanger { danger },
        )
    };
    view! {
        <Show when=move || !rows.read().is_empty()>
            <Section title=DANGERS>
                <Table columns=[NAME, SINCE] rows on_open=open button=control.supervises.then_some(CLEAR) on_button=clear />
            </Section>
        </Show>
    }
}
