//! What a gateway is made of, besides its links to the world. `serve` and `demo` both start here.

use std::sync::Arc;

use anyhow::Result;
use axum::Router;
use yardwatch_core::engine::Engine;
use yardwatch_core::yard::Yard;

use super::Config;
use crate::crossings::{self, Keeper};
use crate::hub::{Extension, Hub, wall_clock};
use crate::journal::{self, Journal};

pub struct Parts {
    /// New, or restored from an earlier run. The clock starts from its time.
    pub engine: Engine,
    pub extensions: Vec<Box<dyn Extension>>,
    /// Under `/api`, where nobody gets in without a login or an enrolment. Handlers narrow that
    /// with `http::Viewer` and `http::Supervisor`, and reach the engine by `Extension<Hub>`.
    pub routes: Router,
}

pub fn assemble(yard: Arc<Yard>, config: &Config, hub: &Hub) -> Result<Parts> {
    let (journal, recorder, engine) = Journal::open(config, yard, wall_clock())?;
    let keeper = Keeper::new(&engine, &config.mqtt, hub)?;
    let (stops, stop_routes) = crate::stopping::start(&journal, &config.data)?;
    Ok(Parts {
        engine,
        extensions: vec![Box::new(recorder), Box::new(keeper), stops],
        routes: journal::routes(journal)
            .merge(stop_routes)
            .merge(crossings::routes(config.demo)),
    })
}
