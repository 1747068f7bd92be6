use crate::support::{Scratch, yardwatch};

const YARD: &str = r#"format = 1
name = "Siding"
[[node]]
id = "a"
[[node]]
id = "b"
passes = []
[[zone]]
id = "A"
from = "a"
to = "b"
length_m = 100
"#;

#[test]
fn the_examples_have_no_errors() {
    for example in ["three-lines", "crossing-hour", "steelworks"] {
        let report =
            yardwatch(&["check", &format!("examples/{example}/yard.toml"), "--json"]).json();
        assert!(report["yard"]["length_m"].as_f64().unwrap() > 1000.0);
    }
}

#[test]
fn an_error_is_named_with_its_file_line_and_cause() {
    let scratch = Scratch::new();
    for (old, new, words) in [
        (
            "length_m",
            "lenght_m",
            ["line 12", "unknown field `lenght_m`"],
        ),
        (
            "length_m ",
            "length_m\u{3000}",
            ["line 12", "full-width space"],
        ),
        ("100", "0", ["line 12", "zone \"A\", length_m: 0"]),
        ("100", "\"far\"", ["line 12", "length_m"]),
        ("id = \"b\"", "id = \"a\"", ["line 6", "same id"]),
        ("[]", "[[\"A\", \"Z\"]]", ["line 7", "no zone \"Z\""]),
        ("format = 1", "format = 2\nnew = 1", ["line 1", "format 2"]),
    ] {
        let path = scratch.file("broken.toml", YARD.replace(old, new));
        yardwatch(&["check", &path])
            .fails_with(&[&path])
            .fails_with(&words);
    }
}

#[test]
fn a_doubt_is_listed_and_is_no_failure() {
    let scratch = Scratch::new();
    let path = scratch.file(
        "yard.toml",
        YARD.replace("passes = []", "doubt = \"Look here\""),
    );
    let run = yardwatch(&["check", &path]).succeeds();
    assert!(run.stdout.contains("line 7: node \"b\", doubt: Look here"));
}
