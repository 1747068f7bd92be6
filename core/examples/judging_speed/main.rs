//! Times judging a whole fleet, beside a full petgraph Dijkstra for each train, and on ten times
//! the works. Run it with `cargo run --release -p yardwatch-core --example judging_speed`.

use std::collections::BTreeSet;
use std::hint::black_box;
use std::time::Instant;

use petgraph::graph::NodeIndex;
use rand::{RngExt, SeedableRng};
use yardwatch_core::conflict::{Ground, Kind, Restrictions, Scene, SceneTrain, Traffic};
use yardwatch_core::train::LocoId;
use yardwatch_core::units::Metres;
use yardwatch_core::yard::{Heading, Level, Position, Switches, Yard, YardFile};

const TRAINS: usize = 20;
const SCENES: u64 = 50;

type Answers = BTreeSet<(LocoId, LocoId, Kind, Level)>;

fn main() {
    let works: YardFile = toml::from_str(include_str!("../../examples/steelworks/yard.toml"))
        .expect("the example is a yard");
    let [(yard, scenes), (large, large_scenes)] = [1, 10].map(|copies| {
        let yard = Yard::new(repeated(&works, copies)).expect("copies of a yard are a yard");
        let scenes: Vec<Scene> = (0..SCENES)
            .map(|seed| scene(&yard, TRAINS * copies, seed))
            .collect();
        (yard, scenes)
    });
    let mut conflicts = 0;
    for scene in &scenes {
        let answers = published(scene, &yard);
        assert_eq!(answers, by_dijkstra(scene, &yard));
        conflicts += answers.len();
    }
    println!(
        "{SCENES} scenes of {TRAINS} trains, {conflicts} head-on and converging conflicts, the same both ways"
    );

    let ours = micros_per_scene(&scenes, |scene| judge(scene, &yard));
    let baseline = micros_per_scene(&scenes, |scene| by_dijkstra(scene, &yard));
    let searches = micros_per_scene(&scenes, |scene| {
        scene
            .trains
            .iter()
            .map(|train| Search::of(train, &yard))
            .collect::<Vec<_>>()
    });
    println!("every rule, ours          {ours:8.1} µs");
    println!(
        "two rules, by Dijkstra    {baseline:8.1} µs  {:.1}× ours",
        baseline / ours
    );
    println!(
        "  of which the searches   {searches:8.1} µs  {:.1}× ours",
        searches / ours
    );
    let scaled = micros_per_scene(&large_scenes, |scene| judge(scene, &large));
    println!(
        "ten times the works, ours {scaled:8.1} µs  {:.1}× ours",
        scaled / ours
    );

    let mut held = Vec::new();
    let [small, big] = [(&yard, &scenes[0]), (&large, &large_scenes[0])].map(|(yard, scene)| {
        const HELD: usize = 50;
        let before = resident_kb();
        held.extend((0..HELD).map(|_| (Yard::new(yard.file().clone()), judge(scene, yard))));
        (resident_kb() - before) / HELD as f64
    });
    println!(
        "memory for the yard and its traffic: {small:.0} kB; ten times the works {big:.0} kB, {:.1}×",
        big / small
    );
}

/// Side by side and unconnected, so that the traffic is as dense in each.
fn repeated(works: &YardFile, copies: usize) -> YardFile {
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

/// Moving trains, spread evenly over the length of the track.
fn scene(yard: &Yard, trains: usize, seed: u64) -> Scene {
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

fn judge(scene: &Scene, yard: &Yard) -> (Traffic, usize) {
    let (mut traffic, mut found) = (Traffic::new(yard), Vec::new());
    for train in &scene.trains {
        traffic.place(train.presence(yard).expect("the train is on the yard"));
    }
    traffic.judge_all(
        &Ground {
            yard,
            switches: &Switches::default(),
            restrictions: &Restrictions::default(),
        },
        &mut found,
    );
    (traffic, found.len())
}

fn published(scene: &Scene, yard: &Yard) -> Answers {
    let conflicts = scene
        .assess(yard)
        .expect("the scene is on the yard")
        .into_iter();
    let conflicts =
        conflicts.filter(|conflict| matches!(conflict.kind, Kind::HeadOn | Kind::Converging));
    conflicts
        .map(|conflict| {
            (
                conflict.locos[0].clone(),
                conflict.locos[1].clone(),
                conflict.kind,
                conflict.level,
            )
        })
        .collect()
}

/// One train's margin to the far end of every heading, by the heading's index.
struct Search {
    position: Position,
    margins: Vec<Metres>,
    /// The length of train ahead, and its braking distance.
    needs: Metres,
}

impl Search {
    fn of(train: &SceneTrain, yard: &Yard) -> Self {
        let position = yard
            .find_position(&train.zone, train.offset_m, &train.toward)
            .expect("the train is on the yard");
        let needs = train.ahead_m + train.braking_m;
        let start = NodeIndex::new(position.heading().index());
        let mut margins = vec![Metres::INFINITY; yard.graph().node_count()];
        for (vertex, entry) in
            petgraph::algo::dijkstra(yard.graph(), start, None, |edge| *edge.weight())
        {
            margins[vertex.index()] =
                entry + yard.length(yard.graph()[vertex]) - position.along() - needs;
        }
        Self {
            position,
            margins,
            needs,
        }
    }

    fn margin(&self, heading: Heading) -> Metres {
        self.margins[heading.index()]
    }
}

fn by_dijkstra(scene: &Scene, yard: &Yard) -> Answers {
    let searches: Vec<_> = scene
        .trains
        .iter()
        .map(|train| (&train.loco, Search::of(train, yard)))
        .collect();
    let mut answers = Answers::new();
    for (index, (one, ours)) in searches.iter().enumerate() {
        for (other, theirs) in &searches[index + 1..] {
            for (kind, level) in [
                (Kind::HeadOn, head_on(yard, ours, theirs)),
                (Kind::Converging, converging(yard, ours, theirs)),
            ] {
                answers.extend(
                    (level > Level::Clear).then(|| ((*one).clone(), (*other).clone(), kind, level)),
                );
            }
        }
    }
    answers
}

fn head_on(yard: &Yard, ours: &Search, theirs: &Search) -> Level {
    let margin = ours.margin(theirs.position.heading().reversed()) - theirs.position.along();
    let is_back_to_back = margin + ours.needs < Metres::ZERO;
    let alerts = &yard.file().alerts;
    match margin - theirs.needs {
        _ if is_back_to_back => Level::Clear,
        margin if margin < alerts.warning_m => Level::Warning,
        margin if margin < alerts.advisory_m => Level::Advisory,
        _ => Level::Clear,
    }
}

fn converging(yard: &Yard, ours: &Search, theirs: &Search) -> Level {
    let alerts = &yard.file().alerts;
    let mut worst = Level::Clear;
    for (_, node) in yard.nodes() {
        let risk = |search: &Search, leg: &Heading| {
            let margin = search.margin(leg.reversed()) - node.clearance;
            alerts
                .junction_m
                .iter()
                .filter(|limit| margin < **limit)
                .count()
        };
        for our_leg in node.legs.iter().filter(|leg| risk(ours, leg) > 0) {
            for their_leg in node
                .legs
                .iter()
                .filter(|leg| risk(theirs, leg) > 0 && node.legs_foul(our_leg.zone(), leg.zone()))
            {
                worst = worst.max(
                    alerts.junction_levels[risk(ours, our_leg) - 1][risk(theirs, their_leg) - 1],
                );
            }
        }
    }
    worst
}

/// The best of many rounds, which leaves out whatever else the machine was doing.
fn micros_per_scene<T>(scenes: &[Scene], judge: impl Fn(&Scene) -> T) -> f64 {
    let round = |_| {
        let start = Instant::now();
        scenes
            .iter()
            .for_each(|scene| _ = black_box(judge(black_box(scene))));
        start.elapsed().as_secs_f64() * 1e6 / scenes.len() as f64
    };
    (0..40).map(round).fold(f64::INFINITY, f64::min)
}

fn resident_kb() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let resident = status.lines().find_map(|line| {
        line.strip_prefix("VmRSS:")?
            .split_whitespace()
            .next()?
            .parse()
            .ok()
    });
    resident.unwrap_or(f64::NAN)
}
