use std::io::{IsTerminal, Write};
use std::process::ExitCode;

use anyhow::{Result, ensure};
use serde::Serialize;
use yardwatch_core::protocol::Role;
use yardwatch_core::protocol::api::{Device, Roster};
use yardwatch_core::train::{LocoId, PersonId};

use super::serve::Place;
use crate::access::{AccessCommand, Store, hash_password};
use crate::clock::wall_clock;

/// List or change who is let in. A running gateway follows within a second
#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    place: Place,
    #[command(subcommand)]
    change: Change,
}

#[derive(Debug, clap::Subcommand)]
enum Change {
    /// List the accounts, tablets and MQTT devices
    List,
    /// Add an account or reset its password, which is asked for or read from standard input
    AddAccount {
        name: String,
        /// It may look, and change nothing
        #[arg(long)]
        read_only: bool,
        /// It is for a manufacturing execution system, and may only order taps and charges
        #[arg(long, conflicts_with = "read_only")]
        mes: bool,
    },
    /// Remove an account, and end its logins
    RemoveAccount { name: String },
    /// Print a code that enrols one tablet for a locomotive, within an hour
    Enrol { loco: LocoId },
    /// Print a code that enrols one phone for a person on the ground, within an hour
    EnrolPhone { person: PersonId },
    /// Shut a tablet or a phone out, from the gateway and from its peers
    RevokeTablet { name: String },
    /// Add a client of the embedded broker, or replace one, and print its password
    AddDevice {
        name: String,
        /// What it speaks for: loco/210, switch/a, switch/+, detector/C1, crossing/C, person/ann
        #[arg(required_unless_present = "read_all")]
        sources: Vec<String>,
        /// It may subscribe to every topic
        #[arg(long)]
        read_all: bool,
    },
    /// Shut a client of the embedded broker out
    RevokeDevice { name: String },
}

impl Args {
    pub fn run(self, json: bool) -> Result<ExitCode> {
        let data = self.place.config()?.data;
        if !data.exists() {
            eprintln!(
                "note: {} is new; serve must be given the same folder",
                data.display()
            );
        }
        let store = Store::open(&data)?;
        match self.change {
            Change::List => {}
            Change::AddAccount {
                name,
                read_only,
                mes,
            } => {
                let role = if mes {
                    Role::Mes
                } else if read_only {
                    Role::Viewer
                } else {
                    Role::Supervisor
                };
                let password_hash = hash_password(&read_password()?)?;
                store.apply(AccessCommand::SetAccount {
                    name,
                    role,
                    password_hash,
                })?;
            }
            Change::RemoveAccount { name } => store.apply(AccessCommand::RemoveAccount { name })?,
            Change::RevokeTablet { name } => store.apply(AccessCommand::RevokeTablet { name })?,
            Change::RevokeDevice { name } => store.apply(AccessCommand::RemoveDevice { name })?,
            Change::Enrol { loco } => {
                let (command, code) = AccessCommand::issue_code(loco, wall_clock());
                store.apply(command)?;
                let text = format!(
                    "{}  enrols one tablet for locomotive {}, until {}",
                    code.code, code.loco, code.expires
                );
                return print(&code, text, json);
            }
            Change::EnrolPhone { person } => {
                let (command, code) = AccessCommand::issue_phone_code(person.clone(), wall_clock());
                store.apply(command)?;
                let text = format!(
                    "{}  enrols one phone for {person}, until {}",
                    code.code, code.expires
                );
                return print(&code, text, json);
            }
            Change::AddDevice {
                name,
                sources,
                read_all,
            } => {
                let device = Device {
                    name,
                    sources,
                    reads_all: read_all,
                };
                let (command, login) = AccessCommand::set_device(device);
                store.apply(command)?;
                let text = format!(
                    "User name  {}\nPassword   {}  (not shown again)",
                    login.username, login.password
                );
                return print(&login, text, json);
            }
        }
        let roster = store.current().roster();
        print(&roster, table(&roster), json)
    }
}

fn print(value: &impl Serialize, text: String, json: bool) -> Result<ExitCode> {
    writeln!(
        std::io::stdout(),
        "{}",
        if json {
            serde_json::to_string(value)?
        } else {
            text
        }
    )?;
    Ok(ExitCode::SUCCESS)
}

fn table(roster: &Roster) -> String {
    let accounts = roster.accounts.iter().map(|account| {
        let role = match account.role {
            Role::Viewer => "read-only",
            Role::Mes => "mes",
            _ => "supervisor",
        };
        format!("account  {:<20} {role}", account.name)
    });
    let tablets = roster.tablets.iter().map(|tablet| {
        let state = if tablet.revoked { ", revoked" } else { "" };
        match &tablet.person {
            Some(person) => format!("phone    {:<20} {person}{state}", tablet.name),
            None => format!(
                "tablet   {:<20} locomotive {}{state}",
                tablet.name, tablet.loco
            ),
        }
    });
    let devices = roster.devices.iter().map(|device| {
        let rights = device
            .sources
            .iter()
            .map(String::as_str)
            .chain(device.reads_all.then_some("reads all"));
        format!(
            "device   {:<20} {}",
            device.name,
            rights.collect::<Vec<_>>().join(", ")
        )
    });
    let lines: Vec<_> = accounts.chain(tablets).chain(devices).collect();
    if lines.is_empty() {
        "Nobody is let in yet.".into()
    } else {
        lines.join("\n")
    }
}

fn read_password() -> Result<String> {
    if !std::io::stdin().is_terminal() {
        let line = std::io::stdin()
            .lines()
            .next()
            .transpose()?
            .unwrap_or_default();
        return Ok(line.trim_start_matches('\u{feff}').into());
    }
    let password = rpassword::prompt_password("Password: ")?;
    ensure!(
        password == rpassword::prompt_password("Again: ")?,
        "the two passwords differ"
    );
    Ok(password)
}
