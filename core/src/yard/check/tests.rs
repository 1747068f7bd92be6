use super::{Doubt, doubts, errors};
use crate::language::{Language, TypedReason};
use crate::units::Metres;
use crate::yard::{CrossingEntry, DetectorEntry, LocoEntry, Sketch, Yard, YardFile};

fn switch() -> Sketch {
    Sketch::default()
        .node("w", -100.0, 0.0)
        .junction("a", 0.0, 0.0, 25.0)
        .node("e", 100.0, 0.0)
        .node("n", 100.0, 20.0)
        .zone("W", "w", "a")
        .zone("E", "a", "e")
        .zone("N", "a", "n")
}

type Spoil = fn(&mut YardFile);

/// Each spoils the yard in one way, which must give one finding that starts as stated.
fn check(cases: &[(Spoil, &str)]) {
    for (spoil, expected) in cases {
        let mut file = switch().into_file();
        spoil(&mut file);
        let findings = Yard::new(file).map_or_else(|invalid| invalid.0, |yard| doubts(&yard));
        let findings: Vec<_> = findings.iter().map(ToString::to_string).collect();
        assert!(
            findings.len() == 1 && findings[0].starts_with(expected),
            "{findings:?} is not {expected:?}"
        );
    }
}

#[test]
fn a_sound_yard_has_no_findings() {
    let file = switch().into_file();
    assert_eq!(errors(&file), []);
    assert_eq!(doubts(&Yard::new(file).unwrap()), []);
}

#[test]
fn each_error_names_its_object_and_field() {
    check(&[
        (|file| file.format = 2, "format: format 2 is not known"),
        (
            |file| file.zones[0].length_m = Metres::ZERO,
            "zone \"W\", length_m: 0 is not",
        ),
        (
            |file| file.zones[0].gradient_pct = f64::NAN,
            "zone \"W\", gradient_pct: NaN",
        ),
        (
            |file| file.zones[0].from = "x".into(),
            "zone \"W\", from: there is no node \"x\"",
        ),
        (
            |file| file.zones[1].shape[1].lat = 135.0,
            "zone \"E\", shape: point 2",
        ),
        (
            |file| file.nodes.push(file.nodes[0].clone()),
            "node \"w\", id: an earlier entry",
        ),
        (
            |file| file.nodes[0].passes.push(["W".into(), "E".into()]),
            "node \"w\", passes: zone \"E\" does not meet",
        ),
        (
            |file| file.alerts.advisory_m = Metres(1.0),
            "alerts, advisory_m: it must not be less",
        ),
        (
            |file| file.fleet.car_braked_share = 2.0,
            "fleet, car_braked_share: 2 is not",
        ),
        (
            |file| {
                file.locos.push(LocoEntry {
                    id: "2/10".into(),
                    ..Default::default()
                })
            },
            "loco \"2/10\", id: this id becomes part of an MQTT topic",
        ),
        (
            |file| {
                file.detectors.push(DetectorEntry {
                    id: "d".into(),
                    zone: "W".into(),
                    offset_m: Metres(101.0),
                    ..Default::default()
                })
            },
            "detector \"d\", offset_m: 101 is not between 0 and 100",
        ),
        (
            |file| {
                file.crossings.push(CrossingEntry {
                    id: "c".into(),
                    ..Default::default()
                })
            },
            "crossing \"c\", at: there must be 1 to",
        ),
    ]);
}

#[test]
fn each_doubt_names_its_object_and_field() {
    check(&[
        (
            |file| file.nodes[1].doubt = Some("a guess".into()),
            "node \"a\", doubt: a guess",
        ),
        (
            |file| file.nodes[1].passes.truncate(1),
            "node \"a\", passes: no train can pass",
        ),
        (
            |file| file.nodes[1].passes.push(["E".into(), "N".into()]),
            "node \"a\", passes: passing from zone \"E\" to \"N\" turns a train by 169°",
        ),
        (
            |file| file.zones[0].length_m = Metres(150.0),
            "zone \"W\", length_m: the shape is 100.0 m",
        ),
        (
            |file| file.zones[2].shape[0].lat += 3e-5,
            "zone \"N\", shape: it ends 3.3 m from",
        ),
        (
            |file| file.zones[2].shape.clear(),
            "zone \"N\", shape: other zones have one",
        ),
    ]);
}

#[test]
fn a_gap_is_doubted_but_a_track_alongside_is_not() {
    let found = |east, north| {
        let sketch = switch()
            .node("p", east, north)
            .node("q", east + 50.0, north);
        let yard = Yard::new(sketch.zone("P", "p", "q").into_file()).unwrap();
        let findings = doubts(&yard);
        findings.iter().map(ToString::to_string).collect::<Vec<_>>()
    };
    let gap = found(103.0, 0.0);
    assert!(gap[0].starts_with("node \"e\", end: the track ends 3.0 m short of zone \"P\""));
    let alongside = found(80.0, -4.5);
    assert_eq!(alongside.len(), 1);
    assert!(alongside[0].starts_with("zone \"P\", from: it is in a piece of 1 zone(s), 50 m"));
}

#[test]
fn a_finding_is_translated_and_keeps_the_keys_of_the_file() {
    let mut file = switch().into_file();
    file.zones[0].from = "x".into();
    assert_eq!(
        TypedReason::from(&errors(&file)[0]).in_language(Language::Japanese),
        "zone \"W\", from: node \"x\" がありません"
    );
}

#[test]
fn a_guess_of_the_importer_is_translated_and_a_note_by_a_person_is_not() {
    let japanese = |text: &str| {
        TypedReason::from(&Doubt::Guessed(text.into())).in_language(Language::Japanese)
    };
    assert!(japanese("more than four tracks meet; check the passes").starts_with("5 本以上"));
    let long = "the legs are still too close to pass after 150 m; measure the clearance";
    assert!(japanese(long).starts_with("150 m 先でも"));
    assert_eq!(japanese("look {here}"), "look {here}");
}
