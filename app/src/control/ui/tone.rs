use yardwatch_core::conflict::Conflict;
use yardwatch_core::yard::Level;

/// How much attention something needs.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tone {
    #[default]
    Normal,
    /// Equipment that does not work.
    Fault,
    /// An advisory about a track that a train is unlikely to be on.
    Unlikely,
    Advisory,
    Warning,
}

impl Tone {
    pub fn of(conflict: &Conflict) -> Self {
        match conflict.level.into() {
            Self::Advisory if conflict.is_unlikely => Self::Unlikely,
            tone => tone,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Normal => "normal",
            Self::Fault => "fault",
            Self::Unlikely => "unlikely",
            Self::Advisory => "advisory",
            Self::Warning => "warning",
        }
    }

    pub fn when(self, applies: bool) -> Self {
        if applies { self } else { Self::Normal }
    }
}

impl From<Level> for Tone {
    fn from(level: Level) -> Self {
        match level {
            Level::Clear => Self::Normal,
            Level::Advisory => Self::Advisory,
            Level::Warning => Self::Warning,
        }
    }
}
