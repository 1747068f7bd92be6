use super::*;
use crate::sim::EPOCH;
use crate::sim::tests::steelworks;
use crate::yard::{Sketch, YardFile};

const ROSTER: Roster = Roster {
    trains: 8,
    accuracy: Metres(1.0),
    switches_report: true,
    rehearses: true,
    seed: 1,
};

#[test]
fn unwarned_trains_all_keep_working_and_never_touch() {
    let mut shift = Shift::new(steelworks(), ROSTER, EPOCH).unwrap();
    for _quarter_hour in 0..4 {
        let mut has_moved = [false; ROSTER.trains];
        for _ in 0..900 {
            (0..10).for_each(|_| drop(shift.step()));
            let bodies: Vec<_> = shift.world().bodies().collect();
            for (index, train) in shift.world().trains().iter().enumerate() {
                assert_eq!(train.refusal(), None, "{}", train.id());
                assert!(
                    !bodies[..index]
                        .iter()
                        .any(|body| body.touches(&bodies[index]))
                );
                has_moved[index] |= !train.is_standing();
            }
        }
        assert_eq!(has_moved, [true; ROSTER.trains]);
    }
}

#[test]
fn a_yard_that_cannot_hold_the_roster_says_why() {
    let siding = Sketch::default().node("a", 0.0, 0.0).node("b", 150.0, 0.0);
    let siding = siding.zone("A", "a", "b").into_file();
    let refusal = |file: &YardFile, rehearses| {
        let yard = Arc::new(Yard::new(file.clone()).unwrap());
        Shift::new(
            yard,
            Roster {
                rehearses,
                ..ROSTER
            },
            EPOCH,
        )
        .unwrap_err()
    };
    assert_eq!(refusal(&siding, true), RosterError::NoLine);
    assert!(matches!(
        refusal(&siding, false),
        RosterError::NoRoom { wanted: 8, .. }
    ));

    let mut schematic = siding;
    schematic.zones[0].shape.clear();
    assert_eq!(refusal(&schematic, true), RosterError::Schematic);
}
