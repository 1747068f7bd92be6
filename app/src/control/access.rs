//! Who and what is let in: tablets, MQTT devices and accounts.

use gloo::net::http::Method;
use leptos::prelude::*;
use yardwatch_core::language::messages::access::*;
use yardwatch_core::protocol::Role;
use yardwatch_core::protocol::api::{
    Credentials, Device, EnrolmentCode, NewAccount, NewTablet, Roster,
};

use super::context::ControlContext;
use super::ui::{self, Field, Form, Row, Table, Tone, text};
use super::words::{LOCO, NAME, NONE, PASSWORD, STATE, TABLETS};
use crate::shell::{Translate, http};

#[derive(Clone, Copy)]
struct AccessState {
    control: ControlContext,
    roster: LocalResource<Option<Roster>>,
}

#[component]
pub fn AccessTab() -> impl IntoView {
    let control = ControlContext::expect();
    // A tablet that uses its code connects, and so shows up here without a reload.
    let connected = Memo::new(move |_| control.health.with(|health| health.tablets.len()));
    let roster = control.resource(move || {
        connected.track();
        "/api/access".into()
    });
    let tab = AccessState { control, roster };
    ui::page(vec![ui::group(
        "cards",
        vec![tab.tablets(), tab.devices(), tab.accounts()],
    )])
}

impl AccessState {
    fn roster(self) -> Roster {
        self.roster.get().flatten().unwrap_or_default()
    }

    fn revoke(self, collection: &'static str) -> impl Fn(String) {
        move |name| {
            let path = format!("/api/{collection}/{}", http::encode(&name));
            let revoke = move || {
                self.control
                    .request(Method::DELETE, &path, None, move |_: Roster| {
                        self.roster.refetch()
                    })
            };
            self.control
                .confirm(REVOKE_QUESTION.with(&[("name", &name)]), REVOKE, revoke);
        }
    }

    fn tablets(self) -> AnyView {
        let rows = move || {
            let rows = self.roster().tablets.into_iter().map(|tablet| {
                let state = if tablet.revoked { REVOKED } else { IN_USE };
                let cells = vec![
                    tablet.name.clone(),
                    tablet.loco.to_string(),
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
        let (loco, secret) = (Field::new(LOCO, ""), RwSignal::new(String::new()));
        let show = move |EnrolmentCode {
                             code,
                             loco,
                             expires,
                         }| {
            secret.set(CODE.with(&[
                ("loco", &loco),
                ("code", &code),
                ("time", &text::clock(expires)),
            ]));
        };
        let enrol = move || match loco.trimmed().parse() {
            Ok(loco) => self.control.post("/api/tablets", &NewTablet { loco }, show),
            Err(error) => self.control.tell(Tone::Warning, error.to_string()),
        };
        let parts = vec![
            Table::new(&[NAME, LOCO, ENROLLED, STATE], NONE, rows)
                .button(REVOKE, self.revoke("tablets"))
                .view(),
            ui::hint(TABLETS_HINT),
            Form::inline(vec![loco.text()], ENROL).on_submit(enrol),
            shown_once(secret),
        ];
        ui::section(TABLETS, parts)
    }

    fn devices(self) -> AnyView {
        let row = |device: Device| {
            Row::new(
                &device.name,
                vec![device.name.clone(), device.sources.join(", ")],
            )
        };
        let rows = move || self.roster().devices.into_iter().map(row).collect();
        let (name, sources, secret) = (
            Field::new(NAME, ""),
            Field::new(SOURCES, ""),
            RwSignal::new(String::new()),
        );
        let add = move || {
            let listed = sources.trimmed();
            let listed = listed
                .split([',', '、'])
                .map(str::trim)
                .filter(|source| !source.is_empty());
            let device = Device {
                name: name.trimmed(),
                sources: listed.map(String::from).collect(),
                reads_all: false,
            };
            self.control.post(
                "/api/devices",
                &device,
                move |Credentials { username, password }| {
                    secret.set(SECRET.with(&[("name", &username), ("password", &password)]));
                    self.roster.refetch();
                },
            );
        };
        let parts = vec![
            Table::new(&[NAME, SOURCES], NONE, rows)
                .button(REVOKE, self.revoke("devices"))
                .view(),
            ui::hint(DEVICES_HINT),
            Form::inline(vec![name.text(), sources.text()], ADD_DEVICE).on_submit(add),
            shown_once(secret),
        ];
        ui::section(DEVICES, parts)
    }

    fn accounts(self) -> AnyView {
        let rows = move || {
            let rows = self.roster().accounts.into_iter().map(|account| {
                let role = if account.role == Role::Viewer {
                    VIEWER
                } else {
                    SUPERVISOR
                };
                Row::new(&account.name, vec![account.name.clone(), role.get().into()])
            });
            rows.collect()
        };
        let (name, password, role) = (
            Field::new(NAME, ""),
            Field::new(PASSWORD, ""),
            Field::new(ROLE, "viewer"),
        );
        let save = move || {
            let role = if role.trimmed() == "viewer" {
                Role::Viewer
            } else {
                Role::Supervisor
            };
            let account = NewAccount {
                name: name.trimmed(),
                password: password.value.get_untracked(),
                role,
            };
            self.control
                .post("/api/accounts", &account, move |_: Roster| {
                    password.value.set(String::new());
                    self.roster.refetch();
                });
        };
        let fields = vec![
            name.text(),
            password.input("password", "new-password"),
            role.choice_of(&[("viewer", VIEWER), ("supervisor", SUPERVISOR)]),
        ];
        let parts = vec![
            Table::new(&[NAME, ROLE], NONE, rows)
                .button(REVOKE, self.revoke("accounts"))
                .view(),
            ui::hint(ACCOUNTS_HINT),
            Form::inline(fields, SAVE_ACCOUNT).on_submit(save),
        ];
        ui::section(ACCOUNTS, parts)
    }
}

fn shown_once(secret: RwSignal<String>) -> AnyView {
    view! { <output class="secret">{move || secret.get()}</output> }.into_any()
}
