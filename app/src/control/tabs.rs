//! The control room's tabs: their routes, and the menu that leads to them.

use leptos::prelude::*;
use leptos_router::components::{Route, Routes};
use leptos_router::hooks::{use_location, use_navigate};
use leptos_router::{NavigateOptions, path};
use yardwatch_core::language::messages as words;

use super::access::AccessTab;
use super::account::AccountPage;
use super::context::ControlContext;
use super::crossings::CrossingsTab;
use super::handover::HandoverTab;
use super::incident::IncidentPage;
use super::journal::JournalTab;
use super::live::LiveTab;
use super::plan::PlanTab;
use super::replay::ReplayTab;
use super::reports::ReportsTab;
use super::setup::{self, SetupPage};
use super::stops::StopsTab;
use super::torpedoes::{self, TorpedoesTab};
use super::yard::YardTab;
use crate::shell::{Icon, Message, Translate, icon};

pub const LIVE: &str = "/control/live";
pub const HANDOVER: &str = "/control/handover";
/// Pages that the menu does not list.
const OTHER_PAGES: [&str; 2] = ["/control/incident", "/control/account"];

struct MenuItem {
    path: &'static str,
    title: Message,
    icon: Icon,
    /// Whether the yard or the account has any use for the tab. It may read signals.
    is_offered: fn(ControlContext) -> bool,
}

static MENU: &[MenuItem] = &[
    MenuItem {
        path: LIVE,
        title: words::live::LIVE,
        icon: Icon::MAP,
        is_offered: |_| true,
    },
    MenuItem {
        path: "/control/crossings",
        title: words::crossings::CROSSINGS,
        icon: Icon("M5 4l14 9M19 4L5 13M12 9v12M8 21h8"),
        is_offered: has_crossings,
    },
    MenuItem {
        path: "/control/plan",
        title: words::plan::TITLE,
        icon: Icon("M4 6h9M8 12h12M6 18h8"),
        is_offered: |_| true,
    },
    MenuItem {
        path: torpedoes::PATH,
        title: words::torpedoes::TITLE,
        icon: Icon("M2 12l4-4h12l4 4-4 4H6zM10 8V5h4v3M6 19h.01M9 19h.01M15 19h.01M18 19h.01"),
        is_offered: |_| true,
    },
    MenuItem {
        path: HANDOVER,
        title: words::handover::HANDOVER,
        icon: Icon("M4 8h14l-3.5-3.5M20 16H6l3.5 3.5"),
        is_offered: |_| true,
    },
    MenuItem {
        path: "/control/journal",
        title: words::journal::JOURNAL,
        icon: Icon("M6 3h13v18H6zM3 7h5M3 12h5M3 17h5M11.5 8h4M11.5 12h4"),
        is_offered: |_| true,
    },
    MenuItem {
        path: "/control/replay",
        title: words::common::REPLAY,
        icon: Icon("M4 12a8 8 0 1 0 2.5-5.8L4 8.5M4 4v4.5h4.5M10.5 9.5v5l4-2.5z"),
        is_offered: |_| true,
    },
    MenuItem {
        path: "/control/reports",
        title: words::reports::REPORTS,
        icon: Icon("M4 3v17h17M9 16v-5M13.5 16V6M18 16v-7"),
        is_offered: |_| true,
    },
    MenuItem {
        path: "/control/stops",
        title: words::stops::STOPS,
        icon: Icon("M12 3v4M12 17v4M3 12h4M17 12h4M12 6a6 6 0 1 0 0 12a6 6 0 1 0 0-12"),
        is_offered: |_| true,
    },
    MenuItem {
        path: "/control/yard",
        title: words::yard::YARD,
        icon: Icon("M4 20l1-4.5L16.5 4 20 7.5 8.5 19zM14 6.5l3.5 3.5"),
        is_offered: supervises,
    },
    MenuItem {
        path: "/control/access",
        title: words::access::ACCESS,
        icon: Icon("M8 11a4 4 0 1 0 0 8a4 4 0 0 0 0-8M11 12l9-9M17 6l3 3"),
        is_offered: supervises,
    },
    MenuItem {
        path: setup::PATH,
        title: words::guide::TITLE,
        icon: Icon(
            "M4 6l1.5 1.5L8 5M4 12l1.5 1.5L8 11M4 18l1.5 1.5L8 17M12 6.5h8M12 12.5h8M12 18.5h8",
        ),
        is_offered: supervises,
    },
];

fn has_crossings(control: ControlContext) -> bool {
    control.live.read(|engine| engine.crossings().count()) > Some(0)
}

fn supervises(control: ControlContext) -> bool {
    control.supervises
}

/// The tab that the address names. Any other address shows the live tab.
#[component]
pub fn CurrentTab() -> impl IntoView {
    let (control, address, navigate) = (
        ControlContext::expect(),
        use_location().pathname,
        use_navigate(),
    );
    Effect::new(move || {
        let is_home = ["/control", LIVE].contains(&address.read().trim_end_matches('/'));
        if is_home && control.supervises && control.has_no_yard() {
            navigate(
                setup::PATH,
                NavigateOptions {
                    replace: true,
                    ..Default::default()
                },
            );
        }
    });
    view! {
        <Routes fallback=|| ()>
            <Route
                path=path!("/control/crossings")
                view=|| view! { <OnlyIf condition=has_crossings><CrossingsTab /></OnlyIf> }
            />
            <Route path=path!("/control/plan") view=PlanTab />
            <Route path=path!("/control/torpedoes") view=TorpedoesTab />
            <Route path=path!("/control/handover") view=HandoverTab />
            <Route path=path!("/control/journal") view=JournalTab />
            <Route path=path!("/control/incident") view=IncidentPage />
            <Route path=path!("/control/account") view=AccountPage />
            <Route path=path!("/control/replay") view=ReplayTab />
            <Route path=path!("/control/reports") view=ReportsTab />
            <Route path=path!("/control/stops") view=StopsTab />
            <Route
                path=path!("/control/yard")
                view=|| view! { <OnlyIf condition=supervises><YardTab /></OnlyIf> }
            />
            <Route
                path=path!("/control/access")
                view=|| view! { <OnlyIf condition=supervises><AccessTab /></OnlyIf> }
            />
            <Route
                path=path!("/control/setup/*step")
                view=|| view! { <OnlyIf condition=supervises><SetupPage /></OnlyIf> }
            />
            <Route path=path!("/*any") view=LiveTab />
        </Routes>
    }
}

/// Unlike a redirect, this keeps the address: a yard's crossings are not known as the page opens.
#[component]
fn OnlyIf(condition: fn(ControlContext) -> bool, children: ChildrenFn) -> impl IntoView {
    let control = ControlContext::expect();
    view! { <Show when=move || condition(control) fallback=LiveTab>{children()}</Show> }
}

#[component]
pub fn Menu() -> impl IntoView {
    let (control, address) = (ControlContext::expect(), use_location().pathname);
    let current = Memo::new(move |_| {
        let address = address.read();
        let named = MENU.iter().find(|item| {
            address
                .strip_prefix(item.path)
                .is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
        });
        let offered = named
            .filter(|item| (item.is_offered)(control))
            .map(|item| item.path);
        offered
            .or(OTHER_PAGES.into_iter().find(|page| *page == *address))
            .unwrap_or(LIVE)
    });
    let link = |item: &'static MenuItem| {
        view! {
            <a
                href=item.path
                hidden=move || !(item.is_offered)(control)
                aria-current=move || (current.get() == item.path).then_some("page")
            >
                {icon(item.icon)}
                {item.title.text()}
            </a>
        }
    };
    view! { <nav aria-label=words::frame::MENU.text()>{MENU.iter().map(link).collect_view()}</nav> }
}
