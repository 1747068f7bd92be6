//! Which topics are a device's own.

use yardwatch_core::protocol::api::Device;

use crate::messages::{ROOT, Topic, source_of};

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
}
