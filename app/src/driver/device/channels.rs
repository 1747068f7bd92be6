//! WebRTC data channels to the other terminals. Core says whom to call and whom to believe.

use std::cell::RefCell;
use std::collections::BTreeMap;

use gloo::events::EventListener;
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::{JsFuture, spawn_local};
use web_sys::{
    MessageEvent, RtcDataChannel, RtcDataChannelInit, RtcDataChannelState, RtcIceCandidateInit,
    RtcPeerConnection, RtcPeerConnectionIceEvent, RtcSdpType, RtcSessionDescriptionInit,
};
use yardwatch_core::protocol::{Peer, Signal, ToGateway};
use yardwatch_core::terminal::Beacon;

use crate::shell::socket;

/// A beacon is dropped while this many bytes still wait to leave. The next one says it all again.
const MAX_WAITING: u32 = 64 * 1024;

pub struct Channels {
    open: RefCell<BTreeMap<Peer, Channel>>,
    on_text: fn(&Peer, &str),
}

struct Channel {
    connection: RtcPeerConnection,
    data: RtcDataChannel,
    _listeners: [EventListener; 2],
}

impl Drop for Channel {
    fn drop(&mut self) {
        self.connection.close();
    }
}

// A call that fails needs no handling here: nothing is heard from the peer, and core calls again.
impl Channels {
    pub fn new(on_text: fn(&Peer, &str)) -> Self {
        Self {
            open: RefCell::default(),
            on_text,
        }
    }

    pub fn call(&self, peer: Peer) {
        if let Some(connection) = self.open_to(&peer) {
            let made = connection.create_offer();
            spawn_local(describe(connection, made, peer, Signal::Offer));
        }
    }

    pub fn hang_up(&self, peer: &Peer) {
        self.open.borrow_mut().remove(peer);
    }

    /// A connection queues its own operations, so a candidate cannot overtake its description.
    pub fn handle_signal(&self, peer: Peer, signal: Signal) {
        let existing = || Some(self.open.borrow().get(&peer)?.connection.clone());
        let taken = match signal {
            Signal::Offer(sdp) => self.open_to(&peer).map(|connection| {
                let taken = take_description(&connection, RtcSdpType::Offer, &sdp);
                let made = connection.create_answer();
                spawn_local(describe(connection, made, peer.clone(), Signal::Answer));
                taken
            }),
            Signal::Answer(sdp) => {
                existing().map(|connection| take_description(&connection, RtcSdpType::Answer, &sdp))
            }
            Signal::Candidate(line) => existing().map(|connection| {
                let candidate = RtcIceCandidateInit::new(&line);
                candidate.set_sdp_m_line_index(Some(0));
                connection.add_ice_candidate_with_opt_rtc_ice_candidate_init(Some(&candidate))
            }),
        };
        if let Some(taken) = taken {
            crate::shell::promise::detach(taken);
        }
    }

    pub fn broadcast(&self, message: &impl serde::Serialize) {
        let Ok(text) = serde_json::to_string(message) else {
            return;
        };
        for Channel { data, .. } in self.open.borrow().values() {
            let is_open = data.ready_state() == RtcDataChannelState::Open;
            if is_open && data.buffered_amount() < MAX_WAITING {
                let _ = data.send_with_str(&text);
            }
        }
    }

    /// Replaces any channel that there was. With no STUN server, nothing leaves the plant's network.
    fn open_to(&self, peer: &Peer) -> Option<RtcPeerConnection> {
        let connection = RtcPeerConnection::new().ok()?;
        let options = RtcDataChannelInit::new();
        options.set_negotiated(true);
        options.set_id(0);
        // A lost beacon is old news by the time that it could be sent again.
        options.set_ordered(false);
        options.set_max_retransmits(0);
        let data = connection.create_data_channel_with_data_channel_dict("beacons", &options);

        let (to, from, on_text) = (peer.clone(), peer.clone(), self.on_text);
        let candidates = EventListener::new(&connection, "icecandidate", move |event| {
            if let Some(found) = event
                .unchecked_ref::<RtcPeerConnectionIceEvent>()
                .candidate()
            {
                signal(to.clone(), Signal::Candidate(found.candidate()));
            }
        });
        let beacons = EventListener::new(&data, "message", move |event| {
            let text = event.unchecked_ref::<MessageEvent>().data().as_string();
            if let Some(text) = text.filter(|text| text.len() <= Beacon::MAX_BYTES) {
                on_text(&from, &text);
            }
        });
        let channel = Channel {
            connection: connection.clone(),
            data,
            _listeners: [candidates, beacons],
        };
        self.open.borrow_mut().insert(peer.clone(), channel);
        Some(connection)
    }
}

fn take_description(
    connection: &RtcPeerConnection,
    kind: RtcSdpType,
    sdp: &str,
) -> js_sys::Promise {
    let description = RtcSessionDescriptionInit::new(kind);
    description.set_sdp(sdp);
    connection.set_remote_description(&description)
}

/// Sends the offer or answer that is being `made`, before the candidates that adopting it sets off.
async fn describe(
    connection: RtcPeerConnection,
    made: js_sys::Promise,
    peer: Peer,
    wrap: fn(String) -> Signal,
) {
    let made = JsFuture::from(made).await;
    if let Ok(description) = made.map(JsValue::unchecked_into::<RtcSessionDescriptionInit>) {
        signal(peer, wrap(description.get_sdp().unwrap_or_default()));
        crate::shell::promise::detach(connection.set_local_description(&description));
    }
}

fn signal(to: Peer, signal: Signal) {
    socket::send(&ToGateway::Signal { to, signal });
}
