//! Two canvases, so that the track is drawn again only when the view changes.

use std::rc::Rc;
use std::sync::Arc;

use wasm_bindgen::JsCast;
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement};
use yardwatch_core::yard::{Bounds, Yard};

use super::camera::Camera;
use super::canvas::{MapCanvas, Palette, Picture};
use super::track::{self, Backdrop};

/// Trains move a few pixels a second, so while the view is still they need few frames.
const STILL_FRAME_MS: f64 = 48.0;
/// How soon a change of theme reaches the map.
const PALETTE_MS: f64 = 250.0;

pub struct Painter {
    below: Surface,
    above: Surface,
    palette: Palette,
    palette_read_ms: f64,
    painted_ms: f64,
    shown: Option<(Arc<Backdrop>, Camera)>,
    picture: Option<Rc<Picture>>,
    labels_below: Vec<Bounds>,
}

impl Painter {
    pub fn new(below: HtmlCanvasElement, above: HtmlCanvasElement) -> Option<Self> {
        Some(Self {
            below: Surface::new(below)?,
            above: Surface::new(above)?,
            palette: Palette::default(),
            palette_read_ms: f64::NEG_INFINITY,
            painted_ms: f64::NEG_INFINITY,
            shown: None,
            picture: None,
            labels_below: Vec::new(),
        })
    }

    pub fn paint(
        &mut self,
        now_ms: f64,
        backdrop: &Arc<Backdrop>,
        picture: &Option<Rc<Picture>>,
        camera: Camera,
        layers: impl FnOnce(&MapCanvas),
    ) {
        if now_ms - self.palette_read_ms > PALETTE_MS {
            self.palette_read_ms = now_ms;
            let palette = Palette::of(&self.above.canvas);
            if palette != self.palette {
                (self.palette, self.shown) = (palette, None);
            }
        }
        if self.picture != *picture {
            (self.picture, self.shown) = (picture.clone(), None);
        }
        let is_shown = |(shown, view): &(Arc<Backdrop>, Camera)| {
            Arc::ptr_eq(shown, backdrop) && *view == camera
        };
        if !self.shown.as_ref().is_some_and(is_shown) {
            let below = self.below.blank(&backdrop.yard, camera, &self.palette);
            // It is pale, so that the track and its names can be read over it.
            below.faint(0.55, || picture.iter().for_each(|it| below.picture(it)));
            track::draw(&below, backdrop);
            self.labels_below = below.into_labels();
            self.shown = Some((Arc::clone(backdrop), camera));
        } else if now_ms - self.painted_ms < STILL_FRAME_MS {
            return;
        }
        self.painted_ms = now_ms;
        let mut above = self.above.blank(&backdrop.yard, camera, &self.palette);
        above.labels_below = &self.labels_below;
        layers(&above);
    }
}

struct Surface {
    canvas: HtmlCanvasElement,
    context: CanvasRenderingContext2d,
}

impl Surface {
    fn new(canvas: HtmlCanvasElement) -> Option<Self> {
        let context = canvas.get_context("2d").ok()??.dyn_into().ok()?;
        Some(Self { canvas, context })
    }

    fn blank<'a>(&'a self, yard: &'a Yard, camera: Camera, palette: &'a Palette) -> MapCanvas<'a> {
        let density = gloo::utils::window().device_pixel_ratio();
        let size = (camera.size * density).round();
        let (width, height) = (size.x as u32, size.y as u32);
        if (self.canvas.width(), self.canvas.height()) != (width, height) {
            self.canvas.set_width(width);
            self.canvas.set_height(height);
        }
        self.context
            .set_transform(density, 0.0, 0.0, density, 0.0, 0.0)
            .ok();
        self.context
            .clear_rect(0.0, 0.0, camera.size.x, camera.size.y);
        MapCanvas::new(yard, camera, &self.context, palette)
    }
}
