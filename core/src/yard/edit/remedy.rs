//! What can be done about each doubt.

use super::Edit;
use crate::language::messages::{check, remedy};
use crate::language::{Message, ReasonCode, TypedReason};
use crate::units::Metres;
use crate::yard::check::{Doubt, Finding, LayoutDoubt, Reason};
use crate::yard::{Heading, NodeId, Point, TrackEnd, Vector, Yard, ZoneId, vector_to_course};

/// One way to settle a doubt.
#[derive(Debug, Clone, PartialEq)]
pub struct Remedy {
    /// For its button.
    pub label: Message,
    /// For [`Yard::edit`].
    pub edits: Vec<Edit>,
}

fn remedy(label: Message, edits: impl IntoIterator<Item = Edit>) -> Remedy {
    let edits = Vec::from_iter(edits);
    Remedy { label, edits }
}

/// The likeliest first. The last says that the yard is right as it is.
pub fn remedies(yard: &Yard, finding: &Finding) -> Vec<Remedy> {
    let (Reason::Doubt(doubt), Some((_, id))) = (&finding.reason, &finding.object.entry) else {
        return Vec::new();
    };
    let mut found = match (finding.object.table, yard.node_id(id), yard.zone_id(id)) {
        ("node", Ok(node), _) => for_node(yard, node, doubt),
        ("zone", _, Ok(zone)) => for_zone(yard, zone, doubt),
        _ => for_crossing(id, doubt),
    };
    let accept = match (doubt, finding.object.table) {
        (Doubt::Guessed(_), "node") => Edit::SettleNode(id.clone()),
        (Doubt::Guessed(doubt), _) => Edit::SettleZone {
            zone: id.clone(),
            doubt: doubt.clone(),
        },
        _ => Edit::Accept(finding.to_string()),
    };
    found.push(remedy(remedy::ACCEPT, [accept]));
    found
}

/// Where on the map to look.
pub fn place_of(yard: &Yard, finding: &Finding) -> Option<Point> {
    let (index, id) = finding.object.entry.as_ref()?;
    let place = match (&finding.reason, finding.object.table) {
        (Reason::Doubt(Doubt::Crosses { at, .. }), _) => {
            return Some(yard.projection().to_point(*at));
        }
        (_, "node") => return yard.node_point(yard.node_id(id).ok()?),
        (_, "zone") => {
            let way = Heading::forward(yard.zone_id(id).ok()?);
            yard.position(way, yard.length(way) / 2.0)
        }
        _ => yard.roads(yard.file().crossings.get(*index)?).next()?,
    };
    Some(yard.pose(place)?.point)
}

fn for_node(yard: &Yard, id: NodeId, doubt: &Doubt) -> Vec<Remedy> {
    let node = yard[id].id.clone();
    let set_end = |end| Edit::SetEnd {
        node: node.clone(),
        end,
    };
    let set_pass = |zones: [ZoneId; 2], is_allowed| Edit::SetPass {
        node: node.clone(),
        zones: zones.map(|zone| yard[zone].id.clone()),
        is_allowed,
    };
    let settled = |label, edits: Vec<Edit>| {
        remedy(
            label,
            edits.into_iter().chain([Edit::SettleNode(node.clone())]),
        )
    };
    let legs = Vec::from_iter(yard[id].legs.iter().map(|leg| leg.zone()));
    match doubt {
        Doubt::NearlyMeets { zone, .. } => vec![
            remedy(
                remedy::JOIN,
                [Edit::Join {
                    node: node.clone(),
                    zone: zone.clone(),
                }],
            ),
            remedy(remedy::BUFFER_STOP, [set_end(Some(TrackEnd::BufferStop))]),
        ],
        Doubt::NoPass(zone) => {
            let own = legs.iter().filter(|it| yard[**it].id == *zone);
            let pairs = own.flat_map(|own| {
                legs.iter()
                    .filter(move |it| *it != own)
                    .map(|it| [*own, *it])
            });
            let straightest = pairs.min_by_key(|pair| turn(yard, id, *pair));
            Vec::from_iter(
                straightest.map(|pair| remedy(remedy::ALLOW_PASS, [set_pass(pair, true)])),
            )
        }
        Doubt::SharpPass { zones, .. } => {
            let (zones, is_allowed) = (zones.clone(), false);
            vec![remedy(
                remedy::REMOVE_PASS,
                [Edit::SetPass {
                    node,
                    zones,
                    is_allowed,
                }],
            )]
        }
        Doubt::Unused => vec![remedy(remedy::DELETE_NODE, [Edit::DeleteNode(node)])],
        Doubt::NotAnEnd(_) => vec![remedy(remedy::NOT_AN_END, [set_end(None)])],
        Doubt::Guessed(_) if legs.len() == 1 => vec![
            settled(
                remedy::BUFFER_STOP,
                vec![set_end(Some(TrackEnd::BufferStop))],
            ),
            settled(remedy::OPEN_END, vec![set_end(Some(TrackEnd::Open))]),
        ],
        Doubt::Guessed(_) if legs.len() == 2 && yard[id].passes.is_empty() => {
            vec![settled(
                remedy::ALLOW_PASS,
                vec![set_pass([legs[0], legs[1]], true)],
            )]
        }
        Doubt::Guessed(_)
            if legs.len() == 4
                && OF_CROSSINGS
                    .iter()
                    .any(|it| TypedReason::from(doubt).is(*it)) =>
        {
            let turns = turns_at_crossing(yard, id, &legs);
            let set_all = |is_allowed| turns.iter().map(|it| set_pass(*it, is_allowed)).collect();
            vec![
                settled(remedy::DIAMOND, set_all(false)),
                settled(remedy::DOUBLE_SLIP, set_all(true)),
            ]
        }
        _ => Vec::new(),
    }
}

const OF_CROSSINGS: [ReasonCode; 5] = [
    check::GUESS_SHALLOW_DIAMOND,
    check::GUESS_SHALLOW_CROSSING,
    check::GUESS_WIDE_CROSSING,
    check::GUESS_SWITCH_AT_CROSSING,
    check::GUESS_SINGLE_SLIP,
];

/// It rises with the angle by which a train turns between two legs.
fn turn(yard: &Yard, node: NodeId, zones: [ZoneId; 2]) -> Metres {
    let [one, other] = zones.map(|zone| direction(yard, node, zone));
    Metres(one.dot(other))
}

fn direction(yard: &Yard, node: NodeId, zone: ZoneId) -> Vector {
    let inward = yard.heading_toward(zone, node);
    let ahead = inward.and_then(|way| yard.pose(yard.position(way.reversed(), Metres(10.0))));
    let chord = ahead
        .zip(yard.node_point(node))
        .map(|(ahead, start)| ahead.point - start);
    chord.and_then(|it| it.try_normalize()).unwrap_or_default()
}

/// The two passes that a double slip has and a diamond lacks.
fn turns_at_crossing(yard: &Yard, node: NodeId, legs: &[ZoneId]) -> Vec<[ZoneId; 2]> {
    let mut legs = legs.to_vec();
    legs.sort_by_key(|zone| Metres(vector_to_course(direction(yard, node, *zone))));
    let beside =
        |first: usize| [0, 2].map(|step| [first, first + 1].map(|it| legs[(it + step) % 4]));
    let pairs = [beside(0), beside(1)].into_iter();
    pairs
        .min_by_key(|it| turn(yard, node, it[0]))
        .map(Vec::from)
        .unwrap_or_default()
}

fn for_zone(yard: &Yard, id: ZoneId, doubt: &Doubt) -> Vec<Remedy> {
    let zone = yard[id].id.clone();
    let place = |node| Some(yard.projection().to_lat_lon(yard.node_point(node)?));
    match doubt {
        Doubt::Crosses { zone: other, at } => vec![
            remedy(
                remedy::JUNCTION,
                [Edit::JoinCrossing {
                    zones: [zone, other.clone()],
                    at: *at,
                }],
            ),
            remedy(remedy::BRIDGE, [Edit::Bridge(*at)]),
        ],
        Doubt::ShapeMissesNode { node, .. } => {
            let to = yard.node_id(node).ok().and_then(place);
            let moved = to.map(|to| Edit::MoveNode {
                node: node.clone(),
                to,
            });
            Vec::from_iter(moved.map(|edit| remedy(remedy::CLOSE_GAP, [edit])))
        }
        Doubt::ShapeLength(_) => vec![remedy(remedy::MEASURE, [Edit::MeasureLength(zone)])],
        Doubt::NoShape => {
            let shape = place(yard[id].from).zip(place(yard[id].to));
            let drawn = shape.map(|(from, to)| Edit::Reshape {
                zone,
                shape: vec![from, to],
            });
            Vec::from_iter(drawn.map(|edit| remedy(remedy::DRAW_STRAIGHT, [edit])))
        }
        Doubt::SeparatePiece { .. } => {
            let piece = yard.pieces().into_iter().find(|piece| piece.contains(&id));
            let zones = piece
                .iter()
                .flatten()
                .map(|it| yard[*it].id.clone())
                .collect();
            vec![remedy(
                remedy::DELETE_PIECE,
                [Edit::Delete {
                    zones,
                    is_off_map: true,
                }],
            )]
        }
        Doubt::Guessed(_) if TypedReason::from(doubt).is(check::GUESS_UNTAGGED) => {
            vec![remedy(
                remedy::DELETE_TRACK,
                [Edit::Delete {
                    zones: vec![zone],
                    is_off_map: false,
                }],
            )]
        }
        _ => Vec::new(),
    }
}

fn for_crossing(id: &str, doubt: &Doubt) -> Vec<Remedy> {
    use LayoutDoubt::*;
    vec![match doubt {
        Doubt::Layout(NotDirectional(detector)) => remedy(
            remedy::DIRECTIONAL,
            [Edit::MakeDirectional(detector.clone())],
        ),
        Doubt::Layout(NeighbourApart(other) | NeighbourElsewhere(other)) => {
            let (crossing, neighbour) = (id.into(), other.clone());
            remedy(
                remedy::UNLINK,
                [Edit::Unlink {
                    crossing,
                    neighbour,
                }],
            )
        }
        _ => remedy(remedy::LAY_DETECTORS, [Edit::LayDetectors(id.into())]),
    }]
}
