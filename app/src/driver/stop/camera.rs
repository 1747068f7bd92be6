//! The tablet's camera. Its frames are searched in a worker, which loads this same module.

use leptos::prelude::*;
use serde::{Deserialize, Serialize};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::spawn_local;
use web_sys::MediaStream;
use yardwatch_core::protocol::read_json;
use yardwatch_core::stop::camera::{Calibration, Spot};
use yardwatch_core::units::Seconds;

use crate::driver::cab::{self, Cab, with_engine};
use crate::shell::store;

/// From light on the sensor to a frame in the worker, for a typical tablet.
const LATENCY: Seconds = Seconds(0.05);

#[wasm_bindgen(raw_module = "/camera.js")]
extern "C" {
    #[wasm_bindgen(js_name = openCamera, catch)]
    async fn open_camera(signs: &str, report: &JsValue) -> Result<JsValue, JsValue>;
    #[wasm_bindgen(js_name = closeCamera)]
    fn close_camera();
}

/// A calibration holds only for frames of the height that it was made with.
#[derive(Clone, Serialize, Deserialize)]
pub struct Table {
    pub height: u32,
    pub stations: Calibration,
}

#[derive(Clone, Copy)]
pub struct View {
    pub spot: Option<Spot>,
    pub height: u32,
    pub frames_per_s: f64,
}

#[derive(Clone, Copy)]
pub struct Camera {
    cab: Cab,
    pub table: RwSignal<Option<Table>>,
    pub stream: RwSignal<Option<MediaStream>, LocalStorage>,
    pub latest: RwSignal<Option<View>>,
    pub has_failed: RwSignal<bool>,
    report: StoredValue<JsValue, LocalStorage>,
}

impl Camera {
    pub fn new(cab: Cab) -> Self {
        let camera = Self {
            cab,
            table: RwSignal::new(store::read(&key(cab))),
            stream: RwSignal::new_local(None),
            latest: RwSignal::new(None),
            has_failed: RwSignal::new(false),
            report: StoredValue::new_local(JsValue::NULL),
        };
        let report = move |spot: String, height, age, frames_per_s| {
            let spot = read_json(&spot);
            camera.see(
                View {
                    spot,
                    height,
                    frames_per_s,
                },
                Seconds(age),
            );
        };
        let report = Closure::<dyn Fn(String, u32, f64, f64)>::new(report);
        camera.report.set_value(report.into_js_value());
        camera
    }

    pub fn can_range(self) -> bool {
        self.table.read_untracked().is_some() && !self.has_failed.get_untracked()
    }

    /// `None` forgets the calibration, and so puts the camera out of use.
    pub fn calibrate(self, table: Option<Table>) {
        store::write(&key(self.cab), &table);
        self.table.set(table);
    }

    pub fn switch(self, is_on: bool) {
        close_camera();
        self.stream.set(None);
        self.latest.set(None);
        let signs = with_engine(|engine| serde_json::to_string(&engine.yard().file().signs));
        if let Some(Ok(signs)) = signs.filter(|_| is_on) {
            spawn_local(async move {
                let stream = open_camera(&signs, &self.report.get_value()).await.ok();
                self.has_failed.set(stream.is_none());
                self.stream.set(stream.map(JsCast::unchecked_into));
            });
        }
    }

    fn see(self, view: View, age: Seconds) {
        self.latest.set(Some(view));
        let range = self.table.with_untracked(|table| {
            let table = table.as_ref().filter(|table| table.height == view.height)?;
            table.stations.range(&view.spot?)
        });
        if let Some((range, error)) = range.filter(|_| age.is_within(0.0, 1.0)) {
            cab::act(|terminal, now| {
                terminal
                    .guide()
                    .handle_range(range, error, age + LATENCY, now)
            });
        }
    }
}

/// The table belongs to the mount, and so to the locomotive.
fn key(cab: Cab) -> String {
    format!("camera.{}", *cab.loco.read_value())
}
