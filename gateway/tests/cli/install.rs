//! What the package is made of.

use yardwatch::config::Config;

use crate::support::{Scratch, read, yardwatch};

#[test]
fn every_key_in_the_packaged_configuration_is_one_that_the_gateway_takes() {
    let scratch = Scratch::new();
    let text = read("packaging/yardwatch.toml");
    let uncommented = |skipped: &[&str]| {
        let lines = text
            .lines()
            .filter(|line| !skipped.iter().any(|start| line.starts_with(start)));
        let lines: Vec<_> = lines.map(|line| line.trim_start_matches('#')).collect();
        Config::read(scratch.file("yardwatch.toml", lines.join("\n")).as_ref()).unwrap()
    };
    // One broker or the other.
    let embedded = uncommented(&["# ", "#broker"]);
    assert_eq!(embedded.listen, Config::default().listen);
    assert_eq!(
        embedded.broker_addresses(),
        Config::default().broker_addresses()
    );
    assert!(
        uncommented(&["# ", "#listen = \"0.0.0.0:1883", "#tls_listen"])
            .mqtt
            .broker
            .is_some()
    );
}

#[test]
fn completions_and_manual_pages_cover_the_commands() {
    let script = yardwatch(&["completions", "bash"]).succeeds().stdout;
    assert!(script.contains("--mqtt-listen"));
    let scratch = Scratch::new();
    yardwatch(&["manual", &scratch.path("man")]).succeeds();
    let page = std::fs::read_to_string(scratch.path("man/yardwatch-import.1")).unwrap();
    assert!(page.contains("bbox"));
}
