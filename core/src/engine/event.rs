use serde::{Deserialize, Serialize};

use super::{Shared, WorkSite};
use crate::alert::{AlertChange, AlertId};
use crate::conflict::Kind;
use crate::crossing::{CrossingChange, CrossingEvent, ReportError};
use crate::language::TypedReason;
use crate::locate::{Declaration, Delivery, Fix, Motion, YawRate};
use crate::register::{
    CarsChange, CarsReport, Cycle, Lining, LiningLimit, Plant, PlantReport, RegisterError,
};
use crate::train::{BrakeCorrection, Consist, Load, LocoId, PersonId};
use crate::units::Metres;
use crate::yard::{LookupError, RailCondition};

/// Something that the engine is told.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Event {
    /// A locomotive's position.
    Fix {
        /// The locomotive that sent it.
        loco: LocoId,
        /// The position from its receiver.
        fix: Fix,
        /// The broker kept it from some earlier time.
        retained: bool,
    },
    /// A reading of a locomotive's wheels and controls.
    Motion {
        /// The locomotive that sent it.
        loco: LocoId,
        /// The speed, reverser, gear, brake and beacon, as far as they are given.
        motion: Motion,
        /// The broker kept it from some earlier time.
        retained: bool,
    },
    /// A reading of a locomotive's gyro.
    YawRate {
        /// The locomotive that sent it.
        loco: LocoId,
        /// How fast it is turning.
        reading: YawRate,
        /// The broker kept it from some earlier time.
        retained: bool,
    },
    /// A locomotive's own report of its cars.
    Consist {
        /// The locomotive that sent it.
        loco: LocoId,
        /// The cars that it now has.
        consist: Consist,
        /// The broker kept it from some earlier time.
        retained: bool,
    },
    /// A locomotive's own report of its cars, which names some or all of them.
    NumberedConsist {
        /// The locomotive that sent it.
        loco: LocoId,
        /// The cars that it now has.
        consist: Consist,
        /// Their numbers, from the locomotive outward.
        torpedoes: Vec<String>,
        /// The broker kept it from some earlier time.
        retained: bool,
    },
    /// The position of someone on the ground.
    PersonFix {
        /// Whose phone or tag sent it.
        person: PersonId,
        /// The position from its receiver.
        fix: Fix,
        /// The broker kept it from some earlier time.
        retained: bool,
    },
    /// The position of a tag at a car's middle.
    TorpedoFix {
        /// The car's number.
        torpedo: String,
        /// The position from its receiver.
        fix: Fix,
        /// The car leans further than any track could make it.
        is_tilted: bool,
        /// The broker kept it from some earlier time.
        retained: bool,
    },
    /// A plant's report of itself and of its torpedo.
    Plant {
        /// The plant's id.
        plant: String,
        /// What it says.
        report: PlantReport,
        /// The broker kept it from some earlier time.
        retained: bool,
    },
    /// From the dispatcher: the plants of the orders in force.
    Plants {
        /// They replace any earlier ones.
        plants: Vec<Plant>,
        /// How fast iron cools in a torpedo.
        cooling_c_per_min: f64,
    },
    /// From the dispatcher: where a train is to leave a torpedo next.
    Delivery {
        /// The locomotive that has the job.
        loco: LocoId,
        /// `None` if it has no such job.
        delivery: Option<Delivery>,
    },
    /// A switch's report of how it lies.
    Switch {
        /// The switch's id.
        node: String,
        /// The ids of the two zones that it joins; `None` if that is not known.
        set: Option<[String; 2]>,
        /// The broker kept it from some earlier time.
        retained: bool,
    },
    /// From a detector, or from a crossing that has its own controller.
    Crossing(CrossingEvent),
    /// An order from a driver or a supervisor.
    Action(Action),
    /// Acknowledges the matching alert for whichever subject it shows at this moment.
    Acknowledge {
        /// The locomotive whose driver is alerted.
        loco: LocoId,
        /// Any kind of collision stands for all of them.
        kind: Kind,
        /// The second locomotive, if it is about one.
        other: Option<LocoId>,
        /// The name of the account, tablet or locomotive that acknowledged it.
        by: String,
    },
    /// Acknowledges an alert for one subject, even if it has come to show another since.
    AcknowledgeSubject {
        /// The driver, the kind and the subject.
        alert: AlertId,
        /// The name of the account, tablet or locomotive that acknowledged it.
        by: String,
    },
    /// From another engine, whose clock must be the same.
    Shared(Shared),
    /// A position from a locomotive's mounted tablet. It is used only while there is no better one.
    TabletFix {
        /// Whose tablet it is.
        loco: LocoId,
        /// Timed by the engine's clock.
        fix: Fix,
    },
}

/// What a person orders. Places go by name, so an action reads the same in a log or over HTTP.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(tag = "action", rename_all = "snake_case", deny_unknown_fields)]
pub enum Action {
    /// Has drivers warned before they enter a zone.
    CloseTrack {
        /// The zone's id.
        zone: String,
    },
    /// Ends a closure.
    ReopenTrack {
        /// The zone's id.
        zone: String,
    },
    /// Sets or lifts a temporary speed limit.
    LimitSpeed {
        /// The zone's id.
        zone: String,
        /// From 1 to 400; `None` lifts the temporary limit.
        speed_kmh: Option<f64>,
    },
    /// Sets the state of the rail, and so every braking distance.
    SetRail {
        /// For the whole yard.
        condition: RailCondition,
    },
    /// Says where a torpedo is parked.
    PlaceTorpedo {
        /// Its name, of 1 to 64 characters. A torpedo of that name is moved.
        torpedo: String,
        /// The zone's id.
        zone: String,
        /// Of its middle, from the zone's `from` node.
        offset_m: Metres,
        /// From 1 to 3000; `None` keeps its length, or is the yard's length of a car.
        length_m: Option<Metres>,
    },
    /// Says that parked cars are no longer there.
    RemoveTorpedo {
        /// Their name.
        torpedo: String,
    },
    /// Changes what the register says of one torpedo, wherever it is.
    Torpedo {
        /// Its name.
        torpedo: String,
        /// What is to change.
        order: TorpedoOrder,
    },
    /// Sets when every torpedo is due for relining.
    SetLiningLimit {
        /// In trips, in tonnes, or both.
        limit: LiningLimit,
    },
    /// Says one thing about a train's cars, as its driver would.
    ChangeCars {
        /// The locomotive that the order is about.
        loco: LocoId,
        /// What is said.
        change: CarsChange,
    },
    /// From a tablet: the cars as its driver has keyed them in, where and when it saw that.
    ReportCars {
        /// The locomotive that the order is about.
        loco: LocoId,
        /// Its train, and the parked cars that it has changed.
        #[cfg_attr(
            feature = "schema",
            schemars(with = "serde_json::Map<String, serde_json::Value>")
        )]
        report: Box<CarsReport>,
    },
    /// From the driver. Unlike a message from the locomotive, this places the cars anew even if
    /// nothing changed. Cars that it leaves out are parked.
    SetConsist {
        /// The locomotive that the order is about.
        loco: LocoId,
        /// The cars that it now has.
        consist: Consist,
    },
    /// From a supervisor: the old consist was wrong, so no car is parked or picked up.
    CorrectConsist {
        /// The locomotive that the order is about.
        loco: LocoId,
        /// The cars that it now has.
        consist: Consist,
    },
    /// Says which of several nearby tracks a locomotive is on.
    SetTrack {
        /// The locomotive that the order is about.
        loco: LocoId,
        /// The zone's id.
        zone: String,
    },
    /// What has been learned of a locomotive's brakes, for its braking distance.
    CorrectBrakes {
        /// The locomotive that the order is about.
        loco: LocoId,
        /// How they differ from what the yard file predicts.
        brakes: BrakeCorrection,
    },
    /// Stops following a train, and ends every alert for it or about it.
    SignOff {
        /// The locomotive that the order is about.
        loco: LocoId,
    },
    /// Stops the trains near `near`, or every train.
    EmergencyStop {
        /// The locomotive that calls; `None` stops every train.
        near: Option<LocoId>,
    },
    /// Ends every emergency stop that is in force.
    EndEmergencyStop,
    /// From a phone: what its person is doing. Only they may say it, so only they can release a train.
    Declare {
        /// Who says it.
        person: PersonId,
        /// It replaces any earlier one.
        declaration: Declaration,
    },
    /// Says which train someone who carries a tag works with.
    SetCrew {
        /// Who it is about.
        person: PersonId,
        /// `None` if they work with none.
        loco: Option<LocoId>,
    },
    /// Says that someone who has fallen silent is clear of the track, and of any train that they held.
    SignOffPerson {
        /// Who it is about.
        person: PersonId,
    },
    /// Asks for a work site.
    RequestSite {
        /// Its `granted` is ignored.
        site: WorkSite,
    },
    /// Has drivers warned before they enter a site that has been asked for.
    GrantSite {
        /// Its id.
        site: String,
    },
    /// Ends a work site, or a request for one.
    HandBackSite {
        /// Its id.
        site: String,
        /// Its holder.
        holder: PersonId,
    },
    /// Says that somebody has looked, and a runaway, a derailment or the like is over.
    ClearDanger {
        /// Its id, such as `runaway/T5`.
        danger: String,
    },
    /// Has every crossing doubt its counts, because detectors' messages may have been lost.
    RestartCrossings,
    /// Says that no train is between a crossing's detectors.
    ResetCrossing {
        /// The crossing's id.
        crossing: String,
    },
    /// In shadow mode the works is judged and recorded, but no terminal shows or sounds an alert.
    SetShadow {
        /// False goes live.
        is_on: bool,
    },
}

/// A change to what the register says of one torpedo.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum TorpedoOrder {
    /// Gives it this number. If the register has that number elsewhere, the two are one car.
    Name(String),
    /// Says that it has the name and the place that the register gives it.
    Confirm,
    /// Says what it carries.
    SetLoad(Load),
    /// With the reason, of up to 200 characters. It stays an obstacle.
    TakeOutOfService(String),
    /// Lets plans use it again.
    ReturnToService,
    /// Says what it has carried since it was relined, which is nothing after a relining.
    SetLining(Lining),
}

/// Something that the engine has to tell, from [`Engine::poll_output`].
#[derive(Debug, Clone, PartialEq)]
pub enum Output {
    /// A driver's alert began, ended or changed its level.
    Alert(AlertChange),
    /// A crossing changed its mode or its warning.
    Crossing(CrossingChange),
    /// A change that other engines need in order to judge for themselves.
    Shared(Shared),
}

/// A change to the torpedo register, from [`Engine::poll_register`].
#[derive(Debug, Clone, PartialEq)]
pub enum RegisterChange {
    /// The entry of this name may have changed, or gone.
    Entry(String),
    /// A torpedo's cycle has ended.
    Cycle(Box<Cycle>),
}

/// Why an event was not taken.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{}", TypedReason::from(self))]
pub enum Refusal {
    /// It names a place that the yard does not have.
    #[error(transparent)]
    Lookup(#[from] LookupError),
    /// This field has a value that cannot be right.
    OutOfRange(&'static str),
    /// A switch reported a pair of zones that it cannot join.
    NotPassable {
        /// The switch's id.
        node: String,
        /// The ids of the two zones.
        set: [String; 2],
    },
    /// No train with this id is being followed.
    UnknownLoco(LocoId),
    /// Nobody with this id is being followed.
    UnknownPerson(PersonId),
    /// This person is between vehicles, and only they can say that they have come out.
    IsBetween(PersonId),
    /// One more would pass [`Engine::MAX_PEOPLE`](super::Engine::MAX_PEOPLE).
    TooManyPeople,
    /// No work site has this id and holder.
    UnknownSite(String),
    /// No danger has this id.
    UnknownDanger(String),
    /// No parked cars have this name.
    UnknownTorpedo(String),
    /// A locomotive was said to be on a zone that is far from its fixes.
    TooFar {
        /// The locomotive that was named.
        loco: LocoId,
        /// The zone's id.
        zone: String,
    },
    /// No detector has this id.
    UnknownDetector(String),
    /// No crossing with an approach has this id.
    UnknownCrossing(String),
    /// A crossing's report does not fit this release or this yard.
    #[error(transparent)]
    Report(#[from] ReportError),
    /// The alert that was acknowledged is not raised.
    NoSuchAlert,
    /// One more would pass [`Engine::MAX_TRAINS`](super::Engine::MAX_TRAINS).
    TooManyTrains,
    /// One more would pass [`ParkedCars::MAX`](crate::locate::ParkedCars::MAX).
    TooManyParked,
    /// It does not fit what the torpedo register holds.
    #[error(transparent)]
    Register(#[from] RegisterError),
    /// A snapshot or a shared state does not fit this yard, clock or release.
    Foreign,
}
