//! English and Japanese. Each area keeps its words in a file of its own, with [`phrases!`].

use std::fmt::Display;
use std::sync::LazyLock;

use leptos::prelude::*;
use yardwatch_core::alert;

use super::store;

const KEY: &str = "language";

static LANGUAGE: LazyLock<ArcRwSignal<Language>> = LazyLock::new(|| {
    let browser = || gloo::utils::window().navigator().language();
    let tag = store::read_text(KEY).or_else(browser).unwrap_or_default();
    ArcRwSignal::new(if tag.starts_with("ja") {
        Language::Japanese
    } else {
        Language::English
    })
});

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Language {
    English,
    Japanese,
}

impl Language {
    /// A view or an effect that calls this runs again when the language changes.
    pub fn current() -> Self {
        LANGUAGE.get()
    }

    /// The BCP 47 tag, for `lang` and for `Intl`.
    pub fn tag(self) -> &'static str {
        match self {
            Self::English => "en",
            Self::Japanese => "ja",
        }
    }

    /// The same language, for the words of alerts.
    pub fn of_alerts(self) -> alert::Language {
        match self {
            Self::English => alert::Language::English,
            Self::Japanese => alert::Language::Japanese,
        }
    }

    pub(super) fn toggle() {
        let other = match LANGUAGE.get_untracked() {
            Self::English => Self::Japanese,
            Self::Japanese => Self::English,
        };
        store::write_text(KEY, other.tag());
        LANGUAGE.set(other);
    }
}

/// One thing to say, in both languages.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Phrase {
    pub en: &'static str,
    pub ja: &'static str,
}

impl Phrase {
    /// The words in the current language.
    pub fn get(self) -> &'static str {
        match Language::current() {
            Language::English => self.en,
            Language::Japanese => self.ja,
        }
    }

    /// Text or an attribute that follows the language: `<h1>{words::TITLE.text()}</h1>`.
    pub fn text(self) -> impl Fn() -> &'static str + Copy + Send + Sync + 'static {
        move || self.get()
    }

    /// The words, with each `{name}` replaced by its value. A value is never read as a template.
    pub fn with(self, values: &[(&str, &dyn Display)]) -> String {
        let mut parts = self.get().split('{');
        let mut text = parts.next().unwrap_or_default().to_owned();
        for (name, rest) in parts.filter_map(|part| part.split_once('}')) {
            if let Some((_, value)) = values.iter().find(|(known, _)| *known == name) {
                text += &value.to_string();
            }
            text += rest;
        }
        text
    }
}

/// Declares [`Phrase`] constants: `phrases! { START: "Start shift", "乗務開始"; }`.
macro_rules! phrases {
    ($($name:ident: $en:literal, $ja:literal;)*) => {
        $(pub const $name: $crate::shell::Phrase = $crate::shell::Phrase { en: $en, ja: $ja };)*
    };
}

pub(crate) use phrases;
