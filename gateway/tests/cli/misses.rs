//! Encounters on real yards that a campaign has found late, and that the rules now save.

use std::sync::Arc;

use yardwatch_core::sim::campaign::{Campaign, Verdict};

use crate::support::{Scratch, root, yardwatch};

/// In the order of docs/safety.md, after the example.
const MAPS: [&str; 7] = [
    "Ventimiglia_Albenga.geojson",
    "cologne-gremberg.osm",
    "da_hbf.osm",
    "harrisburg.osm.pbf",
    "knapsack-industrial.osm",
    "steelton-steelworks.osm",
    "vilbel.json",
];

/// By the campaign's seed.
const ONCE_LATE: [(u64, &[u64]); 8] = [
    (
        1,
        &[
            20245, 28614, 29535, 31379, 33940, 36893, 39466, 40735, 43958, 45059, 46349, 47315,
            49003, 52166, 54084, 55905, 64006, 67697, 68457, 72259, 78077, 79133, 81191, 82105,
            91999, 92915,
        ],
    ),
    (
        2,
        &[4973, 5075, 7311, 7785, 10435, 11129, 13761, 14274, 48439],
    ),
    (3, &[53215, 56822, 80288]),
    (4, &[44241, 59711]),
    (5, &[9598, 55936, 77944]),
    (7, &[16733]),
    (9, &[55333]),
    (10, &[5754, 42163]),
];

#[test]
#[ignore = "needs ../shared/data"]
fn encounters_that_were_once_late_are_in_time() {
    let scratch = Scratch::new();
    let imported = MAPS.map(|map| {
        let yard = scratch.path(map) + ".toml";
        yardwatch(&[
            "import",
            &format!("../shared/data/yards/{map}"),
            "-o",
            &yard,
        ])
        .succeeds();
        yard.into()
    });
    let files = [root().join("examples/steelworks/yard.toml")]
        .into_iter()
        .chain(imported);
    let yards =
        Vec::from_iter(files.map(|file| Arc::new(yardwatch::files::yard::read(&file).unwrap())));
    for (seed, encounters) in ONCE_LATE {
        let yards = yards.clone();
        let campaign = Campaign { yards, seed };
        for index in encounters {
            let verdict = campaign.outcome(*index).unwrap().yardwatch;
            assert_eq!(verdict, Verdict::Warned, "seed {seed}, encounter {index}");
        }
    }
}
