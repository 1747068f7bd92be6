//! Entering a work site for someone who has asked by radio: one limit, and then the other.

use leptos::prelude::*;
use yardwatch_core::engine::{Action, WorkSite};
use yardwatch_core::language::messages::people::*;
use yardwatch_core::units::{Metres, Seconds};

use super::context::ControlContext;
use super::ui::{Button, FieldValue, Form, Input};
use super::words;
use crate::shell::{Translate, clock};

/// A zone's id, and an offset.
pub type Limit = (String, Metres);

/// `first` outlasts the card, which closes when the second limit is selected.
#[component]
pub fn SiteForm(
    control: ControlContext,
    first: RwSignal<Option<Limit>>,
    here: Limit,
) -> impl IntoView {
    let here = StoredValue::new(here);
    let [holder, reason, minutes] = ["", "", "60"].map(|it| RwSignal::new(it.to_owned()));
    let track = move || {
        let yard = control.live.yard.get()?;
        let [from, to] = [first.get()?, here.get_value()]
            .map(|(zone, offset)| yard.find_place(&zone, offset).ok());
        let spans = yard
            .track_between(from?, to?, WorkSite::LONGEST)
            .filter(|_| from != to)?;
        Some(Vec::from_iter(
            spans.into_iter().map(|it| yard.span_entry(it)),
        ))
    };
    let request = move || match holder.trimmed().parse() {
        Ok(holder) => {
            let now = clock::now();
            let site = WorkSite {
                id: format!("{holder}-{}", now.millis()),
                holder,
                reason: reason.trimmed(),
                until: now + Seconds(minutes.number().unwrap_or_default() * 60.0),
                limits: untrack(track).unwrap_or_default(),
                granted: None,
            };
            first.set(None);
            control.act(Action::RequestSite { site });
        }
        Err(error) => control.refuse(error.to_string()),
    };
    move || {
        match (first.get(), track()) {
        (None, _) => view! { <Button label=BEGIN_SITE on_press=move || first.set(Some(here.get_value())) /> }.into_any(),
        (Some((zone, offset)), track) => view! {
            <p class="hint">
                {if track.is_some() { SITE_FROM } else { PICK_OTHER }.with(&[("place", &words::place(&zone, offset))])}
            </p>
            {track.map(|_| view! {
                <Form submit=REQUEST on_submit=request>
                    <Input label=HOLDER value=holder />
                    <Input label=REASON value=reason />
                    <Input label=MINUTES value=minutes kind="number" min=1.0 max=10080.0 step="1" />
                </Form>
            })}
            <Button label=FORGET_LIMIT on_press=move || first.set(None) />
        }
        .into_any(),
    }
    }
}
