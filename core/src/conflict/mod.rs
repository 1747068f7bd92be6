//! The dangers at one instant. Nothing here keeps state: `alert` does that.
//!
//! Each train, and each cut of parked cars, is first worked out as a [`Presence`]: the track that
//! it stands on and the track that it can reach. Every rule is then a function of one presence or
//! of two.

mod assumptions;
mod cause;
mod converging;
mod exposure;
mod head_on;
mod kind;
mod left_cars;
mod neighbours;
mod nose;
mod obstacle;
mod occupied;
mod person;
mod presence;
mod restrictions;
mod road;
mod runaway;
mod scene;
mod silence;
mod subject;
mod thresholds;
mod track;
mod traffic;
mod trap;

use serde::{Deserialize, Serialize};

pub use self::cause::{Cause, Causes};
pub use self::exposure::Exposure;
pub use self::kind::Kind;
pub use self::left_cars::{Foul, LeftCar};
pub use self::nose::Nose;
pub use self::person::{Meeting, TIME_TO_CLEAR};
pub use self::presence::{Presence, VehicleId};
pub use self::restrictions::Restrictions;
pub use self::road::{road_ahead, road_allowance};
pub use self::runaway::Runaway;
pub use self::scene::{PlacedScene, Scene, SceneConflict, SceneError, SceneTrain};
pub use self::silence::{is_unaccounted_for, silence_notices};
pub use self::subject::Subject;
pub use self::traffic::Traffic;
pub use self::trap::Trap;
use crate::train::LocoId;
use crate::units::{Metres, Speed};
use crate::yard::{Level, NodeId, Span, Switches, Yard};

/// A danger to one locomotive. Where two are in it, each has its own.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Conflict {
    /// The locomotive whose driver is to be told. In what a person is told, it is the train that
    /// endangers them, or [`LocoId::none`].
    pub loco: LocoId,
    /// What the danger is.
    pub kind: Kind,
    /// How urgent it is.
    pub level: Level,
    /// The second locomotive, if it is about one.
    pub other: Option<LocoId>,
    /// The name of what is ahead where that is no locomotive, such as a parked torpedo.
    pub object: Option<String>,
    /// The switch, diamond or end of track where the danger lies, if it lies at one.
    pub node: Option<NodeId>,
    /// `None` where no distance decided it.
    pub figures: Option<Figures>,
    /// The other train is running into this one's tail, so braking would make it worse.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_from_behind: bool,
    /// What is not known, and might show that there is no danger at all.
    #[serde(default, skip_serializing_if = "Causes::is_empty")]
    pub causes: Causes,
    /// The danger lies only on a track that one of the trains is unlikely to be on.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_unlikely: bool,
    /// The limit that is being broken.
    pub speed_limit: Option<Speed>,
    /// The track between the train and the danger.
    pub stretch: Vec<Span>,
    /// The person is at the train's vehicles, so that it must not move at all.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_held: bool,
    /// It is what a person is told, and not a driver.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_for_person: bool,
    /// In what a person is told, where the train comes from and when.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub arrival: Option<Arrival>,
}

/// How a train comes at a person.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(
    feature = "schema",
    derive(schemars::JsonSchema),
    schemars(rename = "TrainArrival")
)]
pub struct Arrival {
    /// The way to look for it, in degrees clockwise from north.
    pub from_deg: u16,
    /// The soonest that it could be there, in whole seconds; `None` for a runaway.
    pub within_s: Option<u8>,
}

impl Conflict {
    /// A conflict about the driver's own train, with no figures.
    pub fn new(loco: LocoId, kind: Kind, level: Level) -> Self {
        Self {
            loco,
            kind,
            level,
            other: None,
            object: None,
            node: None,
            figures: None,
            is_from_behind: false,
            causes: Causes::default(),
            is_unlikely: false,
            speed_limit: None,
            stretch: Vec::new(),
            is_held: false,
            is_for_person: false,
            arrival: None,
        }
    }

    /// What it is about. Use this rather than reading `other`, `object` and `node`.
    pub fn subject(&self) -> Subject {
        Subject::of(
            self.kind,
            self.other.as_ref(),
            self.object.as_deref(),
            self.node,
        )
    }

    /// The track that would be left if the train braked now; `None` without figures.
    pub fn margin(&self) -> Option<Metres> {
        self.figures.map(|figures| figures.margin())
    }
}

/// The numbers that decided a conflict. For a head-on they are summed over both trains.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Figures {
    /// The shortest legal run from the antenna to the danger.
    pub distance: Metres,
    /// The length of train ahead of the antenna.
    pub pushed: Metres,
    /// The run from a warning to a stand, the driver's reaction included.
    pub braking: Metres,
    /// The allowance for position error and for the age of the data.
    pub error: Metres,
}

impl Figures {
    /// The track that would be left if the train braked now. It can be negative.
    pub fn margin(&self) -> Metres {
        self.distance - self.pushed - self.braking - self.error
    }

    /// The clear track ahead, as a driver would see it.
    pub fn gap(&self) -> Metres {
        (self.distance - self.pushed).max(Metres::ZERO)
    }
}

/// Everything that the rules go by, apart from the vehicles.
#[derive(Debug, Clone, Copy)]
pub struct TrackState<'a> {
    /// The track and its settings.
    pub yard: &'a Yard,
    /// How the switches are reported to lie.
    pub switches: &'a Switches,
    /// Closures, temporary speed limits and the state of the rail.
    pub restrictions: &'a Restrictions,
}

/// The former name of [`TrackState`].
#[deprecated(note = "renamed to `TrackState`")]
pub type Ground<'a> = TrackState<'a>;

/// The former name of [`VehicleId`].
#[deprecated(note = "renamed to `VehicleId`")]
pub type Party = VehicleId;
