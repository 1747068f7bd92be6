//! The tablets, MQTT devices and accounts that may connect.

use gloo::net::http::Method;
use leptos::prelude::*;
use yardwatch_core::language::messages::access::*;
use yardwatch_core::protocol::Role;
use yardwatch_core::protocol::api::{
    Credentials, Device, EnrolmentCode, NewAccount, NewPhone, NewTablet, Roster,
};

use super::context::ControlContext;
use super::fetch::{Fetched, Loaded, fetch};
use super::outcomes::Intent;
use super::ui::{Choice, FieldValue, Form, Input, Options, Row, ScrollArea, Section, Table, text};
use super::words::{LOCO, NAME, PASSWORD, REPLACE, STATE, TABLETS};
use crate::shell::{Message, Translate, http};

const ROLES: Options<Role> = &[
    (Role::Viewer, "viewer", VIEWER),
    (Role::Supervisor, "supervisor", SUPERVISOR),
    (Role::Mes, "mes", MES),
];

#[component]
pub fn AccessTab() -> impl IntoView {
    let control = ControlContext::expect();
    // A tablet that uses its code connects, and so shows up here without a reload.
    let connected = Memo::new(move |_| control.health.read().tablets.len());
    let roster = fetch(move || {
        connected.track();
        "/api/access".to_owned()
    });
    view! {
        <ScrollArea class="page">
            <div class="cards">
                <Tablets roster />
                <Devices roster />
                <Accounts roster />
            </div>
        </ScrollArea>
    }
}

/// One list of the roster, with a button to revoke each entry. A row's key is the entry's name.
#[component]
fn RosterTable(
    roster: Fetched<Roster>,
    /// The list's path under `/api`.
    collection: &'static str,
    #[prop(into)] columns: Vec<Message>,
    rows: fn(Roster) -> Vec<Row>,
) -> impl IntoView {
    let control = ControlContext::expect();
    let rows = move || rows(roster.get().unwrap_or_default());
    let revoke = move |name: String| {
        let path = format!("/api/{collection}/{}", http::encode(&name));
        let question = REVOKE_QUESTION.with(&[("name", &name)]);
        control.confirm(question, REVOKE, move || {
            control.send(
                Intent::new(REVOKE, &name),
                Method::DELETE,
                &path,
                None,
                move |_: Roster| roster.refetch(),
            )
        });
    };
    view! { <Loaded fetched=roster><Table columns=columns.clone() rows button=REVOKE on_button=revoke /></Loaded> }
}

/// It reads the roster anew, since another supervisor may have added the name since it was shown.
fn confirm_if_in_use(
    control: ControlContext,
    is_in_use: impl Fn(&Roster) -> bool + 'static,
    question: String,
    proceed: impl Fn() + Send + Sync + 'static,
) {
    control.send(
        Intent::new(CHECK_NAME, "").done(None),
        Method::GET,
        "/api/access",
        None,
        move |roster| control.confirm_if(is_in_use(&roster).then_some(question), REPLACE, proceed),
    );
}

fn role_name(role: Role) -> Message {
    let listed = ROLES.iter().find(|(it, ..)| *it == role);
    listed.map_or(SUPERVISOR, |(.., name)| *name)
}

#[component]
fn Tablets(roster: Fetched<Roster>) -> impl IntoView {
    let control = ControlContext::expect();
    let rows = |roster: Roster| {
        let rows = roster.tablets.into_iter().map(|tablet| {
            let state = if tablet.revoked { REVOKED } else { IN_USE };
            let cells = [
                tablet.name.clone(),
                tablet
                    .person
                    .as_ref()
                    .map_or(tablet.loco.to_string(), ToString::to_string),
                text::date_and_time(tablet.enrolled),
                state.get().into(),
            ];
            Row {
                hides_button: tablet.revoked,
                ..Row::new(tablet.name, cells)
            }
        });
        rows.collect()
    };
    let [loco, person, secret] = [(); 3].map(|()| RwSignal::new(String::new()));
    let show_code = move |it: EnrolmentCode| {
        let time = text::clock(it.expires);
        let name = it.person.map_or(it.loco.to_string(), |it| it.to_string());
        secret.set(CODE.with(&[("loco", &name), ("code", &it.code), ("time", &time)]));
    };
    let enrol = move || match loco.trimmed().parse() {
        Ok(parsed) => {
            let intent = Intent::new(ENROL, &loco.trimmed()).done(None);
            control.post(
                intent,
                "/api/tablets",
                &NewTablet { loco: parsed },
                show_code,
            )
        }
        Err(error) => control.refuse(error.to_string()),
    };
    let enrol_phone = move || match person.trimmed().parse() {
        Ok(parsed) => {
            let intent = Intent::new(ENROL_PHONE, &person.trimmed()).done(None);
            control.post(
                intent,
                "/api/phones",
                &NewPhone { person: parsed },
                show_code,
            )
        }
        Err(error) => control.refuse(error.to_string()),
    };
    view! {
        <Section title=TABLETS>
            <RosterTable roster collection="tablets" columns=[NAME, LOCO, ENROLLED, STATE] rows />
            <p class="hint">{TABLETS_HINT.text()}</p>
            <Form submit=ENROL on_submit=enrol><Input label=LOCO value=loco /></Form>
            <Form submit=ENROL_PHONE on_submit=enrol_phone><Input label=PERSON value=person /></Form>
            <output class="secret">{secret}</output>
        </Section>
    }
}

#[component]
fn Devices(roster: Fetched<Roster>) -> impl IntoView {
    let control = ControlContext::expect();
    let rows = |roster: Roster| {
        let row = |it: Device| Row::new(it.name.clone(), [it.name, it.sources.join(", ")]);
        roster.devices.into_iter().map(row).collect()
    };
    let [name, sources, secret] = [(); 3].map(|()| RwSignal::new(String::new()));
    let show_password = move |Credentials { username, password }| {
        secret.set(SECRET.with(&[("name", &username), ("password", &password)]));
        roster.refetch();
    };
    let add = move || {
        let sources = sources.trimmed();
        let sources = sources.split([',', '、']).map(|it| it.trim().to_owned());
        let device = Device {
            name: name.trimmed(),
            sources: sources.filter(|source| !source.is_empty()).collect(),
            reads_all: false,
        };
        let name = device.name.clone();
        let is_in_use = move |roster: &Roster| roster.devices.iter().any(|it| it.name == name);
        let question = REPLACE_DEVICE.with(&[("name", &device.name)]);
        confirm_if_in_use(control, is_in_use, question, move || {
            control.post(
                Intent::new(ADD_DEVICE, &device.name),
                "/api/devices",
                &device,
                show_password,
            )
        });
    };
    view! {
        <Section title=DEVICES>
            <RosterTable roster collection="devices" columns=[NAME, SOURCES] rows />
            <p class="hint">{DEVICES_HINT.text()}</p>
            <Form submit=ADD_DEVICE on_submit=add>
                <Input label=NAME value=name />
                <Input label=SOURCES value=sources />
            </Form>
            <output class="secret">{secret}</output>
        </Section>
    }
}

#[component]
fn Accounts(roster: Fetched<Roster>) -> impl IntoView {
    let control = ControlContext::expect();
    let rows = |roster: Roster| {
        let rows = roster.accounts.into_iter().map(|account| {
            let role = role_name(account.role);
            Row::new(account.name.clone(), [account.name, role.get().into()])
        });
        rows.collect()
    };
    let [name, password] = [(); 2].map(|()| RwSignal::new(String::new()));
    let role = RwSignal::new(Role::Viewer);
    let save = move || {
        let account = NewAccount {
            name: name.trimmed(),
            password: password.get_untracked(),
            role: role.get_untracked(),
        };
        let name = account.name.clone();
        if name == control.identity.read_value().name {
            return control.refuse(OWN_ACCOUNT.get().into());
        }
        let question =
            REPLACE_ACCOUNT.with(&[("name", &name), ("role", &role_name(account.role).get())]);
        let is_in_use = move |roster: &Roster| roster.accounts.iter().any(|it| it.name == name);
        confirm_if_in_use(control, is_in_use, question, move || {
            control.post(
                Intent::new(SAVE_ACCOUNT, &account.name),
                "/api/accounts",
                &account,
                move |_: Roster| {
                    password.set(String::new());
                    roster.refetch();
                },
            )
        });
    };
    view! {
        <Section title=ACCOUNTS>
            <RosterTable roster collection="accounts" columns=[NAME, ROLE] rows />
            <p class="hint">{ACCOUNTS_HINT.text()}</p>
            <Form submit=SAVE_ACCOUNT on_submit=save>
                <Input label=NAME value=name />
                <Input label=PASSWORD value=password kind="password" autocomplete="new-password" />
                <Choice label=ROLE value=role options=ROLES />
            </Form>
        </Section>
    }
}
