//! Seeks and exports.

use super::*;
use crate::messages::log::{self, Line};

#[test]
fn a_seek_gives_the_very_engine_of_that_moment() {
    let folder = TempDir::new().unwrap();
    let mut run = JournalledEngine::start(&folder, two_zones(), 0.0);
    let mut seen = Vec::new();
    for start in (0..200).step_by(25) {
        run.work(start..start + 25);
        run.act(if start % 50 == 0 {
            close("B")
        } else {
            Action::ReopenTrack { zone: "B".into() }
        });
        run.tick(f64::from(start) + 24.9);
        seen.push(run.engine.snapshot());
    }
    run.stop();
    for snapshot in seen {
        assert_eq!(
            history(&folder)
                .excerpt(snapshot.time(), at(DAY))
                .unwrap()
                .snapshot,
            snapshot
        );
    }
    let rejections = stored_inputs(&folder)
        .into_iter()
        .filter_map(|it| it.rejection);
    assert_eq!(
        rejections.filter(|it| it.starts_with("bad JSON")).count(),
        200
    );
}

#[test]
fn any_span_exports_to_the_same_alerts_even_across_a_restart() {
    let folder = TempDir::new().unwrap();
    let mut run = JournalledEngine::start(&folder, two_zones(), 0.0);
    run.work(0..290);
    let mut live = run.stop();
    let mut run = JournalledEngine::start(&folder, two_zones(), 305.0);
    run.work(305..520);
    live.extend(run.stop());

    for (from, to) in [(0.0, 519.0), (83.3, 260.0), (270.0, 480.0)] {
        let span = Span {
            from: at(from),
            to: at(to),
        };
        let mut engine = Engine::new(Arc::new(Yard::new(two_zones()).unwrap()));
        let mut decoder = Decoder::default();
        let exported = history(&folder).export(span, |line| {
            let line = Line::parse(&line.to_string())?;
            engine.tick(line.time);
            match line.decode(&mut decoder)? {
                log::Entry::Snapshot(state) => engine.restore(serde_json::from_str(&state)?)?,
                log::Entry::Events(events) => events
                    .into_iter()
                    .try_for_each(|event| engine.handle(event, line.time))?,
            }
            Ok(())
        });
        exported.unwrap();
        let replayed: Vec<_> = std::iter::from_fn(|| engine.poll_output())
            .filter(|output| matches!(output, Output::Alert(_)))
            .collect();
        let in_span = live
            .iter()
            .filter(|change| span.from < change.time && change.time <= span.to);
        assert_eq!(
            replayed,
            in_span.cloned().map(Output::Alert).collect::<Vec<_>>()
        );
        assert!(!replayed.is_empty());
    }
}
