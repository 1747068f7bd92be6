//! A supervisor's changes to who is let in.

use axum::Json;
use axum::extract::{Path, State};
use yardwatch_core::protocol::api::{
    Credentials, Device, EnrolmentCode, NewAccount, NewTablet, Roster,
};

use crate::access::{AccessCommand, hash_password};
use crate::clock::wall_clock;
use crate::command::Command;
use crate::http::{ApiResult, Supervisor, Viewer};
use crate::works::Works;

type Answer<T = Roster> = ApiResult<Json<T>>;

pub async fn list(State(works): State<Works>, _: Viewer) -> Json<Roster> {
    Json(works.authenticator.store.current().roster())
}

pub async fn set_account(
    by: Supervisor,
    State(works): State<Works>,
    Json(new): Json<NewAccount>,
) -> Answer {
    let NewAccount {
        name,
        password,
        role,
    } = new;
    let password_hash = works
        .authenticator
        .blocking(move |_| hash_password(&password))
        .await?;
    change(
        &works,
        by,
        AccessCommand::SetAccount {
            name,
            role,
            password_hash,
        },
    )
    .await
}

pub async fn remove_account(
    by: Supervisor,
    State(works): State<Works>,
    Path(name): Path<String>,
) -> Answer {
    change(&works, by, AccessCommand::RemoveAccount { name }).await
}

pub async fn issue_code(
    by: Supervisor,
    State(works): State<Works>,
    Json(new): Json<NewTablet>,
) -> Answer<EnrolmentCode> {
    let (command, code) = AccessCommand::issue_code(new.loco, wall_clock());
    change(&works, by, command).await.map(|_| Json(code))
}

pub async fn revoke_tablet(
    by: Supervisor,
    State(works): State<Works>,
    Path(name): Path<String>,
) -> Answer {
    change(&works, by, AccessCommand::RevokeTablet { name }).await
}

pub async fn set_device(
    by: Supervisor,
    State(works): State<Works>,
    Json(device): Json<Device>,
) -> Answer<Credentials> {
    let (command, credentials) = AccessCommand::set_device(device);
    change(&works, by, command).await.map(|_| Json(credentials))
}

pub async fn remove_device(
    by: Supervisor,
    State(works): State<Works>,
    Path(name): Path<String>,
) -> Answer {
    change(&works, by, AccessCommand::RemoveDevice { name }).await
}

async fn change(works: &Works, Supervisor(author): Supervisor, command: AccessCommand) -> Answer {
    works
        .execute(Command::Access(command), Some(author.name))
        .await?;
    Ok(Json(works.authenticator.store.current().roster()))
}
