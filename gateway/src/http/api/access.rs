//! A supervisor's changes to who is let in.

use aide::axum::routing::{delete, get, post};
use axum::Json;
use axum::extract::{Path, State};
use yardwatch_core::protocol::api::{
    Credentials, Device, EnrolmentCode, NewAccount, NewPhone, NewTablet, Roster,
};

use crate::access::{AccessCommand, hash_password};
use crate::clock::wall_clock;
use crate::command::Command;
use crate::http::routes::Routes;
use crate::http::{ApiResult, Supervisor, Viewer};
use crate::works::Works;

type Answer<T = Roster> = ApiResult<Json<T>>;

pub fn routes() -> Routes {
    Routes::new()
        .route(
            "/api/access",
            get(list),
            "Lists the accounts, tablets and MQTT devices.",
        )
        .route(
            "/api/accounts",
            post(set_account),
            "Adds an account, or replaces its password and role.",
        )
        .route(
            "/api/accounts/{name}",
            delete(remove_account),
            "Removes an account, but never the last supervisor.",
        )
        .route(
            "/api/tablets",
            post(issue_code),
            "Gives a code that enrols one tablet within an hour.",
        )
        .route(
            "/api/phones",
            post(issue_phone_code),
            "Gives a code that enrols one person's phone within an hour.",
        )
        .route(
            "/api/tablets/{name}",
            delete(revoke_tablet),
            "Revokes a tablet or a phone.",
        )
        .route(
            "/api/devices",
            post(set_device),
            "Adds or replaces an MQTT device, and gives its password this once.",
        )
        .route(
            "/api/devices/{name}",
            delete(remove_device),
            "Revokes an MQTT device.",
        )
}

async fn list(State(works): State<Works>, _: Viewer) -> Json<Roster> {
    Json(works.authenticator.store.current().roster())
}

async fn set_account(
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

async fn remove_account(
    by: Supervisor,
    State(works): State<Works>,
    Path(name): Path<String>,
) -> Answer {
    change(&works, by, AccessCommand::RemoveAccount { name }).await
}

async fn issue_code(
    by: Supervisor,
    State(works): State<Works>,
    Json(new): Json<NewTablet>,
) -> Answer<EnrolmentCode> {
    let (command, code) = AccessCommand::issue_code(new.loco, wall_clock());
    change(&works, by, command).await.map(|_| Json(code))
}

async fn issue_phone_code(
    by: Supervisor,
    State(works): State<Works>,
    Json(new): Json<NewPhone>,
) -> Answer<EnrolmentCode> {
    let (command, code) = AccessCommand::issue_phone_code(new.person, wall_clock());
    change(&works, by, command).await.map(|_| Json(code))
}

async fn revoke_tablet(
    by: Supervisor,
    State(works): State<Works>,
    Path(name): Path<String>,
) -> Answer {
    change(&works, by, AccessCommand::RevokeTablet { name }).await
}

async fn set_device(
    by: Supervisor,
    State(works): State<Works>,
    Json(device): Json<Device>,
) -> Answer<Credentials> {
    let (command, credentials) = AccessCommand::set_device(device);
    change(&works, by, command).await.map(|_| Json(credentials))
}

async fn remove_device(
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
