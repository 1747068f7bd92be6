//! What a driver is told of an emergency call, and what a reload with no gateway keeps.

use yardwatch_core::protocol::OfflineEntry;
use yardwatch_core::terminal::{Access, Banner, CallStatus, Memory};
use yardwatch_core::yard::Level;

use super::works::{Works, yard};
use crate::rig::id;

fn call(works: &mut Works) {
    let now = works.now;
    works.tablet("A").terminal.call_emergency_stop(now);
}

fn status(works: &mut Works) -> Option<CallStatus> {
    let now = works.now;
    works.tablet("A").terminal.call_status(now)
}

#[test]
fn a_call_is_not_sent_until_someone_confirms_it() {
    let mut works = Works::with(&[("A", 300.0, 0.0), ("B", 600.0, 0.0)]);
    works.set_links(false, false);
    works.run(4);
    call(&mut works);
    works.run(10);
    assert_eq!(
        status(&mut works),
        Some(CallStatus::NotSent { has_lapsed: false })
    );
    let received = |by_gateway| {
        Some(CallStatus::Received {
            by_gateway,
            by_locos: vec![id("B")],
        })
    };
    works.set_links(false, true);
    works.run(3);
    assert_eq!(status(&mut works), received(false));
    works.set_links(true, true);
    works.run(3);
    assert_eq!(status(&mut works), received(true));
    works.run(130);
    assert_eq!(status(&mut works), None);
}

#[test]
fn a_call_that_was_never_sent_stays_up_through_a_reload_until_it_has_lapsed_and_is_dismissed() {
    let mut works = Works::with(&[("A", 300.0, 0.0)]);
    works.set_links(false, false);
    works.run(4);
    call(&mut works);
    works.reload("A");
    for (wait, has_lapsed) in [(5, false), (200, true)] {
        works.run(wait);
        assert_eq!(status(&mut works), Some(CallStatus::NotSent { has_lapsed }));
        let now = works.now;
        works.tablet("A").terminal.dismiss_call(now);
    }
    assert_eq!(status(&mut works), None);
}

#[test]
fn a_reload_with_no_gateway_records_no_alert_twice_and_keeps_the_outage_clock() {
    let mut works = Works::with(&[("A", 350.0, 6.0)]);
    works.park_torpedo(500.0);
    works.run(2);
    works.set_links(false, false);
    let lost = works.now;
    works.run_until("A", "warning");
    works.reload("A");
    works.run(5);
    let lasted = works
        .tablet("A")
        .screen
        .banners
        .iter()
        .find_map(|banner| match banner {
            Banner::NoGateway { lasted, .. } => Some(*lasted),
            _ => None,
        });
    assert!(
        (works.now - lost - lasted.unwrap()).is_within(-2.0, 2.0),
        "{lasted:?}"
    );
    works.rig.loco("A").kmh = 0.0;
    works.run(15);
    works.set_links(true, false);
    works.run(2);
    let levels = works
        .recorded
        .iter()
        .filter_map(|record| match &record.entry {
            OfflineEntry::Alert(change) => Some(change.level),
            OfflineEntry::Acknowledged { .. } => None,
        });
    assert_eq!(
        Vec::from_iter(levels),
        [Level::Advisory, Level::Warning, Level::Clear]
    );
}

#[test]
fn with_no_gateway_a_tablet_does_not_run_as_another_locomotive() {
    let mut works = Works::with(&[("A", 300.0, 5.0)]);
    works.set_links(false, false);
    works.start("A", Some(yard()), Memory::default());
    works.tablet("A").terminal.recall_enrolment(id("B"));
    works.run(5);
    let tablet = works.tablet("A");
    assert_eq!(tablet.screen.access, Access::EnrolledFor(id("B")));
    assert_eq!(tablet.terminal.engine().unwrap().trains().count(), 0);
}
