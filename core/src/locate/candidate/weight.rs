//! How likely each candidate is, and when it is dropped.
//!
//! The evidence is of two kinds. How the fixes and the velocity *change* adds up from fix to fix,
//! and shows which leg of a switch a train took. How far the fixes *lie* from a track counts only
//! once, because a receiver's error lasts for minutes and a map's for ever.

use serde::{Deserialize, Serialize};

use super::Candidate;
use crate::locate::noise::{Noise, hypot, offset_likelihood};
use crate::locate::tuning::*;
use crate::yard::Yard;

/// The chances that follow from the one risk that the yard file states.
#[derive(Debug, Clone, Copy)]
pub(in crate::locate) struct Risks {
    /// From here up, a danger on a track sounds the siren.
    pub likely: f64,
    /// From here up a track counts at all. Below, it is ruled out, and no rule judges it.
    pub counted: f64,
    /// That of a track which a report, a person or a fix's distance contradicts.
    pub overruled: f64,
    /// A track that is ruled out is still followed down to here, so that it can come back.
    followed: f64,
}

impl Risks {
    pub fn of(yard: &Yard) -> Self {
        let risk = yard.file().alerts.risk;
        Self {
            // The likeliest candidate is always likely, however many there are.
            likely: (risk * LIKELY_PER_RISK).min(1.0 / MAX_CANDIDATES as f64),
            counted: risk,
            overruled: risk / LIKELY_PER_RISK,
            followed: risk * risk,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(in crate::locate) struct Weight {
    /// The log likelihood of the route and of the changes in the readings.
    evidence: f64,
    /// The log likelihood of `usual_offset`.
    offset_fit: f64,
    /// Whether the fixes have once lain on this track for a while.
    has_fitted: bool,
    /// How far to its side the fixes have mostly lain, as a mean over `averaged_for`.
    pub usual_offset: f64,
    averaged_for: f64,
    /// For how long another offset must last to replace it.
    usual_for: f64,
    /// The accuracy that those fixes stated.
    stated: f64,
    pub chance: f64,
    pub is_ruled_out: bool,
}

impl Default for Weight {
    fn default() -> Self {
        Self {
            evidence: 0.0,
            offset_fit: 0.0,
            has_fitted: false,
            usual_offset: 0.0,
            averaged_for: 0.0,
            usual_for: 0.0,
            stated: 0.0,
            chance: 1.0,
            is_ruled_out: false,
        }
    }
}

impl Weight {
    pub fn is_sound(&self) -> bool {
        let numbers = [
            self.evidence,
            self.offset_fit,
            self.averaged_for,
            self.usual_offset,
            self.usual_for,
        ];
        numbers.iter().all(|number| number.abs() < 1e9) && (0.0..=1.0).contains(&self.chance)
    }

    pub fn log(&self) -> f64 {
        self.evidence + self.offset_fit
    }

    pub fn add(&mut self, log_likelihood: f64) {
        self.evidence += log_likelihood;
    }

    pub fn scale(&mut self, chance: f64) {
        self.add(libm::log(chance));
    }

    /// After a gap, the next fix alone says where the fixes lie.
    pub fn forget_offset(&mut self) {
        (self.usual_for, self.averaged_for, self.has_fitted) = (0.0, 0.0, false);
    }

    /// A new offset replaces the usual one only by outlasting it, so a reflection changes nothing.
    pub fn see_offset(&mut self, yard: &Yard, noise: &Noise, across: f64, dt: f64) {
        // A worse kind of fix does not undo what a better one has shown.
        if self.usual_for > 0.0 && noise.stated > OTHER_KIND_OF_FIX * self.stated {
            return;
        }
        let (dt, map_error) = (dt.clamp(0.01, 1.0), yard.file().map_error().0);
        let [nearer, further] = OFFSET_LASTS;
        let change = across - self.usual_offset;
        if change.abs() <= SIGMAS * hypot(noise.sigma(), map_error) {
            self.usual_for = (self.usual_for + dt).min(nearer);
            self.averaged_for = (self.averaged_for + dt).min(LONGEST_AVERAGE);
            self.usual_offset += change * dt / self.averaged_for;
        } else {
            let is_nearer = across.abs() < self.usual_offset.abs();
            self.usual_for -= if is_nearer { dt } else { dt * nearer / further };
            if self.usual_for <= 0.0 {
                (self.usual_offset, self.usual_for, self.averaged_for) = (across, dt, dt);
            }
        }
        self.stated = noise.stated;
        let map_error = map_error + noise.map_doubt;
        let fit = offset_likelihood(
            self.usual_offset,
            noise.sigma(),
            map_error,
            self.averaged_for,
        );
        self.has_fitted |= self.usual_for >= WANDER_TIME && fit > -1.0;
        let least = if self.has_fitted {
            KEPT_FIT
        } else {
            Risks::of(yard).overruled
        };
        self.offset_fit = fit.max(libm::log(least));
    }
}

/// Joins the candidates that have come to the same place. They must be in order of weight.
fn merge(candidates: &mut Vec<Candidate>, risks: Risks) {
    let mut index = 1;
    while let Some((earlier, [candidate, ..])) = candidates.split_at_mut_checked(index) {
        let Some(twin) = earlier.iter_mut().find(|twin| twin.is_at(candidate)) else {
            index += 1;
            continue;
        };
        let share = libm::exp(candidate.weight.log() - twin.weight.log());
        twin.weight.scale(1.0 + share);
        // A twin that is next to impossible does not change where the tail lies.
        if share >= risks.likely {
            twin.share_trails(candidate);
        }
        candidates.remove(index);
    }
}

/// Puts the likeliest first, gives each its chance, and drops those that cannot come back.
pub(in crate::locate) fn weigh(candidates: &mut Vec<Candidate>, risks: Risks) {
    let by_weight =
        |one: &Candidate, other: &Candidate| other.weight.log().total_cmp(&one.weight.log());
    let sort = |candidates: &mut [Candidate]| {
        if !candidates.is_sorted_by(|one, other| by_weight(one, other).is_le()) {
            tiny_sort::stable::sort_by(candidates, by_weight);
        }
    };
    sort(candidates);
    merge(candidates, risks);
    sort(candidates);
    let best = candidates.first().map_or(0.0, |best| best.weight.log());
    let (least, mut total) = (libm::log(risks.followed), 0.0);
    candidates.retain_mut(|Candidate { weight, .. }| {
        weight.add(-best);
        weight.chance = libm::exp(weight.log());
        total += weight.chance;
        weight.evidence >= least
    });
    candidates.truncate(MAX_CANDIDATES);
    for Candidate { weight, .. } in &mut *candidates {
        weight.chance /= total;
        weight.is_ruled_out = weight.chance < risks.counted;
    }
    // The candidates that were dropped hold the rest.
    debug_assert!(
        candidates.iter().map(|it| it.weight.chance).sum::<f64>() <= 1.0 + 1e-9,
        "the chances sum to more than 1, or one is not a number"
    );
    debug_assert!(
        candidates.is_sorted_by(|one, next| one.weight.chance >= next.weight.chance - 1e-9),
        "the likeliest candidate is not first"
    );
}
