//! The routes under `/api` that read or change the works. Nobody gets to them without a login or
//! an enrolment, and each handler narrows that further.

mod access;
mod actions;
mod damage;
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
    let slow = history::routes()
        .merge(incidents::routes())
        .merge(reports::routes())
        .merge(torpedoes::routes())
        .merge(underlay::routes())
        .merge(yards::routes());
    access::routes()
        .merge(actions::routes())
        .merge(damage::routes())
        .merge(demo::routes())
        .merge(orders::routes())
        .merge(plan::routes())
        .merge(stops::routes())
        .merge(sources::routes())
        .merge(slow.in_background())
}
