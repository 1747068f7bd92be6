use yardwatch_core::yard::Level;

use crate::shell::Icon;

pub const UNKNOWN: Icon =
    Icon("M12 2l10 10l-10 10L2 12zM9.8 9.8a2.2 2.2 0 1 1 2.2 2.4v1M12 16.2h.01");
pub const FAULT: Icon = Icon("M13 2L4 14h7l-1 8l10-12h-7z");
pub const NO_LINK: Icon = Icon(
    "M3 3l18 18M2 9a15 15 0 0 1 4-2.7M11 5a15 15 0 0 1 11 4M5.5 12.5a10 10 0 0 1 4.5-2.3M16 10.9a10 10 0 0 1 2.5 1.6M9 16a5 5 0 0 1 6 0M12 19.5h.01",
);
pub const CALL: Icon = Icon(
    "M12 12v9M12 11h.01M8.5 7.5a5 5 0 0 0 0 7M15.5 7.5a5 5 0 0 1 0 7M5.5 4.5a9 9 0 0 0 0 13M18.5 4.5a9 9 0 0 1 0 13",
);
pub const DRIVER: Icon = Icon("M12 4a4 4 0 1 0 0 8a4 4 0 0 0 0-8M4 21a8 6 0 0 1 16 0");
pub const POWER: Icon = Icon("M12 3v9M7 6.5a8 8 0 1 0 10 0");

/// A circle, a triangle and an octagon, so that the level never rests on colour alone.
pub fn of_level(level: Level) -> Icon {
    Icon(match level {
        Level::Clear => "M12 2a10 10 0 1 0 0 20a10 10 0 0 0 0-20M7.5 12.5l3 3l6-7",
        Level::Advisory => "M12 3L2 20.5h20zM12 10v4.5M12 17.5h.01",
        Level::Warning => "M8 2h8l6 6v8l-6 6H8l-6-6V8zM12 7v6M12 17h.01",
    })
}
