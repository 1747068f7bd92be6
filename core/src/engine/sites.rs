//! Work sites: track that a person holds, from when a supervisor grants it until it is handed back.

use serde::{Deserialize, Serialize};

use super::device_input::in_range;
use super::{Engine, Refusal};
use crate::train::{PersonId, is_car_name};
use crate::units::{Metres, Timestamp};
use crate::yard::{LookupError, Span, SpanEntry, Yard, YardMapping};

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
    const MAX_SPANS: usize = 200;

    /// The track that it covers on `yard`.
    pub fn spans<'a>(&'a self, yard: &'a Yard) -> impl Iterator<Item = Span> {
        (self.limits.iter()).filter_map(|it| yard.find_span(&it.zone, it.from_m, it.to_m).ok())
    }

    /// The same site on another version of the yard, or else the zone that has no track there.
    pub(super) fn redrawn(&self, mapping: YardMapping) -> Result<Self, LookupError> {
        let (YardMapping { old, new }, mut limits) = (mapping, Vec::new());
        for span in self.spans(old) {
            let forward = crate::yard::Heading::forward(span.zone);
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

impl Engine {
    pub(super) fn request_site(&mut self, site: WorkSite) -> Result<(), Refusal> {
        let all = &mut self.state.conditions.sites;
        let held = all.iter().filter(|it| it.holder == site.holder).count();
        in_range((!is_car_name(&site.id)).then_some("id (1 to 64 characters)"))?;
        let is_reason = site.reason.chars().count() <= WorkSite::MAX_REASON_CHARS
            && !site.reason.trim().is_empty();
        in_range((!is_reason).then_some("reason (1 to 200 characters)"))?;
        in_range(
            (!(1..=WorkSite::MAX_SPANS).contains(&site.limits.len()))
                .then_some("limits (1 to 200 spans)"),
        )?;
        for limit in &site.limits {
            self.yard.find_span(&limit.zone, limit.from_m, limit.to_m)?;
        }
        if let Some(known) = all.iter().find(|it| it.id == site.id) {
            let is_repeat = (&known.holder, &known.limits) == (&site.holder, &site.limits);
            return in_range((!is_repeat).then_some("id (another site has it)"));
        }
        let is_full = all.len() >= WorkSite::MAX || held >= WorkSite::MAX_HELD;
        in_range(is_full.then_some("work sites (100 in all, and 5 for one holder)"))?;
        all.push(WorkSite {
            granted: None,
            ..site
        });
        self.conditions_changed();
        Ok(())
    }

    pub(super) fn grant_site(&mut self, id: &str) -> Result<(), Refusal> {
        let site = self
            .state
            .conditions
            .sites
            .iter_mut()
            .find(|it| it.id == id);
        let site = site.ok_or_else(|| Refusal::UnknownSite(id.into()))?;
        site.granted.get_or_insert(self.state.now);
        self.conditions_changed();
        Ok(())
    }

    pub(super) fn hand_back_site(&mut self, id: &str, holder: &PersonId) -> Result<(), Refusal> {
        let all = &mut self.state.conditions.sites;
        let index = all
            .iter()
            .position(|it| it.id == id && it.holder == *holder);
        all.remove(index.ok_or_else(|| Refusal::UnknownSite(id.into()))?);
        self.conditions_changed();
        Ok(())
    }
}
