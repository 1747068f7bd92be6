//! The track: zones, nodes and the moves that a train can make between them.

mod build;
pub mod check;
mod crossing;
pub mod edit;
mod file;
mod fouling;
mod geo;
mod ids;
pub mod import;
mod lineside;
mod mapping;
mod names;
mod node;
mod node_filter;
mod overlap;
mod pinch;
mod place;
mod position;
mod reach;
mod schematic;
mod settings;
mod shape;
mod sketch;
mod stop;
mod switches;
mod track_index;
mod zone;

use std::collections::BTreeMap;
use std::ops::Index;

use petgraph::unionfind::UnionFind;
use smallvec::SmallVec;

pub use self::crossing::{
    Approach, ApproachEntry, Branch, CrossingEntry, DetectorEntry, Mark, Neighbour, PlaceEntry,
    Route,
};
pub use self::file::{FORMAT, NodeEntry, TrackEnd, YardFile, ZoneEntry};
pub use self::fouling::Fouling;
pub use self::geo::{
    Bounds, LatLon, Point, Projection, Vector, course_to_vector, vector_to_course,
};
pub use self::ids::{NodeId, ZoneId};
pub use self::lineside::{CloseClearanceEntry, DerailerEntry, SafePlaceEntry};
pub use self::mapping::YardMapping;
pub use self::names::{NamedArea, is_speakable, is_track_number};
pub use self::node::Node;
pub(crate) use self::node_filter::NodeFilter;
pub use self::pinch::{Pinch, PinchEntry, SpanEntry};
pub use self::place::{PlaceUse, WorksPlace};
pub use self::position::{Heading, Position, Span};
pub use self::reach::{Leg, Pass, Reach};
pub use self::settings::{AlertSettings, FleetSettings, Level, LocoEntry, RailCondition};
pub(crate) use self::shape::nearest_on;
pub use self::shape::{Pose, Shape};
pub use self::sketch::Sketch;
pub use self::stop::{BeaconEntry, SignSettings, StopEntry};
pub use self::switches::{SwitchReport, Switches};
pub use self::track_index::Snap;
pub use self::zone::Zone;
use crate::language::messages::refusal;
use crate::language::{TypedReason, quoted};
use crate::units::Metres;

/// All that a search asks about one heading, kept together.
#[derive(Debug, Clone)]
struct Way {
    length: Metres,
    toward: NodeId,
    overhang: Metres,
    next: SmallVec<[Heading; 4]>,
}

/// A yard file that passed its checks, indexed for searching. It never changes.
#[derive(Debug, Clone)]
pub struct Yard {
    file: YardFile,
    zones: Vec<Zone>,
    nodes: Vec<Node>,
    zone_ids: BTreeMap<String, ZoneId>,
    node_ids: BTreeMap<String, NodeId>,
    /// By the heading's index.
    ways: Vec<Way>,
    projection: Projection,
    track_index: track_index::TrackIndex,
    foulings: Vec<Vec<Fouling>>,
    pinches: Vec<Vec<Pinch>>,
    node_filters: Vec<NodeFilter>,
    nodes_by_zone: Vec<SmallVec<[NodeId; 4]>>,
    is_level: bool,
}

/// A name that the yard does not know, or a place that is not on it.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{}", TypedReason::from(self))]
pub enum LookupError {
    /// No zone has this id.
    Zone(String),
    /// No node has this id.
    Node(String),
    /// A direction was given by a node that the zone does not lead to.
    NotAnEnd {
        /// The zone's id.
        zone: String,
        /// The node's id.
        node: String,
    },
    /// An offset is negative, or beyond the end of its zone.
    OffZone {
        /// The zone's id.
        zone: String,
        /// The offset that was asked for.
        offset: Metres,
        /// The zone's length.
        length: Metres,
    },
}

impl From<&LookupError> for TypedReason {
    fn from(error: &LookupError) -> Self {
        match error {
            LookupError::Zone(zone) => Self::new(refusal::LOOKUP_ZONE, &[("zone", &quoted(zone))]),
            LookupError::Node(node) => Self::new(refusal::LOOKUP_NODE, &[("node", &quoted(node))]),
            LookupError::NotAnEnd { zone, node } => Self::new(
                refusal::LOOKUP_NOT_AN_END,
                &[("node", &quoted(node)), ("zone", &quoted(zone))],
            ),
            LookupError::OffZone {
                zone,
                offset,
                length,
            } => Self::new(
                refusal::LOOKUP_OFF_ZONE,
                &[
                    ("offset", &offset.0),
                    ("zone", &quoted(zone)),
                    ("length", &length.0),
                ],
            ),
        }
    }
}

impl Yard {
    /// The file that it was built from.
    pub fn file(&self) -> &YardFile {
        &self.file
    }

    /// Converts between the globe and the flat map that its shapes are on.
    pub fn projection(&self) -> &Projection {
        &self.projection
    }

    /// In the order of the yard file.
    pub fn zones(&self) -> impl ExactSizeIterator<Item = (ZoneId, &Zone)> {
        self.zones
            .iter()
            .enumerate()
            .map(|(index, zone)| (ZoneId::new(index), zone))
    }

    /// In the order of the yard file.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = (NodeId, &Node)> {
        self.nodes
            .iter()
            .enumerate()
            .map(|(index, node)| (NodeId::new(index), node))
    }

    /// Looks up a zone by its id in the yard file.
    pub fn zone_id(&self, id: &str) -> Result<ZoneId, LookupError> {
        self.zone_ids
            .get(id)
            .copied()
            .ok_or_else(|| LookupError::Zone(id.into()))
    }

    /// Looks up a node by its id in the yard file.
    pub fn node_id(&self, id: &str) -> Result<NodeId, LookupError> {
        self.node_ids
            .get(id)
            .copied()
            .ok_or_else(|| LookupError::Node(id.into()))
    }

    /// A position as files and commands give it.
    pub fn find_position(
        &self,
        zone: &str,
        offset: Metres,
        toward: &str,
    ) -> Result<Position, LookupError> {
        let forward = self.find_place(zone, offset)?.heading();
        let heading = self.heading_toward(forward.zone(), self.node_id(toward)?);
        let not_an_end = || LookupError::NotAnEnd {
            zone: zone.into(),
            node: toward.into(),
        };
        Ok(self.position_at_offset(heading.ok_or_else(not_an_end)?, offset))
    }

    /// A place as files and commands give it, facing the zone's `to` node.
    pub fn find_place(&self, zone: &str, offset: Metres) -> Result<Position, LookupError> {
        let heading = Heading::forward(self.zone_id(zone)?);
        let length = self.length(heading);
        if !offset.is_within(0.0, length.0) {
            return Err(LookupError::OffZone {
                zone: zone.into(),
                offset,
                length,
            });
        }
        Ok(self.position(heading, offset))
    }

    /// Whether an id that came from outside, such as from another tablet, is on this yard.
    pub fn has_node(&self, node: NodeId) -> bool {
        node.index() < self.nodes.len()
    }

    /// `None` unless `node` is an end of `zone`.
    pub fn heading_toward(&self, zone: ZoneId, node: NodeId) -> Option<Heading> {
        let forward = Heading::forward(zone);
        [forward, forward.reversed()]
            .into_iter()
            .find(|heading| self.toward(*heading) == node)
    }

    /// The node at the far end.
    pub fn toward(&self, heading: Heading) -> NodeId {
        self.ways[heading.index()].toward
    }

    /// The length of the heading's zone.
    pub fn length(&self, heading: Heading) -> Metres {
        self.ways[heading.index()].length
    }

    /// The rise per metre run; negative downhill.
    pub fn gradient(&self, heading: Heading) -> f64 {
        let gradient = self[heading.zone()].gradient;
        if heading.is_forward() {
            gradient
        } else {
            -gradient
        }
    }

    /// The headings that a train can take at the far end of this one.
    pub fn next(&self, heading: Heading) -> impl Iterator<Item = Heading> + Clone {
        self.ways[heading.index()].next.iter().copied()
    }

    /// Vehicles on two zones can be in each other's way only if the two share one of these.
    pub fn nodes_by(&self, zone: ZoneId) -> &[NodeId] {
        &self.nodes_by_zone[zone.index()]
    }

    /// Of [`Self::nodes_by`].
    pub(crate) fn node_filter(&self, zone: ZoneId) -> NodeFilter {
        self.node_filters[zone.index()]
    }

    /// Whether no zone has a gradient.
    pub fn is_level(&self) -> bool {
        self.is_level
    }

    /// The zones of each piece of track that shares no node with the others.
    pub fn pieces(&self) -> Vec<Vec<ZoneId>> {
        let mut joined = UnionFind::new(self.nodes.len());
        for zone in &self.zones {
            joined.union(zone.from.index(), zone.to.index());
        }
        let mut pieces = BTreeMap::<_, Vec<_>>::new();
        for (id, zone) in self.zones() {
            let piece = pieces.entry(joined.find_mut(zone.from.index()));
            piece.or_default().push(id);
        }
        pieces.into_values().collect()
    }

    /// The box that holds every shape.
    pub fn bounds(&self) -> Bounds {
        let shapes = self.zones.iter().filter_map(|zone| zone.shape.as_ref());
        Bounds::from_points(shapes.flat_map(Shape::points))
    }
}

impl Index<ZoneId> for Yard {
    type Output = Zone;
    #[inline]
    fn index(&self, zone: ZoneId) -> &Zone {
        &self.zones[zone.index()]
    }
}

impl Index<NodeId> for Yard {
    type Output = Node;
    #[inline]
    fn index(&self, node: NodeId) -> &Node {
        &self.nodes[node.index()]
    }
}

/// Keeps written files short: a key at its default is left out.
fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
