//! The torpedo register and the trains, as they are now, and the cycles that have ended.

use aide::axum::routing::get;
use anyhow::Result;
use axum::extract::{Query, State};
use axum::{Extension, Json};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::json;
use yardwatch_core::engine::Engine;
use yardwatch_core::locate::{Integrity, Train};
use yardwatch_core::register::{Cycle, LiningLimit, PlantRole, Torpedo};
use yardwatch_core::train::{Consist, LocoId};
use yardwatch_core::units::{Metres, Seconds};

use super::span::{MAX_ROWS, oldest_first};
use super::table;
use crate::http::routes::Routes;
use crate::http::{ApiResult, Viewer};
use crate::hub::Hub;
use crate::journal::{Journal, Span};

pub fn routes() -> Routes {
    Routes::new()
        .route(
            "/api/trains",
            get(trains),
            "Lists the trains, each with its place and its cars.",
        )
        .route(
            "/api/torpedoes",
            get(list),
            "Lists the entries of the torpedo register.",
        )
        .route(
            "/api/lining-limit",
            get(lining_limit),
            "Gives the trips and tonnes that a torpedo's lining may last.",
        )
        .route(
            "/api/cycles",
            get(cycles),
            "Lists the torpedoes' cycles that began in a span, those under way included.",
        )
}

#[derive(Serialize, JsonSchema)]
struct TrainEntry {
    loco: LocoId,
    zone: Option<String>,
    /// Of the locomotive's middle.
    offset_m: Option<Metres>,
    /// The node that it runs or last ran toward, once it has been seen to move.
    toward: Option<String>,
    error_m: Option<Metres>,
    /// `tracked`, `stale`, `lost` or `none`.
    position: &'static str,
    /// `receiver`, or `tablet` while its tablet stands in for one.
    located_by: &'static str,
    age_s: Option<Seconds>,
    speed_kmh: Option<f64>,
    /// Its mode follows reversals, where the end of the cars is known.
    consist: Option<Consist>,
    torpedoes: Vec<String>,
    driver: Option<String>,
}

impl TrainEntry {
    fn of(engine: &Engine, train: &Train, driver: Option<String>) -> Self {
        let (yard, view) = (engine.yard(), engine.train_view(train.loco()));
        let (view, rounded) = (view.as_ref(), |value: f64| (value * 100.0).round() / 100.0);
        let mode = view.and_then(|view| view.mode);
        let cars = train.formation().cars().iter();
        Self {
            loco: train.loco().clone(),
            zone: view.map(|view| yard[view.position.zone()].id.clone()),
            offset_m: view.map(|view| Metres(rounded(yard.offset(view.position).0))),
            toward: (view.filter(|view| view.has_direction))
                .map(|view| yard[yard.toward(view.position.heading())].id.clone()),
            error_m: view.map(|view| Metres(rounded(view.error.0))),
            position: match train.integrity(engine.now()) {
                Integrity::Tracked => "tracked",
                Integrity::Stale => "stale",
                Integrity::Lost => "lost",
                Integrity::Unplaced | Integrity::Absent => "none",
            },
            located_by: if train.is_located_by_tablet() {
                "tablet"
            } else {
                "receiver"
            },
            age_s: view.map(|view| view.age),
            speed_kmh: view.map(|view| rounded(view.speed.kmh())),
            consist: train.consist().map(|consist| Consist {
                mode: mode.unwrap_or(consist.mode),
                ..*consist
            }),
            torpedoes: cars.map(|car| car.id.clone()).collect(),
            driver,
        }
    }
}

async fn trains(_: Viewer, Extension(hub): Extension<Hub>) -> ApiResult<Json<Vec<TrainEntry>>> {
    let read = hub.run(|live| {
        let entry = |train: &Train| {
            let duty = live.duties().get(train.loco());
            TrainEntry::of(live.engine(), train, duty.and_then(|it| it.driver.clone()))
        };
        live.engine().trains().map(entry).collect()
    });
    Ok(Json(read.await?))
}

async fn list(_: Viewer, Extension(hub): Extension<Hub>) -> ApiResult<Json<Vec<Torpedo>>> {
    Ok(Json(register(&hub).await?))
}

async fn lining_limit(_: Viewer, Extension(hub): Extension<Hub>) -> ApiResult<Json<LiningLimit>> {
    let read = hub.run(|live| live.engine().register().records().lining_limit());
    Ok(Json(read.await?))
}

#[derive(Deserialize, JsonSchema)]
struct Which {
    /// Keeps to the torpedo of this number.
    torpedo: Option<String>,
}

async fn cycles(
    _: Viewer,
    State(journal): State<Journal>,
    Extension(hub): Extension<Hub>,
    Query(Which { torpedo }): Query<Which>,
    span: Span,
) -> ApiResult<Json<Vec<Cycle>>> {
    Ok(Json(cycles_in(&journal, &hub, span, torpedo).await?))
}

pub async fn register(hub: &Hub) -> ApiResult<Vec<Torpedo>> {
    Ok(hub.run(|live| live.engine().register().torpedoes()).await?)
}

/// Those that began in `span`, the oldest first, with those that are still under way.
pub async fn cycles_in(
    journal: &Journal,
    hub: &Hub,
    span: Span,
    torpedo: Option<String>,
) -> ApiResult<Vec<Cycle>> {
    let present = register(hub).await?.into_iter().filter_map(|it| it.cycle);
    let wanted = torpedo.clone();
    let read = journal.read(move |history| history.cycles(span, wanted.as_deref(), MAX_ROWS + 1));
    let mut cycles = oldest_first(read.await?)?;
    cycles.extend(present.filter(|cycle| {
        (span.from..span.to).contains(&cycle.began())
            && torpedo.as_ref().is_none_or(|id| *id == cycle.torpedo)
    }));
    // One that ended between the two readings is in both, and the journal's comes first.
    cycles.sort_by(|one, other| (one.began(), &one.torpedo).cmp(&(other.began(), &other.torpedo)));
    cycles.dedup_by(|one, other| {
        one.torpedo == other.torpedo && one.visits.first() == other.visits.first()
    });
    Ok(cycles)
}

pub fn fleet_table(torpedoes: &[Torpedo]) -> Result<Vec<u8>> {
    let columns = [
        "torpedo",
        "zone",
        "offset_m",
        "loco",
        "load",
        "load_since",
        "mass_t",
        "temperature_c",
        "temperature_at",
        "estimated_temperature_c",
        "lining_trips",
        "lining_tonnes",
        "in_service",
        "out_of_service_reason",
    ];
    let rows = torpedoes.iter().map(|it| {
        json!([
            it.id,
            it.zone,
            it.offset_m,
            it.loco,
            it.load,
            it.load_since,
            it.mass_t,
            it.temperature_c,
            it.temperature_at,
            it.estimated_temperature_c,
            it.lining.trips,
            it.lining.tonnes,
            it.out_of_service.is_none(),
            it.out_of_service
        ])
    });
    table::csv(&columns, rows)
}

pub fn cycle_table(cycles: &[Cycle]) -> Result<Vec<u8>> {
    let columns = [
        "torpedo",
        "began",
        "furnace",
        "tap_temperature_c",
        "treatments",
        "converter",
        "poured",
        "pour_temperature_c",
        "returned",
        "mass_t",
        "temperature_loss_c",
        "empty_s",
        "turnaround_s",
    ];
    let rows = cycles.iter().map(|cycle| {
        let (tap, pour) = (cycle.visit(PlantRole::Tap), cycle.visit(PlantRole::Pour));
        let treatments = cycle.visits.iter().filter(|it| it.role == PlantRole::Treat);
        let treatments = Vec::from_iter(treatments.filter_map(|it| it.plant.as_deref()));
        json!([
            cycle.torpedo,
            cycle.began(),
            tap.map(|it| &it.plant),
            tap.map(|it| it.temperature_c),
            treatments.join(" "),
            pour.map(|it| &it.plant),
            pour.map(|it| it.ended),
            pour.map(|it| it.temperature_c),
            cycle.returned,
            cycle.mass(),
            cycle.temperature_loss(),
            cycle.time_empty(),
            cycle.turnaround()
        ])
    });
    table::csv(&columns, rows)
}
