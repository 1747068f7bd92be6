//! A report, whole as JSON or one table of it as CSV.

use aide::axum::routing::get;
use anyhow::Result;
use axum::extract::{Path, State};
use axum::http::StatusCode;
use axum::{Extension, Json};

use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::request;

use yardwatch_core::report::{EpisodeRecord, FullReport, SirenSummary};

use super::download::{Csv, Download};
use super::history::extent_of;
use super::report_tables::*;
use super::span::{MAX_ROWS, oldest_first};
use super::torpedoes::{cycle_table, cycles_in, fleet_table, register};
use crate::clock::label;
use crate::command::subject::ACTION;
use crate::http::routes::Routes;
use crate::http::{ApiError, ApiResult, Viewer};
use crate::hub::Hub;
use crate::journal::{Journal, Span};

type Table = fn(&FullReport) -> Result<Vec<u8>>;

const TABLES: [(&str, Table); 8] = [
    ("drivers", drivers),
    ("by-driver", by_driver),
    ("timeline", timeline),
    ("response", response),
    ("bursts", bursts),
    ("closest", |report| alerts(&report.near_misses)),
    ("hotspots", hotspots),
    ("gnss", gnss),
];

pub fn routes() -> Routes {
    Routes::new()
        .route(
            "/api/reports",
            get(whole),
            "Gives the whole report of a span.",
        )
        .route(
            "/api/reports/sirens",
            get(sirens),
            "Gives the sirens per driver-hour in a span.",
        )
        .route(
            "/api/reports/{table}",
            get(csv),
            "Gives one table of the report of a span, such as `alerts.csv`.",
        )
}

async fn whole(
    _: Viewer,
    State(journal): State<Journal>,
    Extension(hub): Extension<Hub>,
    span: Span,
) -> ApiResult<Json<FullReport>> {
    Ok(Json(
        report(&journal, &hub, closed(span, &journal, &hub).await?).await?,
    ))
}

async fn sirens(
    _: Viewer,
    State(journal): State<Journal>,
    Extension(hub): Extension<Hub>,
    span: Span,
) -> ApiResult<Json<SirenSummary>> {
    Ok(Json(
        siren_summary(&journal, closed(span, &journal, &hub).await?).await?,
    ))
}

async fn csv(
    _: Viewer,
    State(journal): State<Journal>,
    Extension(hub): Extension<Hub>,
    Path(file): Path<String>,
    span: Span,
) -> ApiResult<Download<Csv>> {
    let name = file.strip_suffix(".csv").unwrap_or_default();
    let shown = closed(span, &journal, &hub).await?;
    let contents = match (name, TABLES.iter().find(|(known, _)| *known == name)) {
        (_, Some((_, table))) => table(&report(&journal, &hub, shown).await?)?,
        ("sirens", _) => siren_table(&siren_summary(&journal, shown).await?)?,
        ("alerts", _) => alerts(&episodes(&journal, span).await?)?,
        ("torpedoes", _) => fleet_table(&register(&hub).await?)?,
        ("cycles", _) => cycle_table(&cycles_in(&journal, &hub, span, None).await?)?,
        ("actions", _) => actions(oldest_first(
            journal
                .read(move |history| history.records(ACTION, span, MAX_ROWS + 1))
                .await?,
        )?)?,
        _ => {
            let known = TABLES.map(|(name, _)| name).join(".csv, ");
            let list = format!("{known}.csv, sirens.csv, torpedoes.csv, cycles.csv, alerts.csv");
            let reason = TypedReason::new(
                request::UNKNOWN_TABLE,
                &[("list", &list), ("last", &"actions.csv")],
            );
            return Err(ApiError::new(StatusCode::NOT_FOUND, reason));
        }
    };
    Ok(Download::new(
        &format!("yardwatch-{name}-{}.csv", label(shown.from)),
        contents,
    ))
}

/// A timeline needs both ends, so an open one is the journal's.
async fn closed(span: Span, journal: &Journal, hub: &Hub) -> ApiResult<Span> {
    let extent = extent_of(journal, hub).await?;
    let from = if span.from == Span::ALL.from {
        extent.first.min(span.to)
    } else {
        span.from
    };
    let to = if span.to == Span::ALL.to {
        extent.last.max(from)
    } else {
        span.to
    };
    Ok(Span { from, to })
}

async fn report(journal: &Journal, hub: &Hub, span: Span) -> ApiResult<FullReport> {
    let (episodes, now) = (
        episodes(journal, span).await?,
        hub.run(|live| live.now()).await?,
    );
    let report = journal.read(move |history| {
        let (reception, on_duty) = (history.reception(span)?, history.time_on_duty(span, now)?);
        Ok(FullReport::new(
            span.from, span.to, episodes, &reception, &on_duty,
        ))
    });
    Ok(report.await?)
}

async fn siren_summary(journal: &Journal, span: Span) -> ApiResult<SirenSummary> {
    let read = journal.read(move |history| {
        Ok((
            history.sirens(span, MAX_ROWS + 1)?,
            history.reception(span)?,
        ))
    });
    let (sirens, reception) = read.await?;
    Ok(SirenSummary::new(&oldest_first(sirens)?, &reception))
}

async fn episodes(journal: &Journal, span: Span) -> ApiResult<Vec<EpisodeRecord>> {
    oldest_first(
        journal
            .read(move |history| history.episodes(span, MAX_ROWS + 1))
            .await?,
    )
}
