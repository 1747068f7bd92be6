use leptos::prelude::*;
use yardwatch_core::plan::api::{Command, Overview, Sheet};
use yardwatch_core::plan::{Board, BoardMove};

use crate::control::context::ControlContext;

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

    pub fn may_steer(self) -> bool {
        let overview = self.overview.read();
        self.control.supervises && overview.has_released && !overview.is_draft
    }

    pub fn show(self) -> impl FnOnce(Overview) {
        move |overview| self.overview.set(overview)
    }

    pub fn command(self, command: &Command) {
        self.control
            .post("/api/plan/commands", command, self.show());
    }
}
