//! Drawing on the map, in the yard's metres and the theme's colours.

use std::cell::RefCell;
use std::f64::consts::TAU;

use web_sys::{CanvasRenderingContext2d, HtmlImageElement};
use yardwatch_core::yard::{Bounds, LatLon, Point, Pose, Span, Vector, Yard};

use super::camera::Camera;

/// Corners that lie closer together than this cannot be seen, and are costly to stroke.
const FINEST_PX: f64 = 3.0;

/// A colour of the map. Each is a property of the stylesheet.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Colour {
    Ground,
    Track,
    /// What is set or working, but needs no attention.
    Strong,
    Text,
    Train,
    Parked,
    Selected,
    /// What a supervisor has closed or slowed.
    Restricted,
    Fault,
    Advisory,
    Warning,
    OnAdvisory,
}

impl Colour {
    const PROPERTIES: [&str; 12] = [
        "--map-ground",
        "--map-track",
        "--map-strong",
        "--map-text",
        "--map-train",
        "--map-parked",
        "--map-selected",
        "--map-restricted",
        "--map-fault",
        "--map-advisory",
        "--map-warning",
        "--on-advisory",
    ];
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Palette {
    colours: [String; Colour::PROPERTIES.len()],
    font: String,
}

impl Palette {
    pub fn of(element: &web_sys::Element) -> Self {
        let Ok(Some(style)) = gloo::utils::window().get_computed_style(element) else {
            return Self::default();
        };
        let read = |name| style.get_property_value(name).unwrap_or_default();
        Self {
            colours: Colour::PROPERTIES.map(read),
            font: format!("600 12px {}", read("font-family")),
        }
    }
}

/// A picture that has been loaded, with its top left, top right and bottom left corners.
#[derive(PartialEq)]
pub struct Picture {
    pub image: HtmlImageElement,
    pub corners: [LatLon; 3],
}

pub struct MapCanvas<'a> {
    /// Every zone of it has a shape.
    pub yard: &'a Yard,
    pub camera: Camera,
    context: &'a CanvasRenderingContext2d,
    palette: &'a Palette,
    /// The screen that labels have taken so far.
    labels: RefCell<Vec<Bounds>>,
    /// The screen that the labels of the canvas below have taken.
    pub(super) labels_below: &'a [Bounds],
}

impl<'a> MapCanvas<'a> {
    pub(super) fn new(
        yard: &'a Yard,
        camera: Camera,
        context: &'a CanvasRenderingContext2d,
        palette: &'a Palette,
    ) -> Self {
        context.set_line_join("round");
        context.set_text_align("center");
        context.set_text_baseline("middle");
        context.set_font(&palette.font);
        Self {
            yard,
            camera,
            context,
            palette,
            labels: RefCell::default(),
            labels_below: &[],
        }
    }

    pub(super) fn into_labels(self) -> Vec<Bounds> {
        self.labels.into_inner()
    }

    /// A true size in pixels, but never so small that it is lost.
    pub fn pixels(&self, metres: f64, at_least: f64) -> f64 {
        (metres * self.camera.scale).max(at_least)
    }

    /// Runs `draw` see-through.
    pub fn faint(&self, opacity: f64, draw: impl FnOnce()) {
        self.context.set_global_alpha(opacity);
        draw();
        self.context.set_global_alpha(1.0);
    }

    /// Runs `draw` with broken lines.
    pub fn dashed(&self, dash_px: f64, draw: impl FnOnce()) {
        let dashes = js_sys::Array::of2(&dash_px.into(), &dash_px.into());
        self.context.set_line_dash(&dashes).ok();
        draw();
        self.context.set_line_dash(&js_sys::Array::new()).ok();
    }

    /// Strokes many lines at once, which costs far less than one by one.
    pub fn lines<L: AsRef<[Point]>>(
        &self,
        lines: impl IntoIterator<Item = L>,
        colour: Colour,
        width_px: f64,
    ) {
        self.context.begin_path();
        for line in lines {
            self.trace(
                line.as_ref()
                    .iter()
                    .map(|point| self.camera.to_screen(*point)),
            );
        }
        self.stroke(colour, width_px);
    }

    pub fn spans(&self, spans: impl IntoIterator<Item = Span>, colour: Colour, width_px: f64) {
        let outlines = spans.into_iter().map(|span| self.yard.outline(span));
        self.lines(outlines, colour, width_px);
    }

    pub(super) fn picture(&self, Picture { image, corners }: &Picture) {
        let [origin, right, down] =
            corners.map(|it| self.camera.to_screen(self.yard.projection().to_point(it)));
        let (right, down) = (right - origin, down - origin);
        self.context.save();
        self.context
            .transform(right.x, right.y, down.x, down.y, origin.x, origin.y)
            .ok();
        (self.context)
            .draw_image_with_html_image_element_and_dw_and_dh(image, 0.0, 0.0, 1.0, 1.0)
            .ok();
        self.context.restore();
    }

    /// Many small squares, which cost far less than as many dots.
    pub fn specks(&self, points: impl Iterator<Item = Point>, colour: Colour) {
        self.context.set_fill_style_str(self.colour(colour));
        for pixel in points
            .filter(|it| self.camera.sees(*it, 0.0))
            .map(|it| self.camera.to_screen(it))
        {
            self.context
                .fill_rect(pixel.x - 1.0, pixel.y - 1.0, 2.0, 2.0);
        }
    }

    pub fn dot(&self, centre: Point, radius_px: f64, colour: Colour) {
        self.circle(centre, radius_px);
        self.fill(colour);
    }

    pub fn ring(&self, centre: Point, radius_px: f64, colour: Colour) {
        self.circle(centre, radius_px);
        self.stroke(colour, 2.0);
    }

    /// Arrowheads, each with its base on a pose.
    pub fn arrows(&self, poses: impl IntoIterator<Item = Pose>, size_px: f64, colour: Colour) {
        self.context.begin_path();
        for pose in poses {
            let base = self.camera.to_screen(pose.point);
            let ahead = self.camera.turn(pose.direction) * size_px;
            let aside = Vector::new(-ahead.y, ahead.x) * 0.62;
            self.trace([base + aside, base + ahead, base - aside].into_iter());
        }
        self.fill(colour);
    }

    /// Plain words beside a place, left out where they would cover an earlier label.
    pub fn label(&self, point: Point, text: &str, colour: Colour) {
        self.label_at(point, text, colour, &[17.0, -17.0, 35.0, -35.0]);
    }

    /// The same at the first free one of several distances below the place, or above it if negative.
    pub fn label_at(&self, point: Point, text: &str, colour: Colour, drops_px: &[f64]) {
        let claim = |avoided| self.claim(point, text, drops_px, avoided);
        let area = claim(self.labels_below).or_else(|| claim(&[]));
        if let Some(centre) = area.map(|area| area.center()) {
            self.context
                .set_stroke_style_str(self.colour(Colour::Ground));
            self.context.set_line_width(4.0);
            self.context.stroke_text(text, centre.x, centre.y).ok();
            self.write(text, centre, colour);
        }
    }

    /// Words on a plate of `colour`, moved aside from earlier labels, or left out if there is no room.
    pub fn plate(&self, point: Point, text: &str, colour: Colour) {
        self.plate_at(point, text, colour, &[-20.0, 20.0, -39.0]);
    }

    /// The same at the first free one of several distances below the place.
    pub fn plate_at(&self, point: Point, text: &str, colour: Colour, drops_px: &[f64]) {
        let Some(area) = self.claim(point, text, drops_px, &[]) else {
            return;
        };
        let (x, y, width, height) = (area.min.x, area.min.y, area.width(), area.height());
        self.context.set_fill_style_str(self.colour(colour));
        self.context.fill_rect(x, y, width, height);
        let ink = match colour {
            Colour::Advisory => Colour::OnAdvisory,
            Colour::Ground => {
                (self.context).set_stroke_style_str(self.colour(Colour::Strong));
                self.context.set_line_width(1.5);
                self.context.stroke_rect(x, y, width, height);
                Colour::Strong
            }
            _ => Colour::Ground,
        };
        self.write(text, area.center(), ink);
    }

    fn claim(
        &self,
        point: Point,
        text: &str,
        drops_px: &[f64],
        avoided: &[Bounds],
    ) -> Option<Bounds> {
        if !self.camera.sees(point, 0.0) {
            return None;
        }
        // Measuring text is the dearest call on a canvas, and a guess is close enough.
        let width: f64 = text
            .chars()
            .map(|c| if c.is_ascii() { 7.4 } else { 12.0 })
            .sum();
        let half = Vector::new(width / 2.0 + 5.0, 9.0);
        let mut anchor = self.camera.to_screen(point);
        anchor.x = anchor.x.min(self.camera.size.x - half.x).max(half.x);
        let mut taken = self.labels.borrow_mut();
        let area = drops_px
            .iter()
            .map(|drop| anchor + Vector::new(0.0, *drop))
            .map(|centre| Bounds::new(centre - half, centre + half))
            .find(|area| {
                !taken
                    .iter()
                    .chain(avoided)
                    .any(|other| other.intersects(area))
            })?;
        taken.push(area);
        Some(area)
    }

    fn write(&self, text: &str, centre: Point, colour: Colour) {
        self.context.set_fill_style_str(self.colour(colour));
        self.context.fill_text(text, centre.x, centre.y + 0.5).ok();
    }

    fn circle(&self, centre: Point, radius_px: f64) {
        let centre = self.camera.to_screen(centre);
        self.context.begin_path();
        self.context
            .arc(centre.x, centre.y, radius_px, 0.0, TAU)
            .ok();
    }

    fn trace(&self, pixels: impl Iterator<Item = Point>) {
        let mut pixels = pixels.peekable();
        let Some(mut last) = pixels.next() else {
            return;
        };
        self.context.move_to(last.x, last.y);
        while let Some(pixel) = pixels.next() {
            if pixels.peek().is_none() || pixel.distance_to(last) >= FINEST_PX {
                self.context.line_to(pixel.x, pixel.y);
                last = pixel;
            }
        }
    }

    fn stroke(&self, colour: Colour, width_px: f64) {
        self.context.set_stroke_style_str(self.colour(colour));
        self.context.set_line_width(width_px);
        self.context.stroke();
    }

    fn fill(&self, colour: Colour) {
        self.context.set_fill_style_str(self.colour(colour));
        self.context.fill();
    }

    fn colour(&self, colour: Colour) -> &str {
        &self.palette.colours[colour as usize]
    }
}
