//! A yard that is being edited, and the doubts that `check` finds in it.

use std::sync::{Arc, LazyLock};

use leptos::prelude::*;
use yardwatch_core::yard::check::{self, Finding};
use yardwatch_core::yard::{NodeEntry, Yard, YardFile, ZoneEntry};

use crate::control::context::ControlContext;
use crate::control::map::Map;
use crate::control::scene::Selection;
use crate::control::ui::Tone;
use crate::control::words;

/// It outlives the tab, because an alert may call the supervisor away in the middle of the work.
static EDITED: LazyLock<ArcRwSignal<Option<Arc<Yard>>>> = LazyLock::new(ArcRwSignal::default);

/// The version that was live when the edited yard was begun.
static BASED_ON: LazyLock<ArcRwSignal<Option<String>>> = LazyLock::new(ArcRwSignal::default);

#[derive(Clone, Copy)]
pub struct Draft {
    pub control: ControlContext,
    /// The edited yard, or the live one while there is none.
    pub yard: Signal<Option<Arc<Yard>>>,
    pub doubts: Memo<Vec<Finding>>,
    pub selected: RwSignal<Option<Selection>>,
    pub map: Map,
    /// Fires when a version has been saved.
    pub saves: Trigger,
}

impl Draft {
    pub fn new(control: ControlContext) -> Self {
        let yard = Signal::derive(move || EDITED.get().or_else(|| control.live.yard.get()));
        let draft = Self {
            control,
            yard,
            doubts: Memo::new(move |_| {
                yard.get()
                    .map_or_else(Vec::new, |yard| check::doubts(&yard))
            }),
            selected: RwSignal::new(None),
            map: Map::new(yard),
            saves: Trigger::new(),
        };
        // Another supervisor may change the live yard, and a selection means nothing on the new one.
        Effect::new(move || {
            control.live.yard.track();
            draft.selected.set(None);
        });
        draft
    }

    pub fn is_edited(self) -> bool {
        EDITED.with(Option::is_some)
    }

    pub fn based_on(self) -> Option<String> {
        BASED_ON.get_untracked()
    }

    /// Starts over from `file`, or from the live yard.
    pub fn reset(self, file: Option<YardFile>) {
        self.selected.set(None);
        self.map.show_all();
        BASED_ON.set(None);
        file.map_or_else(|| EDITED.set(None), |file| self.adopt(file));
    }

    /// A change that would make the yard invalid is refused, with the reason.
    pub fn edit(self, change: &dyn Fn(&mut YardFile)) {
        if let Some(yard) = self.yard.get_untracked() {
            let mut file = yard.file().clone();
            change(&mut file);
            self.adopt(file);
        }
    }

    pub fn node_matches(self, index: usize, test: impl Fn(&NodeEntry) -> bool) -> bool {
        let yard = self.yard.get();
        yard.is_some_and(|yard| yard.file().nodes.get(index).is_some_and(test))
    }

    pub fn edit_node(self, index: usize, change: &dyn Fn(&mut NodeEntry)) {
        self.edit(&|file| file.nodes.get_mut(index).into_iter().for_each(change));
    }

    pub fn edit_zone(self, index: usize, change: &dyn Fn(&mut ZoneEntry)) {
        self.edit(&|file| file.zones.get_mut(index).into_iter().for_each(change));
    }

    fn adopt(self, file: YardFile) {
        BASED_ON.set(
            self.based_on()
                .or(self.control.yard_version.get_untracked()),
        );
        match Yard::new(file) {
            Ok(yard) => EDITED.set(Some(Arc::new(yard))),
            Err(invalid) => self
                .control
                .notify(Tone::Warning, words::invalid_yard(&invalid)),
        }
    }
}
