//! A supervisor's changes to who is let in.

use std::sync::Arc;

use axum::Json;
use axum::extract::{Path, State};
use yardwatch_core::protocol::Identity;
use yardwatch_core::protocol::api::{
    Credentials, Device, EnrolmentCode, NewAccount, NewTablet, Roster,
};

use super::{ApiResult, Site, Supervisor, Viewer};
use crate::access::{Denied, Register, hash_password};
use crate::hub::{Happening, wall_clock};

pub async fn list(State(site): State<Arc<Site>>, _: Viewer) -> Json<Roster> {
    Json(site.gate.store.current().roster())
}

pub async fn set_account(
    State(site): State<Arc<Site>>,
    Supervisor(author): Supervisor,
    Json(NewAccount {
        name,
        password,
        role,
    }): Json<NewAccount>,
) -> ApiResult<Json<Roster>> {
    change(
        &site,
        author,
        format!("set account {name}"),
        move |register| {
            register.set_account(&name, role, hash_password(&password)?)?;
            Ok(register.roster())
        },
    )
    .await
}

pub async fn remove_account(
    State(site): State<Arc<Site>>,
    Supervisor(author): Supervisor,
    Path(name): Path<String>,
) -> ApiResult<Json<Roster>> {
    remove(
        &site,
        author,
        "removed account",
        name,
        Register::remove_account,
    )
    .await
}

pub async fn issue_code(
    State(site): State<Arc<Site>>,
    Supervisor(author): Supervisor,
    Json(NewTablet { loco }): Json<NewTablet>,
) -> ApiResult<Json<EnrolmentCode>> {
    let what = format!("issued an enrolment code for locomotive {loco}");
    change(&site, author, what, move |register| {
        register.issue_code(loco, wall_clock())
    })
    .await
}

pub async fn revoke_tablet(
    State(site): State<Arc<Site>>,
    Supervisor(author): Supervisor,
    Path(name): Path<String>,
) -> ApiResult<Json<Roster>> {
    remove(&site, author, "revoked", name, Register::revoke_tablet).await
}

pub async fn set_device(
    State(site): State<Arc<Site>>,
    Supervisor(author): Supervisor,
    Json(device): Json<Device>,
) -> ApiResult<Json<Credentials>> {
    change(
        &site,
        author,
        format!("set device {}", device.name),
        |register| register.set_device(device),
    )
    .await
}

pub async fn remove_device(
    State(site): State<Arc<Site>>,
    Supervisor(author): Supervisor,
    Path(name): Path<String>,
) -> ApiResult<Json<Roster>> {
    remove(
        &site,
        author,
        "revoked device",
        name,
        Register::remove_device,
    )
    .await
}

async fn remove(
    site: &Site,
    author: Identity,
    verb: &str,
    name: String,
    remove: fn(&mut Register, &str) -> Result<(), Denied>,
) -> ApiResult<Json<Roster>> {
    let what = format!("{verb} {name}");
    change(site, author, what, move |register| {
        remove(register, &name).map(|()| register.roster())
    })
    .await
}

async fn change<T: Send + 'static>(
    site: &Site,
    author: Identity,
    what: String,
    change: impl FnOnce(&mut Register) -> Result<T, Denied> + Send + 'static,
) -> ApiResult<Json<T>> {
    let outcome = site.gate.slowly(|gate| gate.store.change(change)).await?;
    tracing::info!(author = author.name, change = what, "access changed");
    site.hub
        .run(|live| {
            live.tell(Happening::Access {
                change: what,
                author: author.name,
            })
        })
        .await?;
    Ok(Json(outcome))
}
