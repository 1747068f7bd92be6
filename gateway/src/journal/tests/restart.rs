//! What a start takes up from the runs before it.

use yardwatch_core::locate::Contact;

use super::*;

#[test]
fn after_a_restart_trains_are_where_they_were_and_stale() {
    let folder = TempDir::new().unwrap();
    let mut run = JournalledEngine::start(&folder, two_zones(), 0.0);
    run.work(0..100);
    run.act(close("B"));
    let before: Vec<_> = run
        .engine
        .train_views()
        .map(|view| (view.position, Contact::Silent))
        .collect();
    run.stop();

    let mut run = JournalledEngine::start(&folder, two_zones(), 130.0);
    assert_eq!(
        run.engine
            .train_views()
            .map(|view| (view.position, view.contact))
            .collect::<Vec<_>>(),
        before
    );
    assert_eq!(run.closed(), ["B"]);
    // The alerts that stood at the stop go on as the same episodes, and end.
    run.work(130..200);
    run.stop();
    assert_eq!(
        (
            count(&folder, "episode WHERE is_open"),
            count(&folder, "episode WHERE subject LIKE '%head_on%'")
        ),
        (0, 2)
    );
}

#[test]
fn a_changed_yard_file_keeps_what_it_can_and_the_old_yard_replays() {
    let folder = TempDir::new().unwrap();
    let mut run = JournalledEngine::start(&folder, two_zones(), 0.0);
    run.work(0..10);
    run.act(close("A"));
    run.act(close("B"));
    run.stop();

    let one_zone = Sketch::default()
        .node("w", 0.0, 0.0)
        .node("m", 1000.0, 0.0)
        .zone("A", "w", "m")
        .into_file();
    let run = JournalledEngine::start(&folder, one_zone, 12.0);
    assert_eq!(
        (run.closed(), run.engine.train_views().count()),
        (vec!["A"], 2)
    );
    run.stop();

    let history = history(&folder);
    let versions = history.yard_versions().unwrap();
    let excerpt = history.excerpt(at(5.0), at(DAY)).unwrap();
    assert_eq!(
        (excerpt.yard_version, excerpt.to),
        (versions[1].version.clone(), at(12.0))
    );
    assert_eq!(history.yard_change(Span::ALL).unwrap(), Some(at(12.0)));
    let lifted = history
        .records::<Action>("action", Span::ALL, 1)
        .unwrap()
        .remove(0);
    assert_eq!(
        (lifted.body, lifted.author),
        (Action::ReopenTrack { zone: "B".into() }, None)
    );
}

#[test]
fn closed_track_outlasts_a_snapshot_that_cannot_be_read() {
    let folder = TempDir::new().unwrap();
    let mut run = JournalledEngine::start(&folder, two_zones(), 0.0);
    run.act(close("B"));
    run.stop();
    database(&folder)
        .execute("UPDATE snapshot SET state = x'00'", [])
        .unwrap();
    assert_eq!(
        JournalledEngine::start(&folder, two_zones(), 5.0).closed(),
        ["B"]
    );
}

#[test]
fn a_clock_that_has_leapt_by_years_is_not_followed_and_can_be_set_right() {
    let folder = TempDir::new().unwrap();
    let mut run = JournalledEngine::start(&folder, two_zones(), 0.0);
    run.work(0..70);
    run.stop();

    let mut run = JournalledEngine::start(&folder, two_zones(), 20_000.0 * DAY);
    assert_eq!(run.engine.now(), at(69.123));
    run.work(70..140);
    run.stop();

    assert_eq!(
        JournalledEngine::start(&folder, two_zones(), 500.0)
            .engine
            .now(),
        at(500.0)
    );
    assert_eq!(input_times(&folder).len(), 140 * 3);
}

#[test]
fn a_box_that_first_ran_in_1970_takes_the_time_once_it_knows_it() {
    let folder = TempDir::new().unwrap();
    JournalledEngine::start(&folder, two_zones(), -20_000.0 * DAY).stop();
    assert_eq!(
        JournalledEngine::start(&folder, two_zones(), 0.0)
            .engine
            .now(),
        at(0.0)
    );
}
