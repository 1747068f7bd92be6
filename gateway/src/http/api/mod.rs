//! The routes under `/api` that read or change the works. Nobody gets to them without a login or
//! an enrolment, and each handler narrows that further.

mod access;
mod actions;
mod demo;
mod download;
mod history;
mod incidents;
mod orders;
mod plan;
mod report_tables;
mod reports;
mod sources;
mod span;
mod stops;
mod table;
mod torpedoes;
mod underlay;
mod yards;

use super::routes::Routes;

pub fn routes() -> Routes {
    access::routes()
        .merge(actions::routes())
        .merge(demo::routes())
        .merge(history::routes())
        .merge(incidents::routes())
        .merge(orders::routes())
        .merge(plan::routes())
        .merge(reports::routes())
        .merge(stops::routes())
        .merge(torpedoes::routes())
        .merge(sources::routes())
        .merge(underlay::routes())
        .merge(yards::routes())
}
