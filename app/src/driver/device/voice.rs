//! Speaking a warning aloud, where the browser has a voice on the device.

use std::cell::RefCell;

use gloo::utils::window;
use wasm_bindgen::JsCast;
use web_sys::{SpeechSynthesis, SpeechSynthesisUtterance, SpeechSynthesisVoice};
use yardwatch_core::language::Language;
use yardwatch_core::units::{Seconds, Timestamp};

/// A voice that has hung must not keep the siren low.
const LONGEST_SPEECH: Seconds = Seconds(4.0);

/// What was last given to be said, and when.
#[derive(Default)]
pub struct Voice(RefCell<Option<(String, Timestamp)>>);

fn synthesis() -> Option<SpeechSynthesis> {
    (window().speech_synthesis().ok()).filter(|it| !it.is_undefined())
}

impl Voice {
    /// Says `text` once, and falls silent on `None`.
    pub fn say(&self, text: Option<String>, language: Language, now: Timestamp) {
        let mut said = self.0.borrow_mut();
        if said.as_ref().map(|(said, _)| said) == text.as_ref() {
            return;
        }
        *said = text.map(|text| (text, now));
        let Some(synthesis) = synthesis() else { return };
        synthesis.cancel();
        if let Some(Ok(speech)) = said
            .as_ref()
            .map(|(text, _)| SpeechSynthesisUtterance::new_with_text(text))
        {
            // The browser's own choice may be a voice that needs the internet.
            let mut voices = synthesis
                .get_voices()
                .into_iter()
                .map(JsCast::unchecked_into::<SpeechSynthesisVoice>);
            let local =
                voices.find(|it| it.local_service() && it.lang().starts_with(language.tag()));
            speech.set_voice(local.as_ref());
            speech.set_lang(language.tag());
            synthesis.speak(&speech);
        }
    }

    pub fn is_speaking(&self, now: Timestamp) -> bool {
        let is_recent = |(_, at): &(String, Timestamp)| (now - *at).abs() < LONGEST_SPEECH;
        self.0.borrow().as_ref().is_some_and(is_recent)
            && synthesis().is_some_and(|it| it.speaking())
    }
}
