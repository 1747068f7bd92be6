use std::time::Duration;

use yardwatch_core::report::incident::{IncidentId, Note};

use super::*;
use crate::command::HeldIncident;

fn command(run: &mut JournalledEngine, command: Command) {
    let (command, author) = (command.into(), Some("sam".into()));
    run.recorder.note(
        &HubEvent::Command {
            serial: None,
            command,
            author,
        },
        &run.engine,
    );
}

#[tokio::test]
async fn a_held_incident_outlasts_the_retention_until_its_hold_ends() {
    let folder = TempDir::new().unwrap();
    let mut run = JournalledEngine::start(&folder, two_zones(), 0.0);
    run.work(0..200);
    let first = run
        .changes
        .iter()
        .find(|change| change.kind.is_collision())
        .unwrap();
    let id = IncidentId {
        raised: first.time,
        loco: first.loco.clone(),
    };
    run.journal.settle(Duration::from_secs(60)).await.unwrap();
    let incident = history(&folder).incident(&id, at(200.0)).unwrap().unwrap();
    assert!(incident.is_complete && incident.trains.len() == 2);
    let closest = incident
        .samples
        .iter()
        .filter_map(|it| it.gap_m)
        .min()
        .unwrap();
    assert!((closest - incident.alert.least_gap_m.unwrap()).is_within(0.0, 5.0));
    assert!(
        incident
            .samples
            .array_windows()
            .all(|[one, next]| next.time - one.time == Seconds(1.0))
    );

    let log = history(&folder).log_to_hold(&incident).unwrap();
    let held = HeldIncident {
        incident: incident.clone(),
        log,
    };
    command(&mut run, Command::Hold(Box::new(held)));
    command(
        &mut run,
        Command::Note(Note {
            text: "Seen".into(),
            incident: Some(id.clone()),
        }),
    );
    (1..=4).for_each(|day| run.tick(f64::from(day) * DAY));
    // The writer trims after each batch, so the second answer comes after the trimming.
    for _ in 0..2 {
        run.journal.settle(Duration::from_secs(60)).await.unwrap();
    }
    let now = run.engine.now();
    assert_eq!(history(&folder).incident(&id, now).unwrap(), None);
    let file = history(&folder).incident_file(&id, now).unwrap().unwrap();
    assert_eq!(
        (
            file.incident,
            file.notes.len(),
            file.held.unwrap().body.has_log
        ),
        (incident, 1, true)
    );

    command(&mut run, Command::EndHold(id.clone()));
    run.stop();
    assert_eq!(history(&folder).incident_file(&id, now).unwrap(), None);
}

#[test]
fn the_time_that_the_gateway_was_off_is_a_gap() {
    let folder = TempDir::new().unwrap();
    for start in [0, 100] {
        let mut run = JournalledEngine::start(&folder, two_zones(), start.into());
        run.work(start..start + 70);
        run.stop();
    }
    let gaps = history(&folder).gaps(Span::ALL).unwrap();
    assert_eq!(
        Vec::from_iter(gaps.iter().map(|gap| (gap.from, gap.to))),
        [(at(69.123), at(100.0))]
    );
}
