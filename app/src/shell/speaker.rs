//! Sound and vibration. Each cue has a rhythm of its own, to be told apart over a diesel engine.

use std::cell::RefCell;

use gloo::utils::window;
use js_sys::{Array, Reflect};
use wasm_bindgen::JsValue;
use web_sys::{AudioContext, AudioContextState, GainNode, OscillatorType};
use yardwatch_core::alert::Sound;
use yardwatch_core::terminal::Cue;

/// Softens each note's edges, which would click.
const EDGE_S: f64 = 0.008;

/// Notes of equal length that fill a cue, each gliding between two pitches in hertz.
struct Tune {
    wave: OscillatorType,
    volume: f32,
    notes: &'static [[f32; 2]],
    /// The part of each note that sounds and shakes.
    duty: f64,
}

#[rustfmt::skip]
fn tune(cue: Cue) -> Tune {
    use OscillatorType::{Sawtooth, Sine, Square, Triangle};
    let tune = |wave, volume, duty, notes| Tune { wave, volume, notes, duty };
    match cue {
        Cue::Alert(Sound::Emergency) => tune(Square, 1.0, 0.6, &[[1800.0; 2]; 6]),
        Cue::Alert(Sound::Siren) => tune(Sawtooth, 1.0, 0.95, &[[700.0, 1700.0]; 3]),
        Cue::Alert(Sound::Chime) => tune(Triangle, 0.9, 0.9, &[[1319.0; 2], [1047.0; 2]]),
        Cue::Alert(Sound::Notice) => tune(Triangle, 0.7, 0.8, &[[784.0; 2]]),
        Cue::Alert(Sound::Countdown) => tune(Sine, 0.6, 0.9, &[[1200.0; 2]]),
        Cue::Fault => tune(Square, 0.8, 0.8, &[[390.0; 2], [270.0; 2], [390.0; 2], [270.0; 2]]),
        Cue::OnPeers => tune(Square, 0.4, 0.7, &[[660.0, 600.0], [520.0, 470.0]]),
        Cue::Alone => tune(Square, 0.6, 0.7, &[[660.0, 600.0], [520.0, 470.0], [400.0, 300.0]]),
        Cue::GatewayBack => tune(Triangle, 0.6, 0.8, &[[523.0; 2], [659.0; 2], [784.0; 2]]),
        Cue::Test => tune(Triangle, 0.9, 0.8, &[[784.0; 2], [1047.0; 2], [1319.0; 2], [1568.0; 2]]),
    }
}

#[derive(Default)]
pub struct Speaker {
    audio: RefCell<Option<AudioContext>>,
    playing: RefCell<Option<GainNode>>,
}

impl Speaker {
    /// Browsers let this work only in or after a tap, and iPadOS needs it again after a screen lock.
    pub fn wake(&self) {
        let mut audio = self.audio.borrow_mut();
        if audio
            .as_ref()
            .is_none_or(|audio| audio.state() == AudioContextState::Closed)
        {
            ignore_silent_mode();
            *audio = AudioContext::new().ok();
        }
        if let Some(Ok(resumed)) = audio.as_ref().map(AudioContext::resume) {
            super::promise::detach(resumed);
        }
    }

    pub fn can_sound(&self) -> bool {
        let audio = self.audio.borrow();
        audio
            .as_ref()
            .is_some_and(|audio| audio.state() == AudioContextState::Running)
    }

    /// `loudness` is a share of the cue's own.
    pub fn ring(&self, cue: Cue, loudness: f32) {
        self.hush();
        let mut tune = tune(cue);
        tune.volume *= loudness;
        let note_s = cue.length().0 / tune.notes.len() as f64;
        let shakes = tune.notes.iter().flat_map(|_| [tune.duty, 1.0 - tune.duty]);
        vibrate(
            shakes
                .map(|part| JsValue::from(part * note_s * 1000.0))
                .collect(),
        );
        let audio = self.audio.borrow();
        *self.playing.borrow_mut() = audio
            .as_ref()
            .and_then(|audio| play(audio, &tune, note_s).ok());
    }

    pub fn hush(&self) {
        if let Some(output) = self.playing.take() {
            let _ = output.disconnect();
        }
        vibrate(Array::new());
    }
}

fn play(audio: &AudioContext, tune: &Tune, note_s: f64) -> Result<GainNode, JsValue> {
    let (tone, output) = (audio.create_oscillator()?, audio.create_gain()?);
    let (pitch, volume) = (tone.frequency(), output.gain());
    tone.set_type(tune.wave);
    volume.set_value(0.0);
    let mut start = audio.current_time();
    for [from, to] in tune.notes {
        let end = start + note_s * tune.duty;
        pitch.set_value_at_time(*from, start)?;
        pitch.linear_ramp_to_value_at_time(*to, end)?;
        volume.set_target_at_time(tune.volume, start, EDGE_S / 3.0)?;
        volume.set_target_at_time(0.0, end - EDGE_S, EDGE_S / 3.0)?;
        start += note_s;
    }
    tone.connect_with_audio_node(&output)?
        .connect_with_audio_node(&audio.destination())?;
    tone.start()?;
    tone.stop_with_when(start)?;
    Ok(output)
}

/// iPadOS cannot.
fn vibrate(pattern_ms: Array) {
    let navigator = window().navigator();
    if Reflect::has(&navigator, &"vibrate".into()) == Ok(true) {
        navigator.vibrate_with_pattern(&pattern_ms);
    }
}

/// iPadOS mutes Web Audio in silent mode, unless the page calls itself a player.
fn ignore_silent_mode() {
    let session = Reflect::get(&window().navigator(), &"audioSession".into());
    if let Some(session) = session.ok().filter(JsValue::is_object) {
        let _ = Reflect::set(&session, &"type".into(), &"playback".into());
    }
}
