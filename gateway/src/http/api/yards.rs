//! Making a yard from a map, checking it, making it live, and getting any earlier one back.

use std::sync::Arc;

use aide::axum::routing::{get, post};
use anyhow::{Context, ensure};
use axum::extract::rejection::JsonRejection;
use axum::extract::{Path, Query, State};
use axum::http::StatusCode;
use axum::{Extension, Json};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::{edit, file, request};
use yardwatch_core::protocol::commissioning::{ImportedYard, SurveyedYard};
use yardwatch_core::protocol::journal::{Remark, YardPreview, YardVersion};
use yardwatch_core::survey::{Drives, Survey};
use yardwatch_core::yard::import::Listing;
use yardwatch_core::yard::{Yard, YardFile, check};

use super::download::{Download, Toml};
use crate::command::{Command, YardCommand};
use crate::files::bundle::NamedFile;
use crate::files::{self, map};
use crate::http::body;
use crate::http::routes::Routes;
use crate::http::uploads::{self, Uploads, work};
use crate::http::{ApiError, ApiResult, Supervisor, Viewer};
use crate::hub::Hub;
use crate::journal::{History, Journal, Span};
use crate::works::Works;

const MAX_DRAWN_FIXES: usize = 30_000;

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
            "/api/yards/import-report",
            post(import_with_report),
            "Gives the same, with what was left out and what changes.",
        )
        .route(
            "/api/yards/survey",
            post(survey),
            "Checks a yard against uploaded drives, or with none against a span of the journal.",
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

async fn import(
    supervisor: Supervisor,
    hub: Extension<Hub>,
    uploads: Uploads,
) -> ApiResult<Json<YardFile>> {
    Ok(Json(
        import_with_report(supervisor, hub, uploads).await?.0.file,
    ))
}

/// A map says nothing of the works' thresholds and vehicles, so even a map of other ground takes those over.
async fn import_with_report(
    _: Supervisor,
    Extension(hub): Extension<Hub>,
    uploads: Uploads,
) -> ApiResult<Json<ImportedYard>> {
    let live = hub.run(|live| live.engine().yard().clone()).await?;
    let read = move || {
        let (name, draft, crs) = (uploads.name(), uploads.yard()?, uploads.crs()?);
        if let [only] = &uploads.files.0[..]
            && only.ending() == "toml"
        {
            let yard = files::yard::parse(&files::text::decode(&only.bytes)).context(name)?;
            return Ok(ImportedYard {
                file: yard.file().clone(),
                left_out: Listing::default(),
                changes: None,
            });
        }
        let earlier = draft.as_ref().unwrap_or(&live);
        let options = map::Options {
            area: None,
            crs: crs.as_ref(),
            earlier: Some(earlier),
        };
        let mut imported = map::import_all(uploads.files, options).context(name)?;
        if imported.changes.is_none() {
            let (new, old) = (&mut imported.file, earlier.file().clone());
            (new.alerts, new.fleet, new.locos) = (old.alerts, old.fleet, old.locos);
        }
        Ok(imported)
    };
    Ok(Json(work(read).await?))
}

async fn survey(
    _: Supervisor,
    Extension(hub): Extension<Hub>,
    State(journal): State<Journal>,
    span: Span,
    uploads: Uploads,
) -> ApiResult<Json<SurveyedYard>> {
    let live = hub.run(|live| live.engine().yard().clone()).await?;
    let mut drives = Drives::default();
    if uploads.files.0.is_empty() {
        drives = journal
            .read(move |history| history.add_drives(span, &mut drives).map(|()| drives))
            .await?;
    }
    let survey = move || {
        for NamedFile { name, bytes } in uploads.files.clone().unpacked()?.0 {
            files::drives::add_file(&mut drives, &name, &bytes).context(name)?;
        }
        ensure!(drives.fixes() > 0, TypedReason::from(file::NO_FIXES));
        let survey = Survey::of(uploads.yard()?.as_ref().unwrap_or(&live), &drives)?;
        Ok(SurveyedYard {
            survey,
            places: drives.places(MAX_DRAWN_FIXES),
        })
    };
    Ok(Json(work(survey).await?))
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
    let check = move || {
        ensure!(!file.is_blank(), TypedReason::from(edit::LAST_TRACK));
        Ok(Arc::new(Yard::new(file)?))
    };
    work(check).await
}
