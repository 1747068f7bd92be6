use std::fmt;

use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};

/// Every topic starts with this.
pub const ROOT: &str = "yardwatch/";

/// A topic that devices publish on, with the id in it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Topic<'a> {
    Fix(&'a str),
    Consist(&'a str),
    Motion(&'a str),
    PersonFix(&'a str),
    /// Its id is percent-encoded, as in the topics that the gateway publishes.
    TorpedoFix(&'a str),
    Switch(&'a str),
    Detector(&'a str),
    Plant(&'a str),
    /// From a crossing controller that stands alone.
    CrossingReport(&'a str),
}

impl<'a> Topic<'a> {
    /// `None` for every other topic, our own output included.
    pub fn parse(topic: &'a str) -> Option<Self> {
        match topic.strip_prefix(ROOT)?.split_once('/')? {
            ("loco", rest) => match rest.split_once('/')? {
                (loco, "fix") => Some(Self::Fix(loco)),
                (loco, "consist") => Some(Self::Consist(loco)),
                (loco, "motion") => Some(Self::Motion(loco)),
                _ => None,
            },
            ("person", rest) => rest.strip_suffix("/fix").map(Self::PersonFix),
            ("torpedo", rest) => {
                (rest.strip_suffix("/fix").filter(|id| !id.contains('/'))).map(Self::TorpedoFix)
            }
            ("switch", node) => Some(Self::Switch(node)),
            ("detector", detector) => Some(Self::Detector(detector)),
            ("plant", plant) => Some(Self::Plant(plant)),
            ("crossing", rest) => rest.strip_suffix("/report").map(Self::CrossingReport),
            _ => None,
        }
    }

    pub fn is_fix(self) -> bool {
        matches!(
            self,
            Self::Fix(_) | Self::PersonFix(_) | Self::TorpedoFix(_)
        )
    }
}

impl fmt::Display for Topic<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Fix(loco) => write!(f, "{ROOT}loco/{loco}/fix"),
            Self::Consist(loco) => write!(f, "{ROOT}loco/{loco}/consist"),
            Self::Motion(loco) => write!(f, "{ROOT}loco/{loco}/motion"),
            Self::PersonFix(person) => write!(f, "{ROOT}person/{person}/fix"),
            Self::TorpedoFix(torpedo) => write!(f, "{ROOT}torpedo/{torpedo}/fix"),
            Self::Switch(node) => write!(f, "{ROOT}switch/{node}"),
            Self::Detector(detector) => write!(f, "{ROOT}detector/{detector}"),
            Self::Plant(plant) => write!(f, "{ROOT}plant/{plant}"),
            Self::CrossingReport(crossing) => write!(f, "{ROOT}crossing/{crossing}/report"),
        }
    }
}

/// `id` as one level of a topic. What would end the level, or have a broker refuse it, is percent-encoded.
pub(super) fn level(id: &str) -> String {
    let is_noncharacter =
        |c: char| ('\u{fdd0}'..='\u{fdef}').contains(&c) || u32::from(c) & 0xfffe == 0xfffe;
    let encode = |c: char| match "/+#%".contains(c) || c.is_control() || is_noncharacter(c) {
        true => utf8_percent_encode(&c.to_string(), NON_ALPHANUMERIC).to_string(),
        false => c.to_string(),
    };
    id.chars().map(encode).collect()
}
