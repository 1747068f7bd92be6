use yardwatch_core::train::{LocoId, PersonId};

/// A page other than the control room's. Moving between pages is an ordinary page load.
#[derive(Debug, Clone, PartialEq)]
pub enum Route {
    Home,
    Driver(LocoId),
    /// The phone of someone on the ground.
    Person(PersonId),
    /// `/driver`, where the installed app starts: the terminal that this browser last had.
    LastDriver,
    /// `/driver/<text>`, where no locomotive can have that text as its id.
    NoSuchDriver(String),
}

impl Route {
    pub fn current() -> Self {
        let path = gloo::utils::window().location().pathname();
        let path = path.unwrap_or_default();
        let mut segments = path.split('/').filter(|segment| !segment.is_empty());
        match (segments.next(), segments.next().map(decode)) {
            (Some("driver"), Some(id)) => id.parse().map_or(Self::NoSuchDriver(id), Self::Driver),
            (Some("person"), Some(id)) => id.parse().map_or(Self::NoSuchDriver(id), Self::Person),
            (Some("driver" | "person"), None) => Self::LastDriver,
            _ => Self::Home,
        }
    }

    /// The terminal that a tablet or a phone is enrolled for.
    pub fn of_terminal(loco: Option<LocoId>, person: Option<PersonId>) -> Option<Self> {
        person.map(Self::Person).or(loco.map(Self::Driver))
    }

    pub fn path(&self) -> String {
        match self {
            Self::Home | Self::NoSuchDriver(_) => "/".into(),
            Self::Driver(loco) => format!("/driver/{}", super::http::encode(loco.as_str())),
            Self::Person(person) => format!("/person/{}", super::http::encode(person.as_str())),
            Self::LastDriver => "/driver".into(),
        }
    }

    pub fn open(&self) {
        // Only a malformed address fails, and `path` makes none.
        let _ = gloo::utils::window().location().assign(&self.path());
    }
}

fn decode(segment: &str) -> String {
    js_sys::decode_uri_component(segment).map_or_else(|_| segment.into(), String::from)
}
