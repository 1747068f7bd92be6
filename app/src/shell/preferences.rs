//! Day and night, and the buttons that switch the theme and the language.

use std::sync::LazyLock;

use leptos::prelude::*;

use super::{Icon, Language, icon, phrases, store};

const KEY: &str = "theme";

phrases! {
    OTHER_LANGUAGE: "日本語", "English";
    TO_NIGHT: "Night colours", "夜間表示";
    TO_DAY: "Day colours", "昼間表示";
}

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
    Effect::new(|| mark_page("lang", Language::current().tag()));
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
            <button type="button" class="button quiet" on:click=|_| Language::toggle()>
                {OTHER_LANGUAGE.text()}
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
