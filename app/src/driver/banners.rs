use leptos::prelude::*;
use yardwatch_core::protocol::Link;
use yardwatch_core::terminal::Banner;
use yardwatch_core::train::LocoId;
use yardwatch_core::units::Seconds;
use yardwatch_core::yard::Level;

use super::cab::Cab;
use super::{icons, words};
use crate::shell::{Icon, Translate, icon, language};

const MOST_NAMED: usize = 6;

#[derive(Clone, PartialEq)]
struct Line {
    class: &'static str,
    icon: Icon,
    text: String,
}

pub fn view(cab: Cab) -> AnyView {
    let lines = Memo::new(move |_| {
        cab.screen
            .read()
            .banners
            .iter()
            .map(line)
            .collect::<Vec<_>>()
    });
    let draw = |line: Line| view! { <p class=line.class>{icon(line.icon)} {line.text}</p> };
    view! { <div class="banners">{move || lines.get().into_iter().map(draw).collect_view()}</div> }
        .into_any()
}

fn line(banner: &Banner) -> Line {
    let plain = |icon, text| Line {
        class: "banner",
        icon,
        text,
    };
    let notice = |text| Line {
        class: "banner notice",
        icon: icons::UNKNOWN,
        text,
    };
    match banner {
        Banner::Alert(conflict) => {
            let text = language().headline(conflict);
            let class = match conflict.level {
                _ if conflict.kind.is_notice() => return plain(icons::UNKNOWN, text),
                Level::Warning => "banner warning",
                _ if conflict.is_unlikely => "banner notice",
                Level::Advisory | Level::Clear => "banner advisory",
            };
            Line {
                class,
                icon: icons::of_level(conflict.level),
                text,
            }
        }
        Banner::NoGateway {
            link,
            lasted,
            unseen,
        } => plain(icons::NO_LINK, no_gateway(*link, *lasted, unseen)),
        Banner::Fault(fault) => {
            let (title, advice) = words::fault(*fault);
            plain(
                icons::FAULT,
                words::FAULT_LINE.with(&[("title", &title.get()), ("advice", &advice.get())]),
            )
        }
        Banner::Refused(reason) => notice(words::REFUSED.with(&[("reason", reason)])),
        Banner::CheckConsist => notice(words::CHECK_CONSIST.get().into()),
        Banner::FaultyConsist => plain(icons::FAULT, words::FAULTY_CONSIST.get().into()),
        Banner::Onlooker => notice(words::ONLOOKER.get().into()),
        Banner::UpdateWaiting => notice(words::UPDATE_WAITING.get().into()),
    }
}

fn no_gateway(link: Link, lasted: Seconds, unseen: &[LocoId]) -> String {
    let seconds = lasted.0 as u64;
    let time = format!("{}:{:02}", seconds / 60, seconds % 60);
    let (state, if_none_named) = match link {
        Link::Alone => (words::ALONE_FOR, words::ALL_UNSEEN),
        Link::Peers | Link::Gateway => (words::ON_PEERS_FOR, words::ALL_SEEN),
    };
    let named: Vec<_> = unseen.iter().take(MOST_NAMED).map(LocoId::as_str).collect();
    let locos = match unseen.len() - named.len() {
        0 => named.join(", "),
        more => format!("{} +{more}", named.join(", ")),
    };
    let loss = if unseen.is_empty() {
        if_none_named
    } else {
        words::UNSEEN
    };
    format!(
        "{} {}",
        state.with(&[("time", &time)]),
        loss.with(&[("locos", &locos)])
    )
}
