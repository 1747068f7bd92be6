//! The tables of a report, as CSV.

use anyhow::Result;
use serde_json::{Value, json};
use yardwatch_core::conflict::Subject;
use yardwatch_core::protocol::journal::Record;
use yardwatch_core::report::{
    ACKNOWLEDGED_WITHIN, Burst, EpisodeRecord, FullReport, Rate, SirenSummary,
};

use super::table;

pub fn by_driver(report: &FullReport) -> Result<Vec<u8>> {
    let columns = [
        "driver",
        "locos",
        "duty_s",
        "alerts",
        "warnings",
        "per_ten_minutes",
        "median_acknowledge_s",
    ];
    let rows = report.by_driver.iter().map(|it| {
        let locos: Vec<_> = it.locos.iter().map(|loco| loco.as_str()).collect();
        json!([
            it.driver,
            locos.join(" "),
            it.duty_s,
            it.alerts,
            it.warnings,
            it.per_ten_minutes,
            it.median_acknowledge_s
        ])
    });
    table::csv(&columns, rows)
}

pub fn drivers(FullReport { report, .. }: &FullReport) -> Result<Vec<u8>> {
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

pub fn timeline(FullReport { report, .. }: &FullReport) -> Result<Vec<u8>> {
    let rows = report.timeline.iter().map(|interval| {
        json!([
            interval.start.to_string(),
            interval.advisories,
            interval.warnings
        ])
    });
    table::csv(&["start", "advisories", "warnings"], rows)
}

pub fn response(FullReport { report, .. }: &FullReport) -> Result<Vec<u8>> {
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

pub fn bursts(FullReport { report, .. }: &FullReport) -> Result<Vec<u8>> {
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

pub fn hotspots(FullReport { report, .. }: &FullReport) -> Result<Vec<u8>> {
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

pub fn gnss(FullReport { report, .. }: &FullReport) -> Result<Vec<u8>> {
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

pub fn siren_table(summary: &SirenSummary) -> Result<Vec<u8>> {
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

pub fn alerts(episodes: &[EpisodeRecord]) -> Result<Vec<u8>> {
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
        "subject",
        "driver",
        "supervisor",
        "is_counted",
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
            match episode.subject() {
                Subject::Car(name)
                | Subject::Crossing(name)
                | Subject::Zone(name)
                | Subject::Person(name)
                | Subject::Named(name) => Some(name),
                Subject::Loco(_) | Subject::Node(_) | Subject::OwnTrain => None,
            },
            episode.driver,
            episode.supervisor.as_ref().map(|seen| &seen.by),
            episode.is_counted(),
        ])
    });
    table::csv(&columns, rows)
}

pub fn actions(records: Vec<Record<Value>>) -> Result<Vec<u8>> {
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
