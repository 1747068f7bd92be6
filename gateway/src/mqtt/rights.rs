//! Which topics are a device's own.

use yardwatch_core::protocol::api::Device;

use crate::messages::{ROOT, Topic};

const KINDS: [&str; 5] = ["loco", "switch", "detector", "crossing", "controller"];
const MAX_SOURCE_BYTES: usize = 200;

/// Who a topic is from or for: `loco/210` for `yardwatch/loco/210/fix`.
pub fn source_of(topic: &str) -> &str {
    let rest = topic.strip_prefix(ROOT).unwrap_or(topic);
    match rest.split('/').next() {
        // The id of a switch or a detector is all the rest, slashes included.
        Some("switch" | "detector") => rest,
        _ => rest
            .match_indices('/')
            .nth(1)
            .map_or(rest, |(end, _)| &rest[..end]),
    }
}

pub fn check_source(source: &str) -> Result<(), String> {
    let is_id = |id: &str| {
        id == "+" || !(id.is_empty() || id.contains(|c: char| c.is_control() || "+#".contains(c)))
    };
    let is_whole = source.len() <= MAX_SOURCE_BYTES && source_of(source) == source;
    match source.split_once('/') {
        Some((kind, id)) if is_whole && KINDS.contains(&kind) && is_id(id) => Ok(()),
        _ => Err(format!(
            "{source:.60} is not a source, such as loco/210, switch/a, switch/+, detector/C1, crossing/C or controller/C"
        )),
    }
}

/// Only what devices report: alerts and commands come from the gateway alone. To follow a crossing
/// is one right, and to speak as its stand-alone controller another.
pub(super) fn may_publish(device: &Device, topic: &str) -> bool {
    let crossing = topic
        .strip_prefix(ROOT)
        .and_then(|rest| rest.strip_prefix("crossing/"));
    match crossing.and_then(|rest| rest.split_once('/')) {
        Some((id, "state" | "report")) => owns(device, &format!("controller/{id}")),
        Some(_) => false,
        None => Topic::parse(topic).is_some() && owns(device, topic),
    }
}

pub(super) fn may_subscribe(device: &Device, filter: &str) -> bool {
    device.reads_all || (filter.starts_with(ROOT) && owns(device, filter))
}

fn owns(device: &Device, topic: &str) -> bool {
    let source = source_of(topic);
    device
        .sources
        .iter()
        .any(|own| match own.strip_suffix('+') {
            Some(kind) => source.starts_with(kind),
            None => own == source,
        })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn device() -> Device {
        Device {
            name: "x".into(),
            sources: vec!["loco/21".into(), "switch/+".into()],
            reads_all: false,
        }
    }

    #[test]
    fn a_device_publishes_only_its_own_reports() {
        for topic in [
            "loco/21/fix",
            "loco/21/consist",
            "switch/a",
            "switch/node/7",
        ] {
            assert!(may_publish(&device(), &format!("{ROOT}{topic}")), "{topic}");
        }
        for topic in [
            "loco/210/fix",
            "loco/21/alert",
            "loco/21/x/fix",
            "loco/21",
            "detector/a",
        ] {
            assert!(
                !may_publish(&device(), &format!("{ROOT}{topic}")),
                "{topic}"
            );
        }
    }

    #[test]
    fn only_its_controller_speaks_for_a_crossing() {
        let sources = vec!["crossing/B".into(), "controller/C".into()];
        let device = Device {
            sources,
            ..device()
        };
        let may = |topic| may_publish(&device, &format!("{ROOT}crossing/{topic}"));
        assert!(may("C/state") && may("C/report"));
        assert!(
            !["C/reset", "B/state", "B/report", "C/x/report"]
                .into_iter()
                .any(may)
        );
    }

    #[test]
    fn no_wildcard_reaches_past_a_devices_own_topics() {
        for filter in [
            "yardwatch/loco/21/alert",
            "yardwatch/loco/21/#",
            "yardwatch/switch/#",
        ] {
            assert!(may_subscribe(&device(), filter), "{filter}");
        }
        for filter in [
            "#",
            "yardwatch/#",
            "yardwatch/loco/+/fix",
            "yardwatch/+/21/fix",
            "loco/21/#",
        ] {
            assert!(!may_subscribe(&device(), filter), "{filter}");
        }
    }

    #[test]
    fn a_source_is_a_kind_and_an_id() {
        assert!(
            ["loco/210", "switch/+", "switch/node/7"]
                .iter()
                .all(|it| check_source(it).is_ok())
        );
        assert!(
            ["loco", "loco/", "loco/#", "loco/2+", "loco/210/fix", "+/+"]
                .iter()
                .all(|it| check_source(it).is_err())
        );
    }
}
