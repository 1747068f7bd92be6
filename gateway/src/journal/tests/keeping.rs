//! Retention, bad disks and backups.

use std::time::Duration;

use super::*;
use crate::journal::entry::Entry;
use crate::journal::queue::Queue;
use crate::journal::retention::{Retention, trim};
use crate::journal::schema;

#[test]
fn old_entries_go_and_actions_stay() {
    let folder = TempDir::new().unwrap();
    let mut run = JournalledEngine::start(&folder, two_zones(), 0.0);
    run.act(close("B"));
    run.work(0..200);
    for day in 1..=3 {
        run.work(day * DAY as u32..day * DAY as u32 + 5);
    }
    run.stop();
    let (history, day_one) = (history(&folder), at(DAY).millis());
    assert_eq!(history.first_time().unwrap(), Some(at(DAY + 0.123)));
    assert!(input_times(&folder)[1] >= day_one);
    let old_episodes = format!("episode WHERE subject LIKE '%head_on%' AND raised < {day_one}");
    assert_eq!(count(&folder, &old_episodes), 0);
    assert_eq!(
        history.records::<Action>("action", Span::ALL, 9).unwrap()[0].body,
        close("B")
    );
    assert_eq!(
        history
            .excerpt(at(0.0), at(9.0 * DAY))
            .unwrap()
            .events
            .len(),
        10
    );
}

#[test]
fn time_in_which_the_gateway_was_off_ages_nothing() {
    let folder = TempDir::new().unwrap();
    for start in [0, 100 * DAY as u32, 200 * DAY as u32] {
        let mut run = JournalledEngine::start(&folder, two_zones(), start.into());
        run.work(start..start + 70);
        run.stop();
    }
    assert_eq!(history(&folder).first_time().unwrap(), Some(at(0.0)));
    assert_eq!(input_times(&folder).len(), 3 * 70 * 3);
}

#[tokio::test]
async fn what_people_did_waits_out_a_failing_disk() {
    let folder = TempDir::new().unwrap();
    let mut run = JournalledEngine::start(&folder, two_zones(), 0.0);
    let patience = Duration::from_secs(60);
    run.journal.settle(patience).await.unwrap();
    let refuse =
        "CREATE TRIGGER refuse BEFORE INSERT ON input BEGIN SELECT raise(FAIL, 'no room'); END";
    database(&folder).execute_batch(refuse).unwrap();

    run.work(0..10);
    run.act(close("B"));
    assert!(
        run.journal
            .settle(patience)
            .await
            .unwrap_err()
            .contains("no room")
    );
    assert!(run.journal.queue.complaint().is_some());

    database(&folder)
        .execute_batch("DROP TRIGGER refuse")
        .unwrap();
    run.work(10..20);
    run.journal.settle(patience).await.unwrap();
    assert_eq!(run.journal.queue.complaint(), None);
    // The lost fixes are made up for by a snapshot.
    assert_eq!(
        history(&folder)
            .excerpt(run.engine.now(), at(DAY))
            .unwrap()
            .snapshot,
        run.engine.snapshot()
    );
    assert_eq!(
        count(
            &folder,
            "record WHERE subject = 'action' AND author = 'sam'"
        ),
        1
    );
}

#[test]
fn a_stalled_writer_sheds_telemetry_before_records() {
    let queue = Queue::default();
    let message = Received {
        payload: vec![0; 1 << 20].into(),
        ..Received::default()
    };
    for _ in 0..100 {
        queue.push(Entry::Message(EPOCH, message.clone()));
    }
    queue.push(Entry::record("action", EPOCH, None, None, &close("B")));
    let (telemetry, records): (Vec<_>, Vec<_>) = queue
        .take_batch()
        .into_iter()
        .partition(Entry::is_telemetry);
    assert_eq!((telemetry.len(), records.len()), (48, 1));
    assert!(queue.take_gap() && queue.complaint().is_some());
}

#[test]
fn a_backup_restores_and_a_later_schema_is_left_alone() {
    let (folder, other) = (TempDir::new().unwrap(), TempDir::new().unwrap());
    let mut run = JournalledEngine::start(&folder, two_zones(), 0.0);
    run.act(close("B"));
    run.stop();
    history(&folder)
        .copy_to(&other.path().join(FILE_NAME))
        .unwrap();
    assert_eq!(
        JournalledEngine::start(&other, two_zones(), 5.0).closed(),
        ["B"]
    );

    database(&folder)
        .pragma_update(None, "user_version", schema::VERSION + 1)
        .unwrap();
    let refusal = open(&folder, two_zones(), 0.0).err().unwrap();
    assert!(format!("{refusal:#}").contains("a later release wrote it"));
}

#[test]
fn compressed_inputs_replay_as_the_rows_did_and_the_oldest_go_when_the_journal_is_too_large() {
    let folder = TempDir::new().unwrap();
    let mut run = JournalledEngine::start(&folder, two_zones(), 0.0);
    run.act(close("B"));
    run.work(0..3000);
    run.stop();
    let excerpts = || {
        [100.0, 2970.0].map(|time| {
            serde_json::to_string(&history(&folder).excerpt(at(time), at(DAY)).unwrap()).unwrap()
        })
    };
    let (before, times, mut db) = (excerpts(), input_times(&folder), database(&folder));
    while inputs::pack(&mut db).unwrap() {}
    assert!(count(&folder, "input") < 200 && times.len() == 9001);
    assert_eq!((excerpts(), input_times(&folder)), (before.clone(), times));

    let used = || {
        let sql = "SELECT (page_count - freelist_count) * 4096 FROM pragma_page_count, pragma_freelist_count";
        database(&folder)
            .query_row(sql, [], |row| row.get::<_, i64>(0))
            .unwrap() as u64
    };
    let keep = Retention {
        age: Seconds(DAY),
        bytes: used() * 3 / 4,
    };
    while trim(&mut db, keep).unwrap() {}
    let first = history(&folder).first_time().unwrap().unwrap();
    assert!(
        used() <= keep.bytes && (at(600.0)..at(2500.0)).contains(&first),
        "{first}"
    );
    assert_eq!(
        (
            &excerpts()[1],
            count(&folder, "record WHERE subject = 'action'")
        ),
        (&before[1], 1)
    );
}
