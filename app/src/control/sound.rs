//! The control room's sound: a siren while a warning is not acknowledged, and a signal for each new fault.

use std::collections::BTreeMap;

use gloo::events::EventListener;
use gloo::utils::window;
use leptos::prelude::*;
use yardwatch_core::alert::{Alert, Sound};
use yardwatch_core::language::messages::frame::{MUTE, MUTED, SOUND_BLOCKED};
use yardwatch_core::terminal::Cue;
use yardwatch_core::units::{Seconds, Timestamp};
use yardwatch_core::yard::Level;

use super::attention::Faults;
use super::context::ControlContext;
use super::kept::kept;
use crate::shell::speaker::Speaker;
use crate::shell::{Icon, Translate, clock, icon};

const SIREN_EVERY: Seconds = Seconds(4.0);
/// A fault that comes and goes sounds again only after it has been gone for this long.
const FAULT_IS_NEW_AFTER: Seconds = Seconds(600.0);
/// An office is quieter than a cab.
const LOUDNESS: f32 = 0.4;

#[derive(Default)]
struct Sounded {
    siren: Option<Timestamp>,
    /// When each fault was last there.
    faults: BTreeMap<String, Timestamp>,
}

impl Sounded {
    fn next(&mut self, has_warning: bool, faults: Vec<String>, now: Timestamp) -> Option<Cue> {
        self.faults
            .retain(|_, seen| now - *seen < FAULT_IS_NEW_AFTER);
        let known = self.faults.len();
        self.faults.extend(faults.into_iter().map(|key| (key, now)));
        self.siren
            .take_if(|last| !has_warning || (now - *last).abs() >= SIREN_EVERY);
        if has_warning && self.siren.is_none() {
            self.siren = Some(now);
            return Some(Cue::Alert(Sound::Siren));
        }
        (self.faults.len() > known).then_some(Cue::Fault)
    }
}

/// Sounds, and shows whether it can. Muting lasts only until the window is closed or its user logs out.
#[component]
pub fn SoundButton() -> impl IntoView {
    let (control, faults) = (ControlContext::expect(), Faults::expect());
    let (speaker, is_muted) = (
        StoredValue::new_local(Speaker::default()),
        kept::<bool>("muted"),
    );
    let (can_sound, mut sounded) = (RwSignal::new(false), Sounded::default());
    speaker.read_value().wake();
    // A browser lets a page sound only once it has been used.
    let wake = |name| EventListener::new(&window(), name, move |_| speaker.read_value().wake());
    StoredValue::new_local(["click", "keydown"].map(wake));
    // The gateway's messages drive it, since a hidden page's timers are slowed.
    Effect::new(move || {
        let is_linked = control.is_linked.get();
        let is_unheeded =
            |it: &Alert| it.conflict.level == Level::Warning && it.acknowledged.is_none();
        let has_warning = control.live.alerts.read().iter().any(is_unheeded) && is_linked;
        let mut keys = Vec::from_iter(faults.read().iter().map(|it| it.key.clone()));
        keys.extend(control.has_lost_link().then(|| "link".into()));
        let speaker = speaker.read_value();
        can_sound.maybe_update(|can| std::mem::replace(can, speaker.can_sound()) != *can);
        let cue = speaker
            .can_sound()
            .then(|| sounded.next(has_warning, keys, clock::now()));
        if let Some(cue) = cue.flatten().filter(|_| !is_muted.get_untracked()) {
            speaker.ring(cue, LOUDNESS);
        }
    });
    let trouble = move || match (is_muted.get(), can_sound.get()) {
        (true, _) => Some(MUTED.get()),
        (false, false) => Some(SOUND_BLOCKED.get()),
        (false, true) => None,
    };
    let toggle = move |_| is_muted.set(trouble().is_none());
    view! {
        <button
            type="button"
            class="button quiet sound"
            class:off=move || trouble().is_some()
            aria-label=move || trouble().unwrap_or(MUTE.get())
            title=move || trouble().unwrap_or(MUTE.get())
            on:click=toggle
        >
            {move || icon(if trouble().is_some() { Icon::NO_SOUND } else { Icon::SOUND })}
            {trouble}
        </button>
    }
}
