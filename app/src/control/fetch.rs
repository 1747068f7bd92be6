//! Reading from the gateway, in such a way that neither a wait nor a failure can pass for data.

use std::time::Duration;

use leptos::prelude::*;
use serde::de::DeserializeOwned;
use yardwatch_core::language::messages::frame::{LOADING, NOT_LOADED, TRY_AGAIN};

use super::context::ControlContext;
use super::ui::Button;
use crate::shell::{Translate, http};

/// The answer to a GET.
pub struct Fetched<T> {
    path: Signal<Option<String>>,
    /// With the path that it answers.
    answer: LocalResource<Option<(String, Result<T, http::Error>)>>,
}

impl<T> Clone for Fetched<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Fetched<T> {}

/// GETs `path`, and again whenever a signal that it reads changes, or the gateway returns after a
/// failure. While `path` gives `None`, nothing is requested.
pub fn fetch<T, Path>(path: impl Fn() -> Path + Send + Sync + 'static) -> Fetched<T>
where
    T: DeserializeOwned + Clone + 'static,
    Path: Into<Option<String>>,
{
    let path = Signal::derive(move || path().into());
    let answer = LocalResource::new(move || {
        let path: Option<String> = path.get();
        async move {
            let answer = http::get(path.as_ref()?).await;
            Some((path?, answer))
        }
    });
    let (fetched, is_linked) = (Fetched { path, answer }, ControlContext::expect().is_linked);
    Effect::new(move || {
        if is_linked.get() && matches!(untrack(|| fetched.status()), Some(Err(_))) {
            fetched.refetch();
        }
    });
    fetched
}

impl<T: Clone + 'static> Fetched<T> {
    /// An answer for an earlier path is no answer.
    fn with<U>(self, read: impl FnOnce(&Result<T, http::Error>) -> U) -> Option<U> {
        let answer = self.answer.read();
        let (path, answer) = answer.as_ref()?.as_ref()?;
        (self.path.get().as_ref() == Some(path)).then(|| read(answer))
    }

    /// `None` while it is awaited, and after a failure. Show it inside [`Loaded`].
    pub fn get(self) -> Option<T> {
        self.with(|answer| answer.clone().ok())?
    }

    /// `None` while it is awaited.
    pub fn status(self) -> Option<Result<(), http::Error>> {
        self.with(|answer| answer.as_ref().map(drop).map_err(Clone::clone))
    }

    /// The last answer stays until the next has come.
    pub fn refetch(self) {
        self.answer.refetch();
    }

    /// Asks again at this interval, for as long as the calling component lives and the gateway answers.
    pub fn every(self, period: Duration) -> Self {
        let is_linked = ControlContext::expect().is_linked;
        let poll = move || {
            if is_linked.get_untracked() {
                self.refetch();
            }
        };
        if let Ok(timer) = set_interval_with_handle(poll, period) {
            on_cleanup(move || timer.clear());
        }
        self
    }

    /// Calls `handle`, untracked, with each successful answer. For state that is also set in other ways.
    pub fn on_answer(self, handle: impl Fn(T) + 'static) {
        Effect::new(move || {
            if let Some((_, Ok(answer))) = self.answer.get().flatten() {
                untrack(|| handle(answer));
            }
        });
    }
}

/// Shows `children` only while `fetched` has an answer, and otherwise says why it has none.
#[component]
pub fn Loaded<T: Clone + 'static>(fetched: Fetched<T>, children: ChildrenFn) -> impl IntoView {
    let status = Memo::new(move |_| fetched.status());
    move || match status.get() {
        None => view! { <p class="hint loading">{LOADING.text()}</p> }.into_any(),
        Some(Ok(())) => untrack(|| children()),
        Some(Err(error)) => view! {
            <div class="not-loaded" role="alert">
                <p>{move || NOT_LOADED.with(&[("cause", &error)])}</p>
                <Button label=TRY_AGAIN on_press=move || fetched.refetch() />
            </div>
        }
        .into_any(),
    }
}
