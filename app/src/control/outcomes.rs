//! What has become of each order: waiting, done or failed.

use std::time::Duration;

use leptos::prelude::*;
use yardwatch_core::language::messages::frame::*;

use super::ui::Button;
use crate::shell::{Message, Translate};

const DONE_SHOWN: Duration = Duration::from_secs(5);
/// Past this many, the oldest that is not waiting goes.
const MAX_SHOWN: usize = 4;

/// The words for an order.
#[derive(Debug, Clone, PartialEq)]
pub struct Intent {
    asked: String,
    /// `None` if its success shows in another way.
    done: Option<String>,
}

impl Intent {
    /// `label` is that of its button, and `target` what it is about, if anything.
    pub fn new(label: Message, target: &str) -> Self {
        let asked = match target {
            "" => label.get().into(),
            _ => format!("{} · {target}", label.get()),
        };
        let done = Some(DONE.with(&[("order", &asked)]));
        Self { asked, done }
    }

    pub fn done(self, words: Option<String>) -> Self {
        Self {
            done: words,
            ..self
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
enum State {
    /// With the request, by which a repeat of it is known.
    Waiting(String),
    Done,
    Failed,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
struct Outcome {
    id: u32,
    state: State,
    text: String,
}

impl Outcome {
    fn is_waiting(&self) -> bool {
        matches!(self.state, State::Waiting(_))
    }
}

#[derive(Clone, Copy, Default)]
pub struct Outcomes {
    shown: RwSignal<Vec<Outcome>>,
    last_id: StoredValue<u32>,
}

/// An order that has no answer yet.
pub struct Pending {
    outcomes: Outcomes,
    id: u32,
    intent: Intent,
    /// The failures that were on show when it was given.
    earlier: Vec<u32>,
}

impl Outcomes {
    /// `None` if the same `request` is waiting already.
    pub fn begin(self, intent: Intent, request: String) -> Option<Pending> {
        let (state, shown) = (State::Waiting(request), self.shown.get_untracked());
        if shown.iter().any(|it| it.state == state) {
            return None;
        }
        let earlier = shown
            .iter()
            .filter(|it| it.state == State::Failed)
            .map(|it| it.id)
            .collect();
        let id = self.add(state, WAITING.with(&[("order", &intent.asked)]));
        Some(Pending {
            outcomes: self,
            id,
            intent,
            earlier,
        })
    }

    pub fn is_waiting(self) -> bool {
        self.shown.read_untracked().iter().any(Outcome::is_waiting)
    }

    /// For something that the page refuses by itself.
    pub fn refuse(self, text: String) {
        self.add(State::Failed, text);
    }

    fn add(self, state: State, text: String) -> u32 {
        self.last_id.update_value(|id| *id += 1);
        let (id, mut shown) = (self.last_id.get_value(), self.shown.write());

        shown.retain(|it| it.is_waiting() || (it.state == State::Failed && it.text != text));
        if let Some(oldest) = shown
            .iter()
            .position(|it| !it.is_waiting())
            .filter(|_| shown.len() >= MAX_SHOWN)
        {
            shown.remove(oldest);
        }
        shown.push(Outcome { id, state, text });
        id
    }

    fn remove(self, id: u32) {
        self.shown.update(|shown| shown.retain(|it| it.id != id));
    }
}

impl Pending {
    pub fn succeed(self) {
        let outcomes = self.outcomes;
        self.earlier
            .into_iter()
            .chain([self.id])
            .for_each(|id| outcomes.remove(id));
        if let Some(text) = self.intent.done {
            let id = outcomes.add(State::Done, text);
            set_timeout(move || outcomes.remove(id), DONE_SHOWN);
        }
    }

    /// `verdict` says whether the order is known to have had no effect.
    pub fn fail(self, verdict: Message, cause: &str) {
        self.outcomes.remove(self.id);
        self.outcomes
            .refuse(verdict.with(&[("order", &self.intent.asked), ("cause", &cause)]));
    }
}

/// A success goes after a few seconds. A failure stays until it is dismissed, or a later order succeeds.
#[component]
pub fn OutcomeList(outcomes: Outcomes, is_linked: RwSignal<bool>) -> impl IntoView {
    let draw = move |Outcome { id, state, text }| {
        match state {
        State::Waiting(_) => view! {
            <div class="toast waiting" data-outcome="waiting">
                <p>{text} <Show when=move || !is_linked.get()>"\n" {MAY_STILL_APPLY.text()}</Show></p>
            </div>
        }
        .into_any(),
        State::Done => view! { <p class="toast" data-outcome="done">{text}</p> }.into_any(),
        State::Failed => view! {
            <div class="toast refused" data-outcome="failed">
                <p>{text}</p>
                <Button label=DISMISS on_press=move || outcomes.remove(id) />
            </div>
        }
        .into_any(),
    }
    };
    view! { <For each=move || outcomes.shown.get() key=|it| it.id children=draw /> }
}
