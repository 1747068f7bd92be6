//! Ending the alarms about damaged files.

use std::sync::Arc;

use aide::axum::routing::post;
use axum::extract::State;
use axum::response::NoContent;
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::change;
use yardwatch_core::report::incident::Note;

use crate::command::Command;
use crate::disk::damage;
use crate::http::routes::Routes;
use crate::http::{ApiResult, Site, Supervisor};

pub fn routes() -> Routes {
    Routes::new().route(
        "/api/damage/checked",
        post(checked),
        "Says that the works has been checked after damage or a restore, and ends those alarms.",
    )
}

/// The next shift reads in its notes who checked, and after what.
async fn checked(
    Supervisor(by): Supervisor,
    State(site): State<Arc<Site>>,
) -> ApiResult<NoContent> {
    for (name, reason) in damage::unchecked(&site.data) {
        let text = TypedReason::from(change::WORKS_CHECKED)
            .with_details([reason])
            .to_string();
        site.works
            .record(
                Command::Note(Note {
                    text,
                    incident: None,
                }),
                by.name.clone(),
            )
            .await?;
        damage::clear(&site.data, &name)?;
    }
    Ok(NoContent)
}
