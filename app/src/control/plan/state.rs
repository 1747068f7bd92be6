use leptos::prelude::*;
use serde::Serialize;
use yardwatch_core::plan::api::{Command, Overview, Sheet};
use yardwatch_core::plan::{Board, BoardMove};

use crate::control::context::ControlContext;
use crate::control::outcomes::Intent;
use crate::control::words;

/// What the parts of the tab share.
#[derive(Clone, Copy)]
pub struct PlanState {
    pub control: ControlContext,
    pub overview: RwSignal<Overview>,
    pub chosen: RwSignal<Option<BoardMove>>,
}

impl PlanState {
    pub fn sheet<T: Default>(self, read: impl FnOnce(&Sheet) -> T) -> T {
        self.overview
            .read()
            .sheet
            .as_ref()
            .map(read)
            .unwrap_or_default()
    }

    pub fn board<T: Default>(self, read: impl FnOnce(&Board) -> T) -> T {
        self.sheet(|sheet| read(&sheet.board))
    }

    /// Whether the user may change the plan in force, which must be the one shown.
    pub fn can_amend(self) -> bool {
        let overview = self.overview.read();
        self.control.supervises && overview.has_released && !overview.is_draft
    }

    /// Sends an order whose answer is the new overview.
    pub fn post(
        self,
        intent: Intent,
        path: &str,
        body: &impl Serialize,
        then: impl FnOnce() + 'static,
    ) {
        self.control.post(intent, path, body, move |overview| {
            self.overview.set(overview);
            then();
        });
    }

    pub fn command(self, command: &Command) {
        let (label, target) = words::plan_request(command);
        self.post(
            Intent::new(label, &target),
            "/api/plan/commands",
            command,
            || {},
        );
    }
}
