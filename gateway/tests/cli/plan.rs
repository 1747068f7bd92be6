use serde::Deserialize;
use serde_json::Value;
use yardwatch_core::plan::{Process, Report};

use crate::support::{CommandOutput, Scratch, read, yardwatch};

const YARD: &str = "examples/steelworks/yard.toml";
const ORDERS: &str = "examples/steelworks/orders.toml";

fn plan(orders: &str, more: &[&str]) -> CommandOutput {
    yardwatch(&[&["plan", YARD, orders, "--json"], more].concat())
}

fn report(json: &Value) -> Report {
    Report::deserialize(json).unwrap()
}

#[test]
fn the_published_case_is_planned_with_20_per_cent_less_travel_than_greedy() {
    let json = plan(ORDERS, &["--time-limit", "3600"]).json();
    let (ours, greedy) = (
        report(&json),
        report(&plan(ORDERS, &["--method", "greedy"]).json()),
    );
    assert_eq!(ours.greedy, greedy.plan.totals);
    assert!(ours.plan.totals.travel() <= ours.greedy.travel() * 0.8);
    assert!(ours.plan.totals.hot_metal_s <= ours.greedy.hot_metal_s);
    let count = |process| {
        ours.plan
            .steps
            .iter()
            .filter(|step| step.process == process)
            .count()
    };
    let processes = [
        Process::Tap,
        Process::Pretreat,
        Process::Deslag,
        Process::Convert,
    ];
    assert_eq!(processes.map(count), [16, 16, 10, 16]);
    assert_eq!(
        plan(ORDERS, &["--seed", "0", "--time-limit", "3600"]).json(),
        json
    );
}

#[test]
fn a_day_from_tables_is_planned_even_with_no_time() {
    let scratch = Scratch::new();
    let patient = "[treatment]\nmax_tap_delay_min = 600";
    let day = read("examples/steelworks/day.toml").replace("[treatment]", patient);
    let tables = [
        "--taps",
        "examples/steelworks/day-taps.csv",
        "--charges",
        "examples/steelworks/day-charges.csv",
    ];
    let run = plan(
        &scratch.file("day.toml", day),
        &[&tables[..], &["--time-limit", "0"]].concat(),
    );
    assert!(run.stderr.contains("time limit"));
    let day = report(&run.json());
    assert!(day.time_limit_reached);
    assert_eq!(
        day.plan
            .steps
            .iter()
            .filter(|step| step.process == Process::Convert)
            .count(),
        160
    );
}

#[test]
fn tables_are_read_as_a_spreadsheet_saves_them() {
    let scratch = Scratch::new();
    let taps = scratch.file(
        "taps.csv",
        "\u{feff}Taps\r\nFurnace;Start;Weight\r\nBF2;0:20;1,5\r\n;;\r\nBF1;50;\r\n",
    );
    let charges = scratch.file(
        "charges.csv",
        "converter,pretreat,deslag\nCV3,B,TRUE\nCV3,B,\n",
    );
    let run = yardwatch(&["plan", YARD, ORDERS, "--taps", &taps, "--charges", &charges]).succeeds();
    for words in [
        "tap       0:20:00 to 0:30:00",
        "tap       0:50:00",
        "deslag",
        "Lower bound",
    ] {
        assert!(run.stdout.contains(words), "{}", run.stdout);
    }
}

#[test]
fn bad_orders_are_named_with_place_and_cause() {
    let scratch = Scratch::new();
    let typo = scratch.file("typo.toml", read(ORDERS).replace("refuges", "refuge"));
    plan(&typo, &[]).fails_with(&["typo.toml", "line ", "unknown field `refuge`"]);
    let elsewhere = scratch.file("elsewhere.toml", read(ORDERS).replace("BF1A", "BF9"));
    plan(&elsewhere, &[]).fails_with(&["elsewhere.toml", "plant \"BF1\"", "no zone \"BF9\""]);
    let taps = scratch.file("taps.csv", "plant,start_min\nBF1,soon\n");
    plan(ORDERS, &["--taps", &taps]).fails_with(&["taps.csv", "line 2", "\"soon\""]);
    let taps = scratch.file("taps.csv", "plant;start_min\nBF1;1.300\n");
    plan(ORDERS, &["--taps", &taps]).fails_with(&["taps.csv", "line 2", "thousands point"]);
}

#[test]
fn a_locomotive_that_starts_in_the_only_headshunt_leaves_it_first() {
    let [yard, orders] = ["yard", "orders"]
        .map(|it| format!("gateway/tests/samples/dispatch/loco-in-headshunt.{it}.toml"));
    let plan = report(&yardwatch(&["plan", &yard, &orders, "--json"]).json()).plan;
    assert_eq!((plan.steps.len(), &*plan.moves[0].from), (12, "HEAD"));
    assert_eq!(
        (&*plan.occupancy[0].zone, plan.occupancy[0].enter_s.0),
        ("HEAD", 0.0)
    );
}

#[test]
fn orders_that_cannot_all_be_met_are_planned_in_part_when_that_is_asked() {
    let scratch = Scratch::new();
    let taps = scratch.file(
        "taps.csv",
        "id,plant,start_min,minutes\nA,BF1,20,60\nB,BF1,25,",
    );
    let charges = scratch.file("charges.csv", "converter,pretreat\nCV1,\n,B");
    let tables = ["--taps", &taps, "--charges", &charges];
    plan(ORDERS, &tables).fails_with(&["tap B", "max_tap_delay_min"]);
    let run = plan(ORDERS, &[&tables[..], &["--partial"]].concat());
    assert!(run.stderr.contains("warning: tap B"));
    assert_eq!(report(&run.json()).plan.steps.len(), 5);
}

#[test]
#[ignore = "needs ../shared/data"]
fn with_its_shop_down_steelton_taps_on_time_and_converts_the_oldest_iron_first() {
    let [yard, orders] =
        ["yard", "orders-shop-down"].map(|it| format!("../shared/data/steelton/{it}.toml"));
    let plan = report(&yardwatch(&["plan", &yard, &orders, "--json"]).json()).plan;
    let converted = plan
        .steps
        .iter()
        .filter(|it| it.process == Process::Convert);
    let taps = Vec::from_iter(converted.map(|it| it.tap));
    assert_eq!((taps.len(), plan.totals.tap_delay_s.0), (12, 0.0));
    // Two converters work side by side.
    assert!(
        taps.iter()
            .zip(1..)
            .all(|(tap, turn)| tap.abs_diff(turn) <= 1),
        "{taps:?}"
    );
}
