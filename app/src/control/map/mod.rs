//! A map of a yard that pans and zooms. It draws the track; all else is a layer that someone adds.

mod camera;
mod canvas;
mod gestures;
mod painter;
mod state;
pub mod track;
mod view;

pub use self::camera::Camera;
pub use self::canvas::{Colour, MapCanvas, Picture};
pub use self::state::{Depth, Map, TapHandler};
pub use self::view::MapView;
