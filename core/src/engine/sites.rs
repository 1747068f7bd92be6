//! Asking for work sites, granting them and handing them back.

use super::device_input::in_range;
use super::{Engine, Refusal, WorkSite};
use crate::train::{PersonId, is_new_name};

impl Engine {
    pub(super) fn request_site(&mut self, site: WorkSite) -> Result<(), Refusal> {
        let all = &mut self.state.conditions.sites;
        let held = all.iter().filter(|it| it.holder == site.holder).count();
        in_range((!is_new_name(&site.id)).then_some("id (1 to 64 printable characters)"))?;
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
