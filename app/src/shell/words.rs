//! The language that the user has chosen. The words themselves are in `core/locales/`.

use std::sync::{LazyLock, OnceLock};

use leptos::prelude::*;
pub use yardwatch_core::language::Message;
use yardwatch_core::language::{Language, ReasonCode, TypedReason, Values};

use super::store;

const KEY: &str = "language";

static LANGUAGE: LazyLock<ArcRwSignal<Language>> = LazyLock::new(|| {
    let browser = || gloo::utils::window().navigator().language();
    let tag = store::read_text(KEY).or_else(browser).unwrap_or_default();
    ArcRwSignal::new(Language::from_tag(&tag).unwrap_or_default())
});

static KNOWN_REASONS: OnceLock<&[&[ReasonCode]]> = OnceLock::new();

/// A view or an effect that calls this runs again when the language changes.
pub fn language() -> Language {
    LANGUAGE.get()
}

pub fn choose_next_language() {
    let next = LANGUAGE.get_untracked().next();
    store::write_text(KEY, next.tag());
    LANGUAGE.set(next);
}

/// Each wasm module names the reasons that it can translate, and so carries the words of no others.
pub fn set_known_reasons(reasons: &'static [&[ReasonCode]]) {
    KNOWN_REASONS.get_or_init(|| reasons);
}

/// A reason in the current language.
pub fn explain(reason: &TypedReason) -> String {
    reason.translate(language(), KNOWN_REASONS.get().copied().unwrap_or_default())
}

/// A [`Message`] in the current language.
pub trait Translate {
    fn get(self) -> &'static str;

    /// Text or an attribute that follows the language: `<h1>{TITLE.text()}</h1>`.
    fn text(self) -> impl Fn() -> &'static str + Copy + Send + Sync + 'static;

    /// The words, with each placeholder replaced by its value.
    fn with(self, values: Values) -> String;
}

impl Translate for Message {
    fn get(self) -> &'static str {
        self.in_language(language())
    }

    fn text(self) -> impl Fn() -> &'static str + Copy + Send + Sync + 'static {
        move || self.get()
    }

    fn with(self, values: Values) -> String {
        self.format(language(), values)
    }
}
