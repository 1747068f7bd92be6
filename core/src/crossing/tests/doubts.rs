//! What `check` says of a layout.

use super::layouts;
use super::single_track::with_a_siding;
use crate::units::Metres;
use crate::yard::{Yard, YardFile, check};

#[track_caller]
fn says(file: YardFile, expected: &[&str]) {
    let findings = check::doubts(&Yard::new(file).unwrap());
    let found: Vec<_> = findings
        .iter()
        .filter(|one| one.object.table == "crossing")
        .collect();
    assert_eq!(found.len(), expected.len(), "{found:#?}");
    for (finding, words) in found.iter().zip(expected) {
        assert!(finding.to_string().contains(words), "{finding}");
    }
}

fn changed(change: impl FnOnce(&mut YardFile)) -> YardFile {
    let mut file = layouts::line(240.0, 700.0, false);
    change(&mut file);
    file
}

#[test]
fn a_sound_layout_raises_no_doubt() {
    says(changed(|_| {}), &[]);
    says(with_a_siding(true).file().clone(), &[]);
    says(
        changed(|file| {
            file.crossings
                .iter_mut()
                .for_each(|one| one.approaches.clear())
        }),
        &[],
    );
}

#[test]
fn a_switch_between_the_detectors_needs_a_guard() {
    says(
        with_a_siding(false).file().clone(),
        &[r#"unseen by zone "S" at node "s""#],
    );
}

#[test]
fn single_track_needs_directional_detectors() {
    let mut file = layouts::line(300.0, 100.0, true);
    file.detectors
        .iter_mut()
        .skip(1)
        .for_each(|one| one.directional = true);
    says(file, &[r#""B1" is on track used both ways"#]);
}

#[test]
fn detectors_in_the_wrong_place() {
    let near = changed(|file| file.detectors[4].offset_m = Metres(2200.0));
    says(near, &[r#"at 12 km/h, "D1" gives 12 s"#]);
    let short = changed(|file| file.detectors[5].offset_m = Metres(2200.0));
    says(
        short,
        &[
            r#""D" has no approach"#,
            "no approach runs over",
            "no train can run",
        ],
    );
}

#[test]
fn neighbours_in_different_processes() {
    says(
        changed(|file| file.crossings[2].standalone = true),
        &["standalone"; 2],
    );
}
