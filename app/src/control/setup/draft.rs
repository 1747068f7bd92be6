//! A yard that is being made ready, and what `check` says of it.

use std::sync::{Arc, LazyLock};

use leptos::prelude::*;
use yardwatch_core::protocol::journal::Remark;
use yardwatch_core::yard::{NodeEntry, Yard, YardFile, ZoneEntry};

use crate::control::Room;
use crate::control::map::Map;
use crate::control::scene::Selection;
use crate::control::ui::Tone;

/// It outlives the tab, because an alert may call the supervisor away in the middle of the work.
static EDITED: LazyLock<ArcRwSignal<Option<Arc<Yard>>>> = LazyLock::new(ArcRwSignal::default);

#[derive(Clone, Copy)]
pub struct Draft {
    pub room: Room,
    /// The edited yard, or the live one while there is none.
    pub yard: Signal<Option<Arc<Yard>>>,
    pub remarks: RwSignal<Vec<Remark>>,
    pub selected: RwSignal<Option<Selection>>,
    pub map: Map,
    /// Fires when a version has been kept.
    pub saves: Trigger,
}

impl Draft {
    pub fn new(room: Room) -> Self {
        let yard = Signal::derive(move || EDITED.get().or_else(|| room.live.yard.get()));
        let draft = Self {
            room,
            yard,
            remarks: RwSignal::default(),
            selected: RwSignal::new(None),
            map: Map::new(yard),
            saves: Trigger::new(),
        };
        Effect::new(move |_| yard.get().map(|checked| draft.check(checked)));
        // Another supervisor may change the live yard, and a selection means nothing on the new one.
        Effect::new(move || {
            room.live.yard.track();
            draft.selected.set(None);
        });
        draft
    }

    pub fn is_edited(self) -> bool {
        EDITED.with(Option::is_some)
    }

    /// Starts over from `file`, or from the live yard.
    pub fn reset(self, file: Option<YardFile>) {
        self.selected.set(None);
        self.map.show_all();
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

    pub fn edit_node(self, index: usize, change: &dyn Fn(&mut NodeEntry)) {
        self.edit(&|file| file.nodes.get_mut(index).into_iter().for_each(change));
    }

    pub fn edit_zone(self, index: usize, change: &dyn Fn(&mut ZoneEntry)) {
        self.edit(&|file| file.zones.get_mut(index).into_iter().for_each(change));
    }

    fn adopt(self, file: YardFile) {
        match Yard::new(file) {
            Ok(yard) => EDITED.set(Some(Arc::new(yard))),
            Err(invalid) => self.room.tell(Tone::Warning, invalid.to_string()),
        }
    }

    fn check(self, checked: Arc<Yard>) {
        let yard = Arc::clone(&checked);
        self.room
            .post("/api/yards/check", yard.file(), move |remarks| {
                if self
                    .yard
                    .get_untracked()
                    .is_some_and(|shown| Arc::ptr_eq(&shown, &checked))
                {
                    self.remarks.set(remarks);
                }
            });
    }
}
