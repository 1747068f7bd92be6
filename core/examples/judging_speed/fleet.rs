//! Yards and trains to judge.

use rand::{RngExt, SeedableRng};
use yardwatch_core::conflict::{Scene, SceneTrain};
use yardwatch_core::units::Metres;
use yardwatch_core::yard::{Yard, YardFile};

/// Side by side and unconnected, so that the traffic is as dense in each.
pub fn repeated(works: &YardFile, copies: usize) -> YardFile {
    let mut file = YardFile::named("Copies");
    for copy in 0..copies {
        let rename = |id: &mut String| *id = format!("{id}.{copy}");
        for mut node in works.nodes.iter().cloned() {
            node.passes
                .iter_mut()
                .flatten()
                .chain([&mut node.id])
                .for_each(rename);
            file.nodes.push(node);
        }
        for mut zone in works.zones.iter().cloned() {
            [&mut zone.id, &mut zone.from, &mut zone.to]
                .into_iter()
                .for_each(rename);
            zone.shape
                .iter_mut()
                .for_each(|place| place.lat += 0.02 * copy as f64);
            file.zones.push(zone);
        }
    }
    file
}

/// Scenes on the first copy of the works, each moved to a copy of its own.
pub fn side_by_side(scenes: &[Scene]) -> Scene {
    let trains = scenes.iter().enumerate().flat_map(|(copy, scene)| {
        let moved = move |id: &str| format!("{}{copy}", &id[..id.len() - 1]);
        scene.trains.iter().map(move |train| SceneTrain {
            loco: (format!("{}.{copy}", train.loco).parse()).expect("two numbers are an id"),
            zone: moved(&train.zone),
            toward: moved(&train.toward),
            ..train.clone()
        })
    });
    Scene {
        trains: trains.collect(),
    }
}

/// Moving trains, spread evenly over the length of the track.
pub fn scene(yard: &Yard, trains: usize, seed: u64) -> Scene {
    let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(seed);
    let zones = &yard.file().zones;
    let lengths =
        rand::distr::weighted::WeightedIndex::new(zones.iter().map(|zone| zone.length_m.0))
            .expect("zones have lengths");
    let trains = (0..trains).map(|number| {
        let zone = &zones[random.sample(&lengths)];
        let (ahead, behind) = if random.random() {
            (37.5, 7.5)
        } else {
            (7.5, 37.5)
        };
        SceneTrain {
            loco: number.to_string().parse().expect("a number is an id"),
            zone: zone.id.clone(),
            offset_m: zone.length_m * random.random::<f64>(),
            toward: if random.random() {
                &zone.from
            } else {
                &zone.to
            }
            .clone(),
            speed_kmh: 8.0,
            ahead_m: Metres(ahead),
            behind_m: Metres(behind),
            braking_m: Metres(random.random_range(12.0..30.0)),
        }
    });
    Scene {
        trains: trains.collect(),
    }
}
