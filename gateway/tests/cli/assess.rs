use serde_json::{Value, json};

use crate::support::{Scratch, read, yardwatch};

const YARD: &str = "examples/three-lines/yard.toml";
const SCENE: &str = "examples/three-lines/scene.json";

#[test]
fn a_scene_is_judged_for_a_program_and_for_a_person() {
    let head_on = json!({"kind": "head_on", "locos": ["LM1", "LM3"], "level": "warning", "margin_m": 15.0, "node": null});
    assert_eq!(
        yardwatch(&["assess", YARD, SCENE, "--json"]).json(),
        json!({"conflicts": [head_on]})
    );
    let printed = yardwatch(&["assess", YARD, SCENE]).succeeds().stdout;
    assert_eq!(printed, "warning   Head-on: LM1 and LM3, margin 15.0 m\n");
}

#[test]
fn a_bad_scene_is_named_with_the_train_and_the_cause() {
    let scratch = Scratch::new();
    for (key, value, cause) in [
        ("zone", json!("Z"), "train LM3: the yard has no zone \"Z\""),
        (
            "toward",
            json!("c"),
            "train LM3: node \"c\" is not an end of zone \"A\"",
        ),
        (
            "offset_m",
            json!(106),
            "train LM3: offset 106 m is off zone \"A\"",
        ),
        ("braking_m", json!(-1), "train LM3: braking_m"),
        ("loco", json!("LM1"), "train LM1 appears twice"),
        ("ahead_m", json!("far"), "line 1 column"),
    ] {
        let mut scene: Value = serde_json::from_str(&read(SCENE)).unwrap();
        scene["trains"][1][key] = value;
        let path = scratch.file("bad.json", scene.to_string());
        yardwatch(&["assess", YARD, &path]).fails_with(&["bad.json", cause]);
    }
}
