use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::{Finder, Frame, Spot};
use crate::yard::{Point, SignSettings, Vector};

const WIDTH: usize = 240;
const HEIGHT: usize = 180;
const CYAN: [f64; 3] = [25.0, 160.0, 170.0];

struct Scene(Vec<[f64; 3]>);

impl Scene {
    fn wall() -> Self {
        let shade = |index| (index % WIDTH) as f64 / 8.0;
        Self(
            (0..WIDTH * HEIGHT)
                .map(|index| [95.0, 88.0, 80.0].map(|c| c + shade(index)))
                .collect(),
        )
    }

    /// Blends `colour` into each pixel by its `share`.
    fn paint(mut self, colour: [f64; 3], share: impl Fn(Point) -> f64) -> Self {
        for (index, pixel) in self.0.iter_mut().enumerate() {
            let at = Point::new((index % WIDTH) as f64, (index / WIDTH) as f64);
            let share = share(at).clamp(0.0, 1.0);
            *pixel = [0, 1, 2].map(|c| pixel[c] + (colour[c] - pixel[c]) * share);
        }
        self
    }

    fn disc(self, colour: [f64; 3], centre: Point, radius: f64, blur: f64) -> Self {
        self.paint(colour, |at| 0.5 + (radius - at.distance_to(centre)) / blur)
    }

    fn slab(self, colour: [f64; 3], centre: Point, half: [f64; 2]) -> Self {
        let side = |half: f64, off: f64| (0.5 + half - off.abs()).clamp(0.0, 1.0);
        self.paint(colour, |at| {
            side(half[0], at.x - centre.x) * side(half[1], at.y - centre.y)
        })
    }

    fn pixels(&self, random: &mut Pcg64Mcg) -> Vec<u8> {
        let noisy = |level: &f64| (level + random.random_range(-4.0..5.0)) as u8;
        self.0.iter().flatten().map(noisy).collect()
    }

    fn find(&self, random: &mut Pcg64Mcg) -> Option<Spot> {
        let pixels = self.pixels(random);
        Finder::new(&SignSettings::default()).find(&Frame::new(&pixels, WIDTH, HEIGHT).unwrap())
    }
}

/// Draws signs of many sizes and places, and expects each centre to half a pixel.
#[track_caller]
fn check(draw: impl Fn(Point, f64, Vector) -> Scene) {
    for seed in 0..12 {
        let mut random = Pcg64Mcg::seed_from_u64(seed);
        let centre = Point::new(
            random.random_range(140.0..190.0),
            random.random_range(60.0..120.0),
        );
        let radius = random.random_range(8.0..35.0);
        let (sin, cos) = libm::sincos(random.random_range(0.0..7.0));
        let spot = draw(centre, radius, Vector::new(cos, sin)).find(&mut random);
        let miss = spot.map(|spot| Point::new(spot.x_px, spot.y_px).distance_to(centre));
        assert!(
            miss.is_some_and(|miss| miss < 0.5),
            "seed {seed}: {spot:?}, not {centre:?} and {radius}"
        );
    }
}

fn sign(centre: Point, radius: f64) -> Scene {
    Scene::wall().disc(CYAN, centre, radius, 1.0)
}

#[test]
fn plain() {
    check(|centre, radius, _| sign(centre, radius));
}

#[test]
fn square() {
    check(|centre, half, _| Scene::wall().slab(CYAN, centre, [half; 2]));
}

#[test]
fn dim() {
    check(|centre, radius, _| sign(centre, radius).paint([0.0; 3], |_| 0.75));
}

#[test]
fn blurred() {
    check(|centre, radius, _| Scene::wall().disc(CYAN, centre, radius, 8.0));
}

#[test]
fn in_glare() {
    check(|centre, radius, way| {
        let lamp = centre + way * radius * 0.7;
        sign(centre, radius).paint([255.0; 3], |at| 1.1 - at.distance_to(lamp) / radius / 1.5)
    });
}

#[test]
fn a_third_hidden() {
    check(|centre, radius, way| {
        sign(centre, radius).paint([50.0, 45.0, 40.0], |at| {
            (at - centre).dot(way) - 0.25 * radius
        })
    });
}

#[test]
fn behind_a_pole() {
    check(|centre, radius, _| {
        let pole = centre + Vector::new(0.2 * radius, 0.0);
        sign(centre, radius).slab([50.0, 45.0, 40.0], pole, [0.2 * radius, 200.0])
    });
}

#[test]
fn beside_a_larger_jacket_and_a_green_lamp() {
    check(|centre, radius, _| {
        sign(centre, radius)
            .slab(CYAN, Point::new(40.0, 110.0), [30.0, 55.0])
            .disc([40.0, 170.0, 50.0], Point::new(60.0, 26.0), 22.0, 1.0)
    });
}

#[test]
fn specks_a_jacket_and_other_colours_are_not_a_sign() {
    let scene = Scene::wall()
        .disc(CYAN, Point::new(200.0, 30.0), 2.0, 1.0)
        .slab(CYAN, Point::new(40.0, 110.0), [25.0, 55.0])
        .disc([190.0, 40.0, 30.0], Point::new(150.0, 100.0), 30.0, 1.0);
    assert_eq!(scene.find(&mut Pcg64Mcg::seed_from_u64(0)), None);
}

#[test]
fn tracking_follows_a_sign_and_finds_it_again_after_a_jump() {
    let mut random = Pcg64Mcg::seed_from_u64(0);
    let mut finder = Finder::new(&SignSettings::default());
    for x in [20.3, 26.0, 33.7, 210.0, 228.5] {
        let pixels = sign(Point::new(x, 90.0), 9.0).pixels(&mut random);
        let spot = finder
            .track(&Frame::new(&pixels, WIDTH, HEIGHT).unwrap())
            .unwrap();
        assert!((spot.x_px - x).abs() < 0.5 && (spot.y_px - 90.0).abs() < 0.5);
    }
}

#[test]
fn no_picture_causes_a_panic() {
    let mut random = Pcg64Mcg::seed_from_u64(0);
    let mut finder = Finder::new(&SignSettings::default());
    for _ in 0..300 {
        let [width, height, patch] = [90, 70, 30].map(|most| random.random_range(1..most));
        let palette: [[u8; 4]; 3] = [[25, 160, 170, 255], random.random(), random.random()];
        let pixel = |at: usize| palette[(at % width / patch + at / width / patch * 2) % 3];
        let pixels: Vec<u8> = (0..width * height).flat_map(pixel).collect();
        let spot = finder.track(&Frame::new(&pixels, width, height).unwrap());
        assert!(spot.is_none_or(|spot| (spot.x_px + spot.y_px).is_finite()));
    }
    assert!(Frame::new(&[], 0, 0).is_none() && Frame::new(&[0; 7], 2, 1).is_none());
}
