//! A report, whole as JSON or one table of it as CSV.

use anyhow::Result;
use axum::extract::{Path, State};
use axum::http::StatusCode;
use axum::response::Response;
use axum::{Extension, Json};
use serde_json::{Value, json};
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::request;
use yardwatch_core::protocol::journal::Record;
use yardwatch_core::report::{ACKNOWLEDGED_WITHIN, Burst, Episode, Rate, Report, SirenSummary};

use super::body::download;
use super::history::extent_of;
use super::table;
use crate::command::subject::ACTION;
use crate::http::{ApiError, ApiResult, Viewer};
use crate::hub::Hub;
use crate::journal::{Journal, Span};

/// A span with more alerts, or more actions, than this is refused.
const MAX_ROWS: usize = 200_000;

type Table = fn(&Report) -> Result<Vec<u8>>;

const TABLES: [(&str, Table); 7] = [
    ("drivers", drivers),
    ("timeline", timeline),
    ("response", response),
    ("bursts", bursts),
    ("closest", |report| alerts(&report.closest)),
    ("hotspots", hotspots),
    ("gnss", gnss),
];

pub async fn whole(
    _: Viewer,
    State(journal): State<Journal>,
    Extension(hub): Extension<Hub>,
    span: Span,
) -> ApiResult<Json<Report>> {
    Ok(Json(
        report(&journal, closed(span, &journal, &hub).await?).await?,
    ))
}

pub async fn sirens(
    _: Viewer,
    State(journal): State<Journal>,
    Extension(hub): Extension<Hub>,
    span: Span,
) -> ApiResult<Json<SirenSummary>> {
    Ok(Json(
        siren_summary(&journal, closed(span, &journal, &hub).await?).await?,
    ))
}

pub async fn csv(
    _: Viewer,
    State(journal): State<Journal>,
    Extension(hub): Extension<Hub>,
    Path(file): Path<String>,
    span: Span,
) -> ApiResult<Response> {
    let name = file.strip_suffix(".csv").unwrap_or_default();
    let shown = closed(span, &journal, &hub).await?;
    let contents = match (name, TABLES.iter().find(|(known, _)| *known == name)) {
        (_, Some((_, table))) => table(&report(&journal, shown).await?)?,
        ("sirens", _) => siren_table(&siren_summary(&journal, shown).await?)?,
        ("alerts", _) => alerts(&episodes(&journal, span).await?)?,
        ("actions", _) => actions(oldest_first(
            journal
                .read(move |history| history.records(ACTION, span, MAX_ROWS + 1))
                .await?,
        )?)?,
        _ => {
            let known = TABLES.map(|(name, _)| name).join(".csv, ");
            let list = format!("{known}.csv, sirens.csv, alerts.csv");
            let reason = TypedReason::new(
                request::UNKNOWN_TABLE,
                &[("list", &list), ("last", &"actions.csv")],
            );
            return Err(ApiError::new(StatusCode::NOT_FOUND, reason));
        }
    };
    Ok(download(
        "text/csv; charset=utf-8",
        &format!("yardwatch-{name}-{}.csv", shown.label()),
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

async fn report(journal: &Journal, span: Span) -> ApiResult<Report> {
    let episodes = episodes(journal, span).await?;
    Ok(journal
        .read(move |history| {
            Ok(Report::new(
                span.from,
                span.to,
                episodes,
                &history.reception(span)?,
            ))
        })
        .await?)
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

async fn episodes(journal: &Journal, span: Span) -> ApiResult<Vec<Episode>> {
    oldest_first(
        journal
            .read(move |history| history.episodes(span, MAX_ROWS + 1))
            .await?,
    )
}

fn oldest_first<T>(mut rows: Vec<T>) -> ApiResult<Vec<T>> {
    if rows.len() > MAX_ROWS {
        let reason = TypedReason::new(request::SPAN_TOO_LONG, &[("most", &MAX_ROWS)]);
        return Err(ApiError::new(StatusCode::UNPROCESSABLE_ENTITY, reason));
    }
    rows.reverse();
    Ok(rows)
}

fn drivers(report: &Report) -> Result<Vec<u8>> {
    let columns = [
        "loco",
        "duty_s",
        "alerts",
        "warnings",
        "per_ten_minutes",
        "floods",
        "chatter",
        "median_acknowledge_s",
    ];
    let rows = report.drivers.iter().map(|load| {
        json!([
            load.loco,
            load.duty_s,
            load.alerts,
            load.warnings,
            load.per_ten_minutes,
            load.floods,
            load.chatter,
            load.median_acknowledge_s
        ])
    });
    table::csv(&columns, rows)
}

fn timeline(report: &Report) -> Result<Vec<u8>> {
    let rows = report.timeline.iter().map(|interval| {
        json!([
            interval.start.to_string(),
            interval.advisories,
            interval.warnings
        ])
    });
    table::csv(&["start", "advisories", "warnings"], rows)
}

fn response(report: &Report) -> Result<Vec<u8>> {
    let classes = ACKNOWLEDGED_WITHIN
        .map(|limit| format!("up to {} s", limit.0))
        .into_iter()
        .chain(["later".into(), "never".into()]);
    let counts = report
        .response
        .classes
        .iter()
        .chain([&report.response.unacknowledged]);
    table::csv(
        &["acknowledged", "alerts"],
        classes.zip(counts).map(|row| json!(row)),
    )
}

fn bursts(report: &Report) -> Result<Vec<u8>> {
    let row = |burst: &Burst| {
        let sort = if burst.kind.is_some() {
            "chatter"
        } else {
            "flood"
        };
        json!([
            sort,
            burst.loco,
            burst.kind,
            burst.other,
            burst.first.to_string(),
            burst.last.to_string(),
            burst.alerts
        ])
    };
    table::csv(
        &["burst", "loco", "kind", "other", "first", "last", "alerts"],
        report.floods.iter().chain(&report.chatter).map(row),
    )
}

fn hotspots(report: &Report) -> Result<Vec<u8>> {
    let rows = report.hotspots.iter().map(|spot| {
        json!([
            spot.place.zone,
            spot.place.offset_m,
            spot.alerts,
            spot.warnings
        ])
    });
    table::csv(&["zone", "offset_m", "alerts", "warnings"], rows)
}

fn gnss(report: &Report) -> Result<Vec<u8>> {
    let rows = report.gnss.iter().map(|signal| {
        json!([
            signal.place.zone,
            signal.place.offset_m,
            signal.seconds,
            signal.poor_seconds
        ])
    });
    table::csv(&["zone", "offset_m", "seconds", "poor_seconds"], rows)
}

fn siren_table(summary: &SirenSummary) -> Result<Vec<u8>> {
    let row =
        |by: &str, name: Value, rate: Rate| json!([by, name, rate.sirens, rate.per_driver_hour]);
    let mut rows = vec![row("total", Value::Null, summary.total)];
    rows.extend(
        summary
            .by_kind
            .iter()
            .map(|it| row("kind", json!(it.name), it.rate)),
    );
    rows.extend(
        summary
            .by_cause
            .iter()
            .map(|it| row("cause", json!(it.name), it.rate)),
    );
    rows.extend(
        summary
            .by_place
            .iter()
            .map(|it| row("place", json!(it.name), it.rate)),
    );
    for saving in &summary.savings {
        rows.push(row("saving_low", json!(saving.equipment), saving.low));
        rows.push(row("saving_high", json!(saving.equipment), saving.high));
    }
    table::csv(&["by", "name", "sirens", "per_driver_hour"], rows)
}

fn alerts(episodes: &[Episode]) -> Result<Vec<u8>> {
    let columns = [
        "raised",
        "cleared",
        "loco",
        "kind",
        "other",
        "level",
        "least_gap_m",
        "least_margin_m",
        "zone",
        "offset_m",
        "acknowledged_by",
        "acknowledged_after_s",
    ];
    let rows = episodes.iter().map(|episode| {
        let place = episode.place.as_ref();
        json!([
            episode.raised.to_string(),
            episode.cleared.map(|time| time.to_string()),
            episode.loco,
            episode.kind,
            episode.other,
            episode.level,
            episode.least_gap_m,
            episode.least_margin_m,
            place.map(|place| &place.zone),
            place.map(|place| place.offset_m),
            episode.acknowledged.as_ref().map(|seen| &seen.by),
            episode.time_to_acknowledge(),
        ])
    });
    table::csv(&columns, rows)
}

fn actions(records: Vec<Record<Value>>) -> Result<Vec<u8>> {
    let rows = records.into_iter().map(
        |Record {
             time,
             author,
             mut body,
         }| {
            let action = body
                .as_object_mut()
                .and_then(|details| details.remove("action"));
            json!([time.to_string(), author, action, body])
        },
    );
    table::csv(&["time", "author", "action", "details"], rows)
}
