//! Lists, replay and export.

use std::fmt::Write;
use std::time::Duration;

use aide::axum::routing::get;
use axum::body::Body;
use axum::extract::{Path, Query, State};
use axum::http::StatusCode;
use axum::{Extension, Json};
use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::Value;
use tokio::sync::mpsc;
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::request;
use yardwatch_core::protocol::journal::{DutyRecord, Excerpt, Extent, Gap, MAX_LISTED, Record};
use yardwatch_core::report::EpisodeRecord;

use super::download::{Download, JsonLines};
use super::span::parse_time;
use crate::clock::label;
use crate::http::routes::Routes;
use crate::http::{ApiError, ApiResult, Viewer};
use crate::hub::Hub;
use crate::journal::{History, Journal, Span};

const CHUNK_BYTES: usize = 64 * 1024;
/// A download that stalls for this long gives up its turn among the readers.
const CLIENT_PATIENCE: Duration = Duration::from_secs(30);

pub fn routes() -> Routes {
    Routes::new()
        .route(
            "/api/drivers",
            get(drivers),
            "Lists the drivers who are signed on.",
        )
        .route(
            "/api/journal",
            get(extent),
            "Gives the time that can be replayed.",
        )
        .route(
            "/api/journal/gaps",
            get(gaps),
            "Lists the times in a span of which nothing was recorded.",
        )
        .route(
            "/api/journal/alerts",
            get(alerts),
            "Lists the latest 200 alerts in a span, each from its raising to its end.",
        )
        .route(
            "/api/journal/records/{subject}",
            get(records),
            "Lists the latest 200 records of one subject, such as `action`, in a span.",
        )
        .route(
            "/api/journal/replay",
            get(excerpt),
            "Gives the engine at a time and the next minute's events, in the app's own form.",
        )
        .route(
            "/api/journal/log",
            get(log),
            "Gives a span as a log for `yardwatch replay`.",
        )
}

async fn extent(
    _: Viewer,
    State(journal): State<Journal>,
    Extension(hub): Extension<Hub>,
) -> ApiResult<Json<Extent>> {
    Ok(Json(extent_of(&journal, &hub).await?))
}

pub async fn extent_of(journal: &Journal, hub: &Hub) -> ApiResult<Extent> {
    let last = hub.run(|live| live.now()).await?;
    Ok(Extent {
        first: journal.read(History::first_time).await?.unwrap_or(last),
        last,
    })
}

async fn alerts(
    _: Viewer,
    State(journal): State<Journal>,
    span: Span,
) -> ApiResult<Json<Vec<EpisodeRecord>>> {
    Ok(Json(
        journal
            .read(move |history| history.episodes(span, MAX_LISTED))
            .await?,
    ))
}

async fn gaps(_: Viewer, State(journal): State<Journal>, span: Span) -> ApiResult<Json<Vec<Gap>>> {
    Ok(Json(journal.read(move |history| history.gaps(span)).await?))
}

/// Those who are signed on now.
async fn drivers(_: Viewer, Extension(hub): Extension<Hub>) -> ApiResult<Json<Vec<DutyRecord>>> {
    let signed_on = hub.run(|live| {
        let named = live
            .duties()
            .iter()
            .filter(|(_, duty)| duty.driver.is_some());
        named
            .map(|(loco, duty)| DutyRecord {
                loco: loco.clone(),
                duty: duty.clone(),
            })
            .collect()
    });
    Ok(Json(signed_on.await?))
}

async fn records(
    _: Viewer,
    State(journal): State<Journal>,
    Path(subject): Path<String>,
    span: Span,
) -> ApiResult<Json<Vec<Record<Value>>>> {
    Ok(Json(
        journal
            .read(move |history| history.records(&subject, span, MAX_LISTED))
            .await?,
    ))
}

#[derive(Deserialize, JsonSchema)]
struct Seek {
    /// In RFC 3339, or milliseconds since 1970.
    #[serde(default)]
    #[schemars(!default)]
    at: String,
}

async fn excerpt(
    _: Viewer,
    State(journal): State<Journal>,
    Extension(hub): Extension<Hub>,
    Query(seek): Query<Seek>,
) -> ApiResult<Json<Excerpt>> {
    let (at, now) = (
        parse_time("at", &seek.at)?,
        hub.run(|live| live.now()).await?,
    );
    Ok(Json(
        journal
            .read(move |history| history.excerpt(at, now))
            .await?,
    ))
}

async fn log(
    _: Viewer,
    State(journal): State<Journal>,
    Extension(hub): Extension<Hub>,
    span: Span,
) -> ApiResult<Download<JsonLines>> {
    let Extent { first, last } = extent_of(&journal, &hub).await?;
    if span.to < first || span.from > last {
        let reason = TypedReason::new(
            request::OUTSIDE_JOURNAL,
            &[("first", &first), ("last", &last)],
        );
        return Err(ApiError::new(StatusCode::UNPROCESSABLE_ENTITY, reason));
    }
    let span = Span {
        from: span.from.max(first),
        to: span.to.min(last),
    };
    if let Some(time) = journal
        .read(move |history| history.yard_change(span))
        .await?
    {
        let reason = TypedReason::new(request::SPAN_OVER_YARD_CHANGE, &[("time", &time)]);
        return Err(ApiError::new(StatusCode::UNPROCESSABLE_ENTITY, reason));
    }
    let (chunks, mut stream) = mpsc::channel(4);
    tokio::spawn(async move {
        let sink = chunks.clone();
        // The error cuts the connection, so that part of a log is never taken for the whole.
        if let Err(error) = journal
            .read(move |history| write_log(history, span, &sink))
            .await
        {
            chunks.send(Err(error)).await.ok();
        }
    });
    let body = Body::from_stream(futures_util::stream::poll_fn(move |context| {
        stream.poll_recv(context)
    }));
    Ok(Download::new(
        &format!("yardwatch-{}.jsonl", label(span.from)),
        body,
    ))
}

fn write_log(
    history: &History,
    span: Span,
    chunks: &mpsc::Sender<anyhow::Result<String>>,
) -> anyhow::Result<()> {
    let send = |chunk| {
        let sent = tokio::runtime::Handle::current()
            .block_on(chunks.send_timeout(Ok(chunk), CLIENT_PATIENCE));
        sent.map_err(|_| anyhow::anyhow!("the download was given up"))
    };
    let mut chunk = String::new();
    history.export(span, |line| {
        writeln!(chunk, "{line}")?;
        if chunk.len() >= CHUNK_BYTES {
            send(std::mem::take(&mut chunk))?;
        }
        Ok(())
    })?;
    send(chunk)
}
