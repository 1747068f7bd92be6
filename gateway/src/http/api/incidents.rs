//! Incident reports, holding them past the journal's retention, and supervisors' notes.

use aide::OperationInput;
use aide::axum::routing::{delete, get, post};
use aide::generate::GenContext;
use aide::openapi::Operation;
use axum::Json;
use axum::extract::rejection::JsonRejection;
use axum::extract::{FromRequestParts, Path, State};
use axum::http::StatusCode;
use axum::http::request::Parts;
use axum::response::NoContent;
use schemars::JsonSchema;
use serde::Deserialize;
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::request;
use yardwatch_core::protocol::journal::{MAX_LISTED, Record};
use yardwatch_core::report::incident::{Hold, IncidentFile, IncidentId, Note};
use yardwatch_core::train::LocoId;

use super::download::{Download, JsonLines};
use super::span::parse_time;
use crate::clock::label;
use crate::command::subject::{HOLD, NOTE};
use crate::command::{Command, HeldIncident};
use crate::http::body;
use crate::http::error::unreadable;
use crate::http::routes::Routes;
use crate::http::{ApiError, ApiResult, Supervisor, Viewer};
use crate::journal::Span;
use crate::works::Works;

/// One more is refused until a hold is ended.
const MAX_HELD: usize = 200;

pub fn routes() -> Routes {
    Routes::new()
        .route(
            "/api/incidents",
            get(list),
            "Lists the incidents that are held.",
        )
        .route(
            "/api/incidents/{raised}/{loco}",
            get(report),
            "Gives the report of an incident, with its notes.",
        )
        .route(
            "/api/incidents/{raised}/{loco}/log",
            get(held_log),
            "Gives the log of a held incident.",
        )
        .route(
            "/api/incidents/{raised}/{loco}/hold",
            post(hold),
            "Holds an incident that is over past the journal's retention.",
        )
        .route(
            "/api/incidents/{raised}/{loco}/hold",
            delete(end_hold),
            "Ends the hold on an incident.",
        )
        .route(
            "/api/notes",
            get(notes),
            "Lists the latest 200 notes for the next shift.",
        )
        .route(
            "/api/notes",
            post(add_note),
            "Adds a note for the next shift, or to an incident.",
        )
}

/// The incident that a path names by `{raised}/{loco}`.
struct Named(IncidentId);

#[derive(Deserialize, JsonSchema)]
struct IncidentPath {
    /// When its alert was raised, in RFC 3339 or milliseconds since 1970.
    raised: String,
    /// The locomotive that was alerted.
    loco: LocoId,
}

impl OperationInput for Named {
    fn operation_input(context: &mut GenContext, operation: &mut Operation) {
        Path::<IncidentPath>::operation_input(context, operation);
    }
}

impl<S: Send + Sync> FromRequestParts<S> for Named {
    type Rejection = ApiError;

    async fn from_request_parts(request: &mut Parts, state: &S) -> ApiResult<Self> {
        let path = Path::<IncidentPath>::from_request_parts(request, state).await;
        let Path(IncidentPath { raised, loco }) =
            path.map_err(|it| refused(unreadable(it.body_text())))?;
        let raised = parse_time("raised", &raised)?;
        Ok(Self(IncidentId { raised, loco }))
    }
}

fn refused(reason: impl Into<TypedReason>) -> ApiError {
    ApiError::new(StatusCode::UNPROCESSABLE_ENTITY, reason)
}

async fn find(works: &Works, id: IncidentId) -> ApiResult<IncidentFile> {
    let now = works.hub.run(|live| live.now()).await?;
    let found = works
        .journal
        .read(move |history| history.incident_file(&id, now));
    found
        .await?
        .ok_or_else(|| ApiError::new(StatusCode::NOT_FOUND, request::UNKNOWN_INCIDENT))
}

async fn all_held(works: &Works) -> ApiResult<Vec<Record<Hold>>> {
    Ok(works
        .journal
        .read(|history| history.records(HOLD, Span::ALL, MAX_HELD))
        .await?)
}

async fn list(_: Viewer, State(works): State<Works>) -> ApiResult<Json<Vec<Record<Hold>>>> {
    all_held(&works).await.map(Json)
}

async fn report(
    _: Viewer,
    State(works): State<Works>,
    Named(id): Named,
) -> ApiResult<Json<IncidentFile>> {
    find(&works, id).await.map(Json)
}

async fn held_log(
    _: Viewer,
    State(works): State<Works>,
    Named(id): Named,
) -> ApiResult<Download<JsonLines>> {
    let held = works.journal.read(move |history| history.held(&id)).await?;
    let Some((
        _,
        HeldIncident {
            incident,
            log: Some(log),
        },
    )) = held
    else {
        return Err(ApiError::new(StatusCode::NOT_FOUND, request::NO_HELD_LOG));
    };
    Ok(Download::new(
        &format!("yardwatch-{}.jsonl", label(incident.from)),
        log,
    ))
}

async fn hold(
    Supervisor(by): Supervisor,
    State(works): State<Works>,
    Named(id): Named,
) -> ApiResult<NoContent> {
    let IncidentFile { incident, held, .. } = find(&works, id).await?;
    if held.is_some() {
        return Ok(NoContent);
    } else if !incident.is_complete {
        return Err(refused(request::INCIDENT_NOT_OVER));
    } else if all_held(&works).await?.len() >= MAX_HELD {
        return Err(refused(TypedReason::new(
            request::TOO_MANY_HELD,
            &[("most", &MAX_HELD)],
        )));
    }
    let held = works.journal.read(move |history| {
        let log = history.log_to_hold(&incident)?;
        Ok(Box::new(HeldIncident { incident, log }))
    });
    works.record(Command::Hold(held.await?), by.name).await?;
    Ok(NoContent)
}

async fn end_hold(
    Supervisor(by): Supervisor,
    State(works): State<Works>,
    Named(id): Named,
) -> ApiResult<NoContent> {
    if all_held(&works)
        .await?
        .iter()
        .any(|held| held.body.id == id)
    {
        works.record(Command::EndHold(id), by.name).await?;
    }
    Ok(NoContent)
}

/// The latest of those for the next shift.
async fn notes(_: Viewer, State(works): State<Works>) -> ApiResult<Json<Vec<Record<Note>>>> {
    let notes = works
        .journal
        .read(|history| history.records::<Note>(NOTE, Span::ALL, usize::MAX));
    let notes = notes
        .await?
        .into_iter()
        .filter(|note| note.body.incident.is_none());
    Ok(Json(notes.take(MAX_LISTED).collect()))
}

async fn add_note(
    Supervisor(by): Supervisor,
    State(works): State<Works>,
    note: Result<Json<Note>, JsonRejection>,
) -> ApiResult<NoContent> {
    let Note { text, incident } = body::json(note)?;
    let text = text.trim().to_owned();
    if !(1..=Note::MAX_CHARS).contains(&text.chars().count()) {
        return Err(refused(TypedReason::new(
            request::NOTE_LENGTH,
            &[("most", &Note::MAX_CHARS)],
        )));
    }
    if let Some(id) = incident.clone() {
        find(&works, id).await?;
    }
    works
        .record(Command::Note(Note { text, incident }), by.name)
        .await?;
    Ok(NoContent)
}
