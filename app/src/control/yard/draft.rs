//! A yard that is being edited, and the doubts that `check` finds in it.

use std::sync::{Arc, LazyLock};

use leptos::prelude::*;
use yardwatch_core::language::messages::yard::{DRAFT_NOT_KEPT, REPLACE_DRAFT};
use yardwatch_core::yard::check::{self, Finding};
use yardwatch_core::yard::{NodeEntry, Yard, YardFile, ZoneEntry};

use crate::control::context::ControlContext;
use crate::control::map::Map;
use crate::control::scene::Selection;
use crate::control::{kept, words};
use crate::shell::Translate;

const KEY: &str = "yard-draft";

/// The edited yard, and the version that was live when it was begun.
type Edited = (Arc<Yard>, String);

/// It outlives the tab and a reload, because an alert may call the supervisor away in the middle of the work.
static EDITED: LazyLock<ArcRwSignal<Option<Edited>>> = LazyLock::new(|| {
    let check = |(file, based_on)| Some((Arc::new(Yard::new(file).ok()?), based_on));
    ArcRwSignal::new(kept::read::<Option<_>>(KEY).flatten().and_then(check))
});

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
        let yard = Signal::derive(move || {
            EDITED
                .get()
                .map(|(yard, _)| yard)
                .or_else(|| control.live.yard.get())
        });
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
        EDITED.get_untracked().map(|(_, based_on)| based_on)
    }

    /// Goes back to the live yard.
    pub fn discard(self) {
        self.selected.set(None);
        self.map.show_all();
        EDITED.set(None);
        kept::write(KEY, &());
    }

    /// Starts over from `file`, but asks first if that would lose a draft.
    pub fn replace(self, file: YardFile) {
        let question = self.based_on().map(|_| REPLACE_DRAFT.get().into());
        self.control.confirm_if(question, words::REPLACE, move || {
            self.discard();
            self.adopt(file.clone());
        });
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
        let based_on = self
            .based_on()
            .or(self.control.yard_version.get_untracked())
            .unwrap_or_default();
        match Yard::new(file) {
            Ok(yard) => {
                if !kept::write(KEY, &(yard.file(), &based_on)) {
                    self.control.refuse(DRAFT_NOT_KEPT.get().into());
                }
                EDITED.set(Some((Arc::new(yard), based_on)));
            }
            Err(invalid) => self.control.refuse(words::invalid_yard(&invalid)),
        }
    }
}
