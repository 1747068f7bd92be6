//! Who a topic is from or for.

use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::request;

use super::topic::ROOT;

const KINDS: [&str; 9] = [
    "loco",
    "person",
    "switch",
    "detector",
    "crossing",
    "controller",
    "plant",
    "torpedo",
    "dispatch",
];
const MAX_SOURCE_BYTES: usize = 200;

/// Who a topic is from or for: `loco/210` for `yardwatch/loco/210/fix`.
pub fn source_of(topic: &str) -> &str {
    let rest = topic.strip_prefix(ROOT).unwrap_or(topic);
    match rest.split('/').next() {
        // The id of a switch, a detector or a plant is all the rest, slashes included.
        Some("switch" | "detector" | "plant") => rest,
        _ => rest
            .match_indices('/')
            .nth(1)
            .map_or(rest, |(end, _)| &rest[..end]),
    }
}

pub fn check_source(source: &str) -> Result<(), TypedReason> {
    let is_id = |id: &str| {
        id == "+" || !(id.is_empty() || id.contains(|c: char| c.is_control() || "+#".contains(c)))
    };
    let is_whole = source.len() <= MAX_SOURCE_BYTES && source_of(source) == source;
    match source.split_once('/') {
        Some((kind, id)) if is_whole && KINDS.contains(&kind) && is_id(id) => Ok(()),
        _ => Err(TypedReason::new(
            request::NOT_A_SOURCE,
            &[("source", &format!("{source:.60}"))],
        )),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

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
