//! The one table that gives each alert its words and its sound. Priority is the order of [`Kind`].

use serde::{Deserialize, Serialize};

use super::Alert;
use crate::conflict::{Conflict, Kind};
use crate::yard::Level;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Language {
    #[default]
    English,
    Japanese,
}

/// From the least insistent to the most.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sound {
    /// Soft ticks that follow the distance.
    Countdown,
    /// Once, for something that is no longer known.
    Notice,
    Chime,
    Siren,
    Emergency,
}

struct Row {
    /// English and Japanese, like each of these.
    title: [&'static str; 2],
    /// The title where there is another locomotive, whose id goes in place of `{}`.
    naming: [&'static str; 2],
    /// `None` follows the level: a chime for an advisory and a siren for a warning.
    sound: Option<Sound>,
}

#[rustfmt::skip]
fn row(kind: Kind) -> Row {
    let row = |title, naming, sound| Row { title, naming, sound };
    let plain = |title, sound| row(title, title, sound);
    match kind {
        Kind::EmergencyStop => row(["Emergency stop", "緊急停止"], ["Emergency stop called by {}", "{}から緊急停止"], Some(Sound::Emergency)),
        Kind::HeadOn => row(["Head-on", "正面衝突のおそれ"], ["Head-on with {}", "{}と正面衝突のおそれ"], None),
        Kind::Converging => row(["Converging", "合流衝突のおそれ"], ["Converging with {}", "{}と合流衝突のおそれ"], None),
        Kind::RearEnd => row(["Rear-end", "追突のおそれ"], ["Rear-end with {}", "{}と追突のおそれ"], None),
        Kind::Obstacle => row(["Vehicles in the way", "支障車両あり"], ["Too close to {}", "{}と接触のおそれ"], None),
        Kind::Sideswipe => row(["No room to pass", "側面接触のおそれ"], ["No room to pass {}", "{}と側面接触のおそれ"], None),
        Kind::CannotStop => plain(["Cannot stop on this gradient", "この勾配では停止不能"], None),
        Kind::CrossingObstructed => plain(["Crossing obstructed", "踏切支障"], None),
        Kind::CrossingOpen => plain(["Crossing not warning", "踏切無警報"], None),
        Kind::CrossingUnknown => plain(["Crossing may be unprotected", "踏切の状態不明"], None),
        Kind::CrossingFailed => plain(["Crossing failed", "踏切故障"], None),
        Kind::ClosedTrack => plain(["Track closed", "線路閉鎖"], None),
        Kind::EndOfTrack => plain(["End of track", "線路終端"], None),
        Kind::WrongSwitch => plain(["Switch set against you", "分岐器が未開通"], None),
        Kind::Overspeed => plain(["Too fast", "速度超過"], None),
        Kind::Coupling => row(["Coupling", "連結"], ["Coupling to {}", "{}に連結"], Some(Sound::Countdown)),
        Kind::PositionLost => plain(["Own position lost", "自車位置不明"], Some(Sound::Notice)),
        Kind::LostTrain => row(["Train lost", "所在不明の列車"], ["{} could be anywhere", "{}の所在不明"], Some(Sound::Notice)),
        Kind::SilentTrain => row(["Train silent", "通信途絶の列車"], ["No word from {}", "{}の通信途絶"], Some(Sound::Notice)),
    }
}

impl Language {
    /// The name of a kind of alert, as in a list or a report.
    pub fn title(self, kind: Kind) -> &'static str {
        row(kind).title[self as usize]
    }

    /// What the danger is, such as "Head-on with 210".
    pub fn subject(self, conflict: &Conflict) -> String {
        const FROM_BEHIND: [&str; 2] = ["{} is closing from behind", "後方から{}が接近"];
        const UNLIKELY: [&str; 2] = ["{} may be on your track", "{}が同じ線路にいる可能性"];
        const UNLIKELY_HAZARD: [&str; 2] = [
            "{}, on a track that you may be on",
            "{}（在線の可能性がある線路）",
        ];
        let title = self.title(conflict.kind);
        let (naming, name) = match &conflict.other {
            Some(other) if conflict.is_unlikely => (UNLIKELY, other.as_str()),
            Some(other) if conflict.is_from_behind => (FROM_BEHIND, other.as_str()),
            Some(other) => (row(conflict.kind).naming, other.as_str()),
            None if conflict.is_unlikely => (UNLIKELY_HAZARD, title),
            None => return title.into(),
        };
        naming[self as usize].replace("{}", name)
    }

    /// How far, such as "42 m", or the limit that is being broken.
    pub fn measure(self, conflict: &Conflict) -> Option<String> {
        let gap = conflict
            .figures
            .map(|figures| format!("{} m", figures.gap().0.floor() as i64));
        gap.or(conflict.speed_limit.map(|limit| {
            let word = ["limit", "制限"][self as usize];
            format!("{word} {} km/h", limit.kmh().round() as i64)
        }))
    }

    /// Such as "Head-on with 210, 42 m".
    pub fn headline(self, conflict: &Conflict) -> String {
        let comma = [", ", "、"][self as usize];
        let subject = self.subject(conflict);
        self.measure(conflict).map_or_else(
            || subject.clone(),
            |measure| format!("{subject}{comma}{measure}"),
        )
    }
}

impl Alert {
    /// `None` once it is acknowledged, and for a danger that lies only on an unlikely track.
    pub fn sound(&self) -> Option<Sound> {
        let by_level = if self.conflict.level == Level::Warning {
            Sound::Siren
        } else {
            Sound::Chime
        };
        (self.acknowledged.is_none() && !self.conflict.is_unlikely)
            .then(|| row(self.conflict.kind).sound.unwrap_or(by_level))
    }
}
