//! Tells the gateway how each stop came out, at once or when it is back.

use std::cell::Cell;

use leptos::prelude::*;
use wasm_bindgen_futures::spawn_local;
use yardwatch_core::protocol::Link;
use yardwatch_core::stop::guide::Arrival;
use yardwatch_core::units::{Seconds, Timestamp};

use crate::driver::cab::Cab;
use crate::shell::{http, store};

/// Past this the oldest is dropped.
const MOST_KEPT: usize = 100;
const TRY_EVERY: Seconds = Seconds(2.0);

thread_local! {
    static TRIED: Cell<Timestamp> = Cell::default();
}

pub fn deliver(cab: Cab, new: Option<Arrival>) {
    let (loco, now) = (cab.loco.get_value(), cab.time.get());
    let key = format!("arrivals.{loco}");
    if let Some(new) = new {
        let mut kept = kept(&key);
        kept.push(new);
        store::write(&key, &kept.split_off(kept.len().saturating_sub(MOST_KEPT)));
    }
    if cab.screen.read().link != Link::Gateway || (now - TRIED.get()).abs() < TRY_EVERY {
        return;
    }
    TRIED.set(now);
    let Some(oldest) = kept(&key).into_iter().next() else {
        return;
    };
    spawn_local(async move {
        let path = format!("/api/stops/{}/arrivals", http::encode(loco.as_str()));
        // One that the gateway refuses would be refused for ever.
        let answer = http::post::<()>(&path, &oldest).await;
        if answer
            .err()
            .is_none_or(|error| matches!(error.status(), Some(400 | 403 | 422)))
        {
            let mut kept = kept(&key);
            kept.retain(|arrival| *arrival != oldest);
            store::write(&key, &kept);
        }
    });
}

fn kept(key: &str) -> Vec<Arrival> {
    store::read(key).unwrap_or_default()
}
