//! Making a yard from a map, checking it, making it live, and getting any earlier one back.

use std::sync::Arc;

use aide::axum::routing::{get, post};
use anyhow::Context;
use axum::extract::rejection::{BytesRejection, JsonRejection};
use axum::extract::{Path, Query, State};
use axum::http::StatusCode;
use axum::{Extension, Json};
use bytes::Bytes;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::{file, request};
use yardwatch_core::protocol::journal::{Remark, YardPreview, YardVersion};
use yardwatch_core::yard::{Yard, YardFile, check};

use super::download::{Download, Toml};
use crate::command::{Command, YardCommand};
use crate::http::body;
use crate::http::routes::Routes;
use crate::http::{ApiError, ApiResult, Supervisor, Viewer};
use crate::hub::Hub;
use crate::journal::{History, Journal};
use crate::works::Works;
use crate::{files, reason};

const MAX_MAP_BYTES: usize = 64 << 20;

pub fn routes() -> Routes {
    Routes::new()
        .route(
            "/api/yards",
            get(list),
            "Lists the versions of the yard, the live one first.",
        )
        .route("/api/yards", post(make_live), "Makes a yard live.")
        .route(
            "/api/yards/import",
            post(import),
            "Gives the yard in an uploaded map or yard file.",
        )
        .route(
            "/api/yards/check",
            post(check),
            "Lists the doubts about a yard.",
        )
        .route(
            "/api/yards/preview",
            post(preview),
            "Lists what making a yard live would change.",
        )
        .route(
            "/api/yards/{version}",
            get(as_json),
            "Gives one version of the yard.",
        )
        .route(
            "/api/yards/{version}/yard.toml",
            get(as_toml),
            "Gives one version of the yard as a yard file.",
        )
        .body_limit(MAX_MAP_BYTES)
}

async fn list(_: Viewer, State(journal): State<Journal>) -> ApiResult<Json<Vec<YardVersion>>> {
    Ok(Json(journal.read(History::yard_versions).await?))
}

async fn as_json(
    _: Viewer,
    State(journal): State<Journal>,
    Path(version): Path<String>,
) -> ApiResult<Json<YardFile>> {
    let text = stored(&journal, version).await?;
    Ok(Json(work(move || Ok(toml::from_str(&text)?)).await?))
}

async fn as_toml(
    _: Viewer,
    State(journal): State<Journal>,
    Path(version): Path<String>,
) -> ApiResult<Download<Toml>> {
    let text = stored(&journal, version.clone()).await?;
    Ok(Download::new(&format!("yard-{version}.toml"), text))
}

async fn stored(journal: &Journal, version: String) -> ApiResult<String> {
    let found = journal
        .read(move |history| history.yard_toml(&version))
        .await?;
    found.ok_or_else(|| ApiError::new(StatusCode::NOT_FOUND, request::UNKNOWN_YARD_VERSION))
}

#[derive(Deserialize, JsonSchema)]
struct Upload {
    /// The name of the file. One that ends in `.toml` is read as a yard file.
    #[serde(default)]
    name: String,
}

/// A map says nothing of the works' thresholds and vehicles, so those are the live yard's.
async fn import(
    _: Supervisor,
    Extension(hub): Extension<Hub>,
    Query(Upload { name }): Query<Upload>,
    bytes: Result<Bytes, BytesRejection>,
) -> ApiResult<Json<YardFile>> {
    let bytes = bytes.map_err(|refusal| {
        let code = match refusal.status() {
            StatusCode::PAYLOAD_TOO_LARGE => file::TOO_LARGE,
            _ => request::UNREADABLE,
        };
        let cause = TypedReason::new(code, &[("detail", &refusal.body_text())]);
        ApiError::new(
            refusal.status(),
            TypedReason::verbatim(&name).with_details([cause]),
        )
    })?;
    let live = hub.run(|live| live.engine().yard().clone()).await?;
    let read = move || {
        if name.to_lowercase().ends_with(".toml") {
            let yard = files::yard::parse(&files::text::decode(&bytes)).context(name)?;
            return Ok(yard.file().clone());
        }
        let (map, live) = (
            files::map::import(&bytes, &name, None).context(name)?,
            live.file(),
        );
        Ok(YardFile {
            alerts: live.alerts.clone(),
            fleet: live.fleet.clone(),
            locos: live.locos.clone(),
            ..map
        })
    };
    Ok(Json(work(read).await?))
}

#[derive(Serialize, JsonSchema)]
struct RemarkWithReason {
    #[serde(flatten)]
    remark: Remark,
    reason: TypedReason,
}

async fn check(
    _: Supervisor,
    file: Result<Json<YardFile>, JsonRejection>,
) -> ApiResult<Json<Vec<RemarkWithReason>>> {
    let yard = checked(file).await?;
    let doubts = work(move || Ok(check::doubts(&yard))).await?;
    let remarks = doubts.into_iter().map(|doubt| RemarkWithReason {
        remark: Remark {
            table: doubt.object.table.into(),
            id: doubt.object.entry.map(|(_, id)| id),
            message: doubt.reason.to_string(),
        },
        reason: (&doubt.reason).into(),
    });
    Ok(Json(remarks.collect()))
}

async fn preview(
    _: Supervisor,
    State(works): State<Works>,
    file: Result<Json<YardFile>, JsonRejection>,
) -> ApiResult<Json<YardPreview>> {
    Ok(Json(works.preview(checked(file).await?).await?))
}

#[derive(Deserialize, JsonSchema)]
struct Precondition {
    /// The answer is 409 if another version has been made live since this one.
    based_on: Option<String>,
}

async fn make_live(
    Supervisor(author): Supervisor,
    State(works): State<Works>,
    Query(Precondition { based_on }): Query<Precondition>,
    file: Result<Json<YardFile>, JsonRejection>,
) -> ApiResult<Json<YardVersion>> {
    let (yard, author) = (checked(file).await?, Some(author.name));
    let command = YardCommand::new(yard, based_on);
    let (version, name) = (command.version.clone(), command.yard.file().name.clone());
    let since = works
        .execute(Command::Yard(command), author.clone())
        .await?;
    works.confirm().await?;
    Ok(Json(YardVersion {
        version,
        name,
        since,
        author,
    }))
}

async fn checked(file: Result<Json<YardFile>, JsonRejection>) -> ApiResult<Arc<Yard>> {
    let file = body::json(file)?;
    work(move || Ok(Arc::new(Yard::new(file)?))).await
}

/// Runs `job` off the async threads. Its error is the sender's fault.
async fn work<T: Send + 'static>(
    job: impl FnOnce() -> anyhow::Result<T> + Send + 'static,
) -> ApiResult<T> {
    let outcome = tokio::task::spawn_blocking(job)
        .await
        .map_err(anyhow::Error::from)?;
    outcome.map_err(|error| ApiError::new(StatusCode::UNPROCESSABLE_ENTITY, reason::of(&error)))
}
