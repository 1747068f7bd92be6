use leptos::prelude::*;
use yardwatch_core::language::messages::plan::MAKE;
use yardwatch_core::plan::api::{Command, OrderTexts, Overview, Sheet};
use yardwatch_core::plan::{Board, BoardMove, Change, Process};

use crate::control::context::ControlContext;
use crate::control::outcomes::Intent;
use crate::control::words;

/// What the parts of the tab share.
#[derive(Clone, Copy)]
pub struct PlanState {
    pub control: ControlContext,
    pub overview: RwSignal<Overview>,
    /// Whether a draft is to be shown in place of the plan in force. Only who asks for it sees it.
    pub prefers_draft: RwSignal<bool>,
    pub chosen: RwSignal<Option<BoardMove>>,
}

impl PlanState {
    pub fn shows_draft(self) -> bool {
        let overview = self.overview.read();
        overview.is_draft && (overview.in_force.is_none() || self.prefers_draft.get())
    }

    pub fn sheet<T: Default>(self, read: impl FnOnce(&Sheet) -> T) -> T {
        let overview = self.overview.read();
        let in_force = overview.in_force.as_ref().filter(|_| !self.shows_draft());
        in_force
            .or(overview.sheet.as_ref())
            .map(read)
            .unwrap_or_default()
    }

    pub fn board<T: Default>(self, read: impl FnOnce(&Board) -> T) -> T {
        self.sheet(|sheet| read(&sheet.board))
    }

    /// The ids of those that do `process`, or of all.
    pub fn plants(self, process: Option<Process>) -> Vec<String> {
        self.board(|board| {
            let plants = board
                .plants
                .iter()
                .filter(|(_, it, _)| process.is_none_or(|wanted| *it == wanted));
            plants.map(|(id, ..)| id.clone()).collect()
        })
    }

    pub fn locos(self) -> Vec<String> {
        self.board(|board| board.locos.iter().map(|it| it.loco.to_string()).collect())
    }

    /// Whether the user may change the plan in force, which must be the one shown.
    pub fn can_amend(self) -> bool {
        self.control.supervises && self.overview.read().has_released && !self.shows_draft()
    }

    pub fn draft(self, texts: &OrderTexts, then: impl FnOnce() + 'static) {
        self.control.post(
            Intent::new(MAKE, ""),
            "/api/plan/orders",
            texts,
            move |overview| {
                self.overview.set(overview);
                self.prefers_draft.set(true);
                then();
            },
        );
    }

    pub fn command(self, command: &Command) {
        self.command_then(command, || {});
    }

    pub fn amend(self, changes: Vec<Change>, then: impl FnOnce() + 'static) {
        self.command_then(&Command::Amend(changes), then);
    }

    fn command_then(self, command: &Command, then: impl FnOnce() + 'static) {
        let (label, target) = words::plan_request(command);
        self.control.post(
            Intent::new(label, &target),
            "/api/plan/commands",
            command,
            move |overview| {
                self.overview.set(overview);
                then();
            },
        );
    }
}
