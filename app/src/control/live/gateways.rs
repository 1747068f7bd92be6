//! The health of each gateway of a cluster. A gateway that runs alone shows nothing here.

use std::time::Duration;

use leptos::prelude::*;
use yardwatch_core::language::messages::cluster::*;
use yardwatch_core::protocol::cluster::{Cluster, GatewayHealth};

use crate::control::fetch::{Fetched, fetch};
use crate::control::ui::{Row, Section, Table, Tone};
use crate::control::words::STATE;
use crate::shell::Translate;

const REFRESH: Duration = Duration::from_secs(2);

#[component]
pub fn Gateways() -> impl IntoView {
    let fetched: Fetched<Cluster> = fetch(|| "/api/cluster".to_owned()).every(REFRESH);
    let rows = Memo::new(move |_| {
        let mut rows = Vec::from_iter(
            fetched
                .get()
                .unwrap_or_default()
                .gateways
                .iter()
                .enumerate()
                .map(|(index, it)| row(it, index == 0)),
        );
        rows.sort_by(|a, b| a.key.cmp(&b.key));
        rows
    });
    view! {
        <Show when=move || !rows.read().is_empty()>
            <Section title=GATEWAYS><Table columns=[GATEWAY, STATE, RELEASE] rows /></Section>
        </Show>
    }
}

fn row(gateway: &GatewayHealth, is_in_use: bool) -> Row {
    let state = match gateway {
        GatewayHealth {
            is_heard: false, ..
        } => NOT_HEARD,
        GatewayHealth {
            has_broker: false, ..
        } => NO_BROKER,
        GatewayHealth {
            is_leader: true, ..
        } => LEADS,
        GatewayHealth {
            has_quorum: false, ..
        } => NO_QUORUM,
        _ => STANDBY,
    };
    // The alarms of the one in use stand at the top of the page.
    let note = match is_in_use {
        true => IN_USE.get().into(),
        false if gateway.alarms.is_empty() || !gateway.is_heard => String::new(),
        false => ALARMS.with(&[("list", &gateway.alarms.join(", "))]),
    };
    let name = gateway.address.rsplit('/').next().unwrap_or_default();
    Row {
        tone: Tone::Fault.when(state != LEADS && state != STANDBY),
        note,
        ..Row::new(
            gateway.address.clone(),
            [name.into(), state.get().into(), gateway.release.clone()],
        )
    }
}
