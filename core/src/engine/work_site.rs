//! Track that a person holds, from when a supervisor grants it until it is handed back.

use serde::{Deserialize, Serialize};

use crate::train::PersonId;
use crate::units::{Metres, Timestamp};
use crate::yard::{Heading, LookupError, Span, SpanEntry, Yard, YardMapping};

/// A stretch of track on which people work.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct WorkSite {
    /// Chosen by whoever asks for it, so that a request which is sent twice makes one site.
    pub id: String,
    /// Who is in charge of it, and hands it back.
    pub holder: PersonId,
    /// What the work is.
    pub reason: String,
    /// When the work is expected to end. The site does not lapse then.
    pub until: Timestamp,
    /// The track that it covers.
    pub limits: Vec<SpanEntry>,
    /// When a supervisor granted it. Until then it protects nobody.
    #[serde(default)]
    pub granted: Option<Timestamp>,
}

impl WorkSite {
    /// The most sites in the yard, granted or not.
    pub const MAX: usize = 100;
    /// The most that one holder may have or ask for.
    pub const MAX_HELD: usize = 5;
    /// The furthest apart that its two limits may be picked.
    pub const LONGEST: Metres = Metres(3000.0);
    /// A longer reason is refused.
    pub const MAX_REASON_CHARS: usize = 200;
    pub(super) const MAX_SPANS: usize = 200;

    /// The track that it covers on `yard`.
    pub fn spans<'a>(&'a self, yard: &'a Yard) -> impl Iterator<Item = Span> {
        (self.limits.iter()).filter_map(|it| yard.find_span(&it.zone, it.from_m, it.to_m).ok())
    }

    /// The same site on another version of the yard, or else the zone that has no track there.
    pub(super) fn redrawn(&self, mapping: YardMapping) -> Result<Self, LookupError> {
        let (YardMapping { old, new }, mut limits) = (mapping, Vec::new());
        for span in self.spans(old) {
            let forward = Heading::forward(span.zone);
            let [from, to] =
                [span.low, span.high].map(|it| mapping.places(old.position(forward, it)));
            let same = match (&from[..], &to[..]) {
                ([from], [to]) => new.track_between(*from, *to, old.length(forward) * 2.0),
                _ => None,
            };
            // Where its limits are in doubt, it takes all that its zone has become.
            let whole = |zone| Span {
                zone,
                low: Metres::ZERO,
                high: new[zone].length,
            };
            let spans =
                same.unwrap_or_else(|| mapping.zones(span.zone).into_iter().map(whole).collect());
            if spans.is_empty() {
                return Err(LookupError::Zone(old[span.zone].id.clone()));
            }
            limits.extend(spans.into_iter().map(|span| new.span_entry(span)));
        }
        Ok(Self {
            limits,
            ..self.clone()
        })
    }
}
