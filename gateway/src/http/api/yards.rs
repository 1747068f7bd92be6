//! Making a yard from a map, checking it, making it live, and getting any earlier one back.

use std::sync::Arc;

use aide::axum::routing::{get, post};
use axum::extract::rejection::JsonRejection;
use axum::extract::{Path, Query, State};
use axum::http::StatusCode;
use axum::{Extension, Json};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::request;
use yardwatch_core::protocol::commissioning::{ImportedYard, SurveyedYard};
use yardwatch_core::protocol::journal::{Remark, YardPreview, YardVersion};
use yardwatch_core::yard::{Yard, YardFile};

use super::download::{Download, Toml};
use crate::command::{Command, YardCommand};
use crate::files::bundle::Bundle;
use crate::http::body;
use crate::http::routes::Routes;
use crate::http::uploads::{self, Uploads, work};
use crate::http::{ApiError, ApiResult, Site, Supervisor, Viewer};
use crate::hub::Hub;
use crate::journal::{History, Journal, Span};
use crate::worker::{Job, MAX_YARD_BYTES};
use crate::works::Works;

pub fn routes() -> Routes {
    Routes::new()
        .route(
            "/api/yards",
            get(list),
            "Lists the versions of the yard, the live one first.",
        )
        .route("/api/yards", post(make_live), "Makes a yard live.")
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
        .body_limit(MAX_YARD_BYTES)
        .route(
            "/api/yards/import",
            post(import),
            "Gives the yard in an uploaded map or yard file.",
        )
        .route(
            "/api/yards/import-report",
            post(import_with_report),
            "Gives the same, with what was left out and what changes.",
        )
        .route(
            "/api/yards/survey",
            post(survey),
            "Checks a yard against uploaded drives, or with none against a span of the journal.",
        )
        .body_limit(uploads::MAX_BYTES)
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
    Ok(Json(toml::from_str(&text).map_err(anyhow::Error::from)?))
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

async fn import(
    supervisor: Supervisor,
    hub: Extension<Hub>,
    uploads: Uploads,
) -> ApiResult<Json<YardFile>> {
    Ok(Json(
        import_with_report(supervisor, hub, uploads).await?.0.file,
    ))
}

async fn import_with_report(
    _: Supervisor,
    Extension(hub): Extension<Hub>,
    mut uploads: Uploads,
) -> ApiResult<Json<ImportedYard>> {
    let job = Job::Import {
        earlier: uploads.yard(&hub).await?,
        crs: uploads.crs.clone(),
    };
    Ok(Json(uploads.work(job).await?))
}

async fn survey(
    _: Supervisor,
    State(site): State<Arc<Site>>,
    span: Span,
    mut uploads: Uploads,
) -> ApiResult<Json<SurveyedYard>> {
    site.works.confirm().await.ok();
    let job = Job::Survey {
        yard: uploads.yard(&site.works.hub).await?,
        data: site.data.clone(),
        span: [span.from, span.to],
    };
    Ok(Json(uploads.work(job).await?))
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
    let job = Job::Doubts {
        yard: to_json(&body::json(file)?)?,
    };
    let doubts: Vec<(String, Option<String>, TypedReason)> = work(job, Bundle::default()).await?;
    let remarks = doubts
        .into_iter()
        .map(|(table, id, reason)| RemarkWithReason {
            remark: Remark {
                table,
                id,
                message: reason.to_string(),
            },
            reason,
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
    // The gateway builds only a yard that has fitted in a worker's memory.
    work::<()>(
        Job::Check {
            yard: to_json(&file)?,
        },
        Bundle::default(),
    )
    .await?;
    Ok(Arc::new(Yard::new(file).map_err(anyhow::Error::from)?))
}

fn to_json(file: &YardFile) -> anyhow::Result<String> {
    Ok(serde_json::to_string(file)?)
}
