//! A yard that is being edited, its earlier states, and the doubts that `check` finds in it.

use std::sync::{Arc, LazyLock};

use leptos::prelude::*;
use yardwatch_core::language::messages::yard::{DRAFT_NOT_KEPT, LOST, REPLACE_DRAFT};
use yardwatch_core::yard::check::{self, Finding};
use yardwatch_core::yard::edit::{Edit, Fixture};
use yardwatch_core::yard::{NodeEntry, NodeId, Yard, YardFile, ZoneId};

use crate::control::context::ControlContext;
use crate::control::map::Map;
use crate::control::{kept, words};
use crate::shell::{Translate, explain};

const KEY: &str = "yard-draft";
const MAX_UNDO: usize = 50;

/// The edited yard, and the version that was live when it was begun. `None` is the live yard.
type State = Option<(Arc<Yard>, String)>;

#[derive(Default)]
struct History {
    present: State,
    past: Vec<State>,
    undone: Vec<State>,
}

/// It outlives the tab, because an alert may call the supervisor away in the middle of the work.
/// The present state outlives a reload too.
static HISTORY: LazyLock<ArcRwSignal<History>> = LazyLock::new(|| {
    let check = |(file, based_on)| Some((Arc::new(Yard::new(file).ok()?), based_on));
    let present = kept::read::<Option<_>>(KEY).flatten().and_then(check);
    ArcRwSignal::new(History {
        present,
        ..History::default()
    })
});

/// What the card on the map is about.
#[derive(Debug, Clone, PartialEq)]
pub enum Picked {
    Node(NodeId),
    /// At least one.
    Zones(Vec<ZoneId>),
    /// By its place among the yard file's entries of that kind.
    Fixture(Fixture, usize),
}

#[derive(Clone, Copy)]
pub struct Draft {
    pub control: ControlContext,
    /// The edited yard, or the live one while there is none.
    pub yard: Signal<Option<Arc<Yard>>>,
    pub doubts: Memo<Vec<Finding>>,
    pub picked: RwSignal<Option<Picked>>,
    pub map: Map,
    /// Fires when a version has been saved.
    pub saves: Trigger,
}

impl Draft {
    pub fn new(control: ControlContext) -> Self {
        let edited = move || HISTORY.with(|it| it.present.as_ref().map(|(yard, _)| yard.clone()));
        let yard = Signal::derive(move || edited().or_else(|| control.live.yard.get()));
        let draft = Self {
            control,
            yard,
            doubts: Memo::new(move |_| {
                yard.get()
                    .map_or_else(Vec::new, |yard| check::doubts(&yard))
            }),
            picked: RwSignal::new(None),
            map: Map::new(yard),
            saves: Trigger::new(),
        };
        // Another supervisor may change the live yard, and a selection means nothing on the new one.
        Effect::new(move || {
            control.live.yard.track();
            draft.picked.set(None);
        });
        draft
    }

    pub fn is_edited(self) -> bool {
        HISTORY.with(|it| it.present.is_some())
    }

    pub fn is_blank(self) -> bool {
        self.yard.get().is_none_or(|it| it.file().is_blank())
    }

    pub fn based_on(self) -> Option<String> {
        HISTORY.with_untracked(|it| it.present.as_ref().map(|(_, based_on)| based_on.clone()))
    }

    /// Whether there is anything to undo, and to redo.
    pub fn can_step(self) -> [bool; 2] {
        HISTORY.with(|it| [!it.past.is_empty(), !it.undone.is_empty()])
    }

    pub fn undo(self) {
        self.picked.set(None);
        self.change(|it| {
            it.undone.extend(
                it.past
                    .pop()
                    .map(|state| std::mem::replace(&mut it.present, state)),
            )
        });
    }

    pub fn redo(self) {
        self.picked.set(None);
        self.change(|it| {
            it.past.extend(
                it.undone
                    .pop()
                    .map(|state| std::mem::replace(&mut it.present, state)),
            )
        });
    }

    /// Goes back to the live yard. It can be undone.
    pub fn discard(self) {
        self.picked.set(None);
        self.map.show_all();
        self.push(None);
    }

    /// After the draft has been made live.
    pub fn close(self) {
        self.picked.set(None);
        self.change(|it| *it = History::default());
    }

    /// Starts over from `file`, but asks first if there is a draft.
    pub fn replace(self, file: YardFile, then: impl Fn() + Send + Sync + 'static) {
        let question = self.based_on().map(|_| REPLACE_DRAFT.get().into());
        self.control.confirm_if(question, words::REPLACE, move || {
            self.picked.set(None);
            self.map.show_all();
            self.adopt_file(file.clone(), self.control.yard_version.get_untracked());
            then();
        });
    }

    /// For a change that leaves the track as it is. Returns whether the yard is valid with it.
    pub fn edit(self, change: &dyn Fn(&mut YardFile)) -> bool {
        self.yard.get_untracked().is_some_and(|yard| {
            let mut file = yard.file().clone();
            change(&mut file);
            file == *yard.file() || self.adopt_file(file, None)
        })
    }

    /// Returns whether it was done. If not, the reason is shown.
    pub fn apply(self, edits: &[Edit]) -> bool {
        match self.yard.get_untracked().map(|yard| yard.edit(edits)) {
            Some(Ok(edited)) => {
                if !edited.lost.is_empty() {
                    self.control.refuse(
                        LOST.with(&[("list", &words::list(&edited.lost, edited.lost.len()))]),
                    );
                }
                self.adopt(edited.yard, None);
                return true;
            }
            Some(Err(error)) => self.control.refuse(explain(&(&error).into())),
            None => {}
        }
        false
    }

    pub fn node_matches(self, node: NodeId, test: impl Fn(&NodeEntry) -> bool) -> bool {
        let yard = self.yard.get();
        yard.is_some_and(|yard| yard.file().nodes.get(node.index()).is_some_and(test))
    }

    pub fn edit_node(self, node: NodeId, change: &dyn Fn(&mut NodeEntry)) {
        self.edit(&|file| {
            file.nodes
                .get_mut(node.index())
                .into_iter()
                .for_each(change)
        });
    }

    fn adopt_file(self, file: YardFile, based_on: Option<String>) -> bool {
        let yard =
            Yard::new(file).map_err(|invalid| self.control.refuse(words::invalid_yard(&invalid)));
        yard.map(|yard| self.adopt(yard, based_on)).is_ok()
    }

    fn adopt(self, yard: Yard, based_on: Option<String>) {
        // What is picked goes by its place in the file.
        let ids = |yard: &Yard| {
            let nodes = yard.nodes().map(|(_, it)| it.id.clone());
            Vec::from_iter(nodes.chain(yard.zones().map(|(_, it)| it.id.clone())))
        };
        if self
            .yard
            .get_untracked()
            .is_none_or(|old| ids(&old) != ids(&yard))
        {
            self.picked.set(None);
        }
        let based_on = based_on
            .or(self.based_on())
            .or(self.control.yard_version.get_untracked());
        self.push(Some((Arc::new(yard), based_on.unwrap_or_default())));
    }

    fn push(self, state: State) {
        self.change(|it| {
            it.past.push(std::mem::replace(&mut it.present, state));
            it.past.drain(..it.past.len().saturating_sub(MAX_UNDO));
            it.undone.clear();
        });
    }

    fn change(self, change: impl FnOnce(&mut History)) {
        HISTORY.update(change);
        let keep = |it: &History| {
            kept::write(
                KEY,
                &it.present
                    .as_ref()
                    .map(|(yard, based_on)| (yard.file(), based_on)),
            )
        };
        if !HISTORY.with_untracked(keep) {
            self.control.refuse(DRAFT_NOT_KEPT.get().into());
        }
    }
}
