//! Day and night, and the buttons that switch the theme and the language.

use std::sync::LazyLock;

use leptos::prelude::*;
use yardwatch_core::language::messages::shell::{TO_DAY, TO_NIGHT};
use yardwatch_core::language::messages::watchdog;

use super::icon::{Icon, icon};
use super::store;
use super::words::{Translate, choose_next_language, language};

const KEY: &str = "theme";

static THEME: LazyLock<ArcRwSignal<Theme>> = LazyLock::new(|| {
    let is_night = match store::read_text(KEY) {
        Some(chosen) => chosen == Theme::Night.name(),
        None => {
            let dark = gloo::utils::window().match_media("(prefers-color-scheme: dark)");
            dark.ok().flatten().is_some_and(|query| query.matches())
        }
    };
    ArcRwSignal::new(if is_night { Theme::Night } else { Theme::Day })
});

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Theme {
    Day,
    Night,
}

impl Theme {
    /// A view or an effect that calls this runs again when the theme changes, and by then the
    /// page's colour tokens have changed too.
    pub fn current() -> Self {
        THEME.get()
    }

    fn name(self) -> &'static str {
        match self {
            Self::Day => "day",
            Self::Night => "night",
        }
    }

    fn toggle() {
        let other = match THEME.get_untracked() {
            Self::Day => Self::Night,
            Self::Night => Self::Day,
        };
        store::write_text(KEY, other.name());
        mark_page("data-theme", other.name());
        THEME.set(other);
    }
}

/// Keeps the root element's `lang` and `data-theme` true.
pub fn follow_preferences() {
    mark_page("data-theme", THEME.get_untracked().name());
    Effect::new(|| {
        mark_page("lang", language().tag());
        // public/watchdog.js needs these once the app has crashed, and can no longer be asked.
        mark_page("data-watchdog-title", watchdog::TITLE.get());
        mark_page("data-watchdog-advice", watchdog::ADVICE.get());
        mark_page("data-watchdog-restart", watchdog::RESTART.get());
    });
}

fn mark_page(attribute: &str, value: &str) {
    // Only a malformed attribute name fails.
    let _ = gloo::utils::document_element().set_attribute(attribute, value);
}

pub fn preference_buttons() -> AnyView {
    let offer = || match Theme::current() {
        Theme::Day => (TO_NIGHT, Icon::MOON),
        Theme::Night => (TO_DAY, Icon::SUN),
    };
    view! {
        <div class="preferences">
            <button type="button" class="button quiet" on:click=|_| choose_next_language()>
                {|| language().next().name()}
            </button>
            <button
                type="button"
                class="button quiet"
                aria-label=move || offer().0.get()
                on:click=|_| Theme::toggle()
            >
                {move || icon(offer().1)}
            </button>
        </div>
    }
    .into_any()
}
