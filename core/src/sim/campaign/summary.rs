//! A campaign's outcomes, counted.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use serde::Serialize;

use super::{
    Class, Conditions, KeyingScore, Outcome, Setup, ShiftScore, Sirens, Situation, Verdict,
};
use crate::conflict::Cause;
use crate::units::Metres;

/// A campaign's outcomes, counted.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Summary {
    /// Those that were driven. One is left out if its yard has no place for it.
    pub encounters: usize,
    /// How many encounters fell in each class.
    pub classes: BTreeMap<Class, usize>,
    /// One for each set of conditions.
    pub rows: Vec<Row>,
    /// Every collision that yardwatch was late to warn of.
    pub misses: Vec<Miss>,
    /// Every other collision, in which it warned as soon as it heard of the trains.
    pub warned_in_vain: Vec<Miss>,
    /// The encounters after a coupling that was keyed in wrongly. They count in none of the above.
    pub keying: Vec<KeyingScore>,
}

/// The encounters and shifts under one set of conditions.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Row {
    /// How well the yard was equipped.
    #[serde(flatten)]
    pub conditions: Conditions,
    /// The encounters that end in a collision unless someone is warned.
    pub collisions: usize,
    /// Those that yardwatch treated as coupling: a countdown, and contact under 4 km/h.
    pub couplings: usize,
    /// Collisions in which yardwatch warned as soon as it heard of the trains.
    pub warned_in_vain: usize,
    /// Collisions that no system could have prevented. They are not among `collisions`.
    pub beyond_help: usize,
    /// The encounters in which the trains could not have touched.
    pub harmless_passes: ByStart,
    /// How this engine did.
    pub yardwatch: Score,
    /// How the baseline from the literature did.
    pub published: Score,
    /// The least radius that is in time for every collision here, and what that alarm scores.
    pub radius_m: Metres,
    /// How an alarm with the radius `radius_m` did.
    pub radius: Score,
    /// The alerts of the ordinary shifts.
    pub shifts: ShiftScore,
    /// The warnings of those shifts, for each hour that a driver was on duty.
    pub sirens_per_driver_hour: f64,
    /// The shifts' warnings, by kind and cause.
    pub sirens: Sirens,
}

/// The two ways in which a warning system fails.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
pub struct Score {
    /// Collisions despite the warnings, or because of them.
    pub late: usize,
    /// Harmless passes with a warning of any kind to either driver.
    pub needless: ByStart,
}

/// A count, split by whether the trains' tracks were known at the start.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
pub struct ByStart {
    /// With trains that the engine had followed from before.
    pub known: usize,
    /// With trains that the engine had never heard of.
    pub cold: usize,
}

impl ByStart {
    fn of<'a>(outcomes: impl Iterator<Item = &'a Outcome>) -> Self {
        outcomes.fold(Self::default(), |Self { known, cold }, outcome| Self {
            known: known + usize::from(outcome.starts_known),
            cold: cold + usize::from(!outcome.starts_known),
        })
    }

    /// Both kinds of start together.
    pub fn all(self) -> usize {
        self.known + self.cold
    }
}

/// A collision, with what is needed to draw its encounter again.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Miss {
    /// The encounter's number in its campaign.
    pub encounter: u64,
    /// The name of its yard.
    pub yard: String,
    /// What was staged.
    pub situation: Situation,
    /// How well the yard was equipped.
    #[serde(flatten)]
    pub conditions: Conditions,
}

impl Miss {
    fn of(outcome: &Outcome) -> Self {
        Self {
            encounter: outcome.index,
            yard: outcome.yard.file().name.clone(),
            situation: outcome.situation,
            conditions: outcome.conditions,
        }
    }
}

impl fmt::Display for Miss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            encounter,
            yard,
            situation,
            conditions,
        } = self;
        write!(
            f,
            "encounter {encounter} on {yard}: {situation:?}, {conditions}"
        )
    }
}

impl Summary {
    /// Counts outcomes that were driven under the default [`Setup`].
    pub fn of(outcomes: &[Outcome], shifts: &[(Conditions, ShiftScore)]) -> Self {
        let shifts = shifts
            .iter()
            .map(|(under, score)| (*under, *score, Sirens::default()));
        Self::with(&Setup::default(), outcomes, &shifts.collect::<Vec<_>>())
    }

    /// With a row for each of the conditions of `setup`.
    pub fn with(
        setup: &Setup,
        outcomes: &[Outcome],
        shifts: &[(Conditions, ShiftScore, Sirens)],
    ) -> Self {
        let mut classes = BTreeMap::new();
        for outcome in outcomes {
            *classes.entry(outcome.class).or_default() += 1;
        }
        let ending_in = |verdict| {
            let ended = outcomes.iter().filter(|o| o.yardwatch == verdict);
            ended.map(Miss::of).collect()
        };
        let rows = setup
            .conditions()
            .into_iter()
            .map(|conditions| Row::of(conditions, outcomes, shifts));
        Self {
            encounters: outcomes.len(),
            classes,
            rows: rows.collect(),
            misses: ending_in(Verdict::Collided),
            warned_in_vain: ending_in(Verdict::WarnedInVain),
            keying: Vec::new(),
        }
    }
}

impl Row {
    fn of(
        conditions: Conditions,
        all: &[Outcome],
        shifts: &[(Conditions, ShiftScore, Sirens)],
    ) -> Self {
        let outcomes = || all.iter().filter(|o| o.conditions == conditions);
        let of_class = |class| outcomes().filter(move |outcome| outcome.class == class);
        let harmless = || of_class(Class::HarmlessPass);
        let ending_in = |verdict| outcomes().filter(|o| o.yardwatch == verdict).count();
        let score = |verdict: fn(&Outcome) -> Verdict| Score {
            late: outcomes()
                .filter(|o| verdict(o) == Verdict::Collided)
                .count(),
            needless: ByStart::of(harmless().filter(|o| verdict(o) != Verdict::Quiet)),
        };
        let needed = of_class(Class::Collision).map(|outcome| outcome.nearest_report);
        let radius_m = needed.fold(Metres::ZERO, Metres::max);
        let shifts = shifts.iter().filter(|(under, ..)| *under == conditions);
        let total: ShiftScore = shifts.clone().map(|(_, score, _)| *score).sum();
        Self {
            conditions,
            collisions: of_class(Class::Collision).count(),
            couplings: ending_in(Verdict::Coupled),
            warned_in_vain: ending_in(Verdict::WarnedInVain),
            beyond_help: outcomes().filter(|o| o.class.is_beyond_help()).count(),
            harmless_passes: ByStart::of(harmless()),
            yardwatch: score(|outcome| outcome.yardwatch),
            published: score(|outcome| outcome.published),
            radius_m,
            radius: Score {
                late: 0,
                needless: ByStart::of(harmless().filter(|o| o.nearest_report <= radius_m)),
            },
            shifts: total,
            sirens_per_driver_hour: total.per_driver_hour(total.warnings),
            sirens: shifts.map(|(.., sirens)| sirens).sum(),
        }
    }

    fn needless(&self, score: Score, part: fn(ByStart) -> usize) -> String {
        let share = part(score.needless) as f64 / part(self.harmless_passes).max(1) as f64;
        format!("{:.1}%", 100.0 * share)
    }
}

type Cell = fn(&Row) -> String;

const TABLE: [(&str, Cell); 20] = [
    ("Fixes", |row| row.conditions.fixes()),
    ("Switches", |row| row.conditions.switches().into()),
    ("Collision courses", |row| row.collisions.to_string()),
    ("  counted down as coupling", |row| {
        row.couplings.to_string()
    }),
    ("  late: yardwatch", |row| row.yardwatch.late.to_string()),
    ("  hit though warned at once", |row| {
        row.warned_in_vain.to_string()
    }),
    ("  late: published rules", |row| {
        row.published.late.to_string()
    }),
    ("  radius that is never late", |row| {
        format!("{:.0} m", row.radius_m.0)
    }),
    ("Collisions beyond help", |row| row.beyond_help.to_string()),
    ("Harmless passes", |row| {
        row.harmless_passes.all().to_string()
    }),
    ("  warned: yardwatch", |row| {
        row.needless(row.yardwatch, ByStart::all)
    }),
    ("    tracks known at the start", |row| {
        row.needless(row.yardwatch, |count| count.known)
    }),
    ("    from a cold start", |row| {
        row.needless(row.yardwatch, |count| count.cold)
    }),
    ("  warned: published rules", |row| {
        row.needless(row.published, ByStart::all)
    }),
    ("  warned: radius alarm", |row| {
        row.needless(row.radius, ByStart::all)
    }),
    ("Driver-hours of ordinary shift", |row| {
        format!("{:.0}", row.shifts.driver_minutes / 60.0)
    }),
    ("  alerts per driver in 10 min", |row| {
        format!("{:.2}", row.shifts.rate(row.shifts.alerts))
    }),
    ("  of them warnings", |row| {
        format!("{:.2}", row.shifts.rate(row.shifts.warnings))
    }),
    ("  chattering alerts", |row| row.shifts.chatter.to_string()),
    ("Sirens per driver-hour", |row| {
        format!("{:.2}", row.sirens_per_driver_hour)
    }),
];

impl Summary {
    fn write_line(
        &self,
        f: &mut fmt::Formatter<'_>,
        title: &str,
        cell: impl Fn(&Row) -> String,
    ) -> fmt::Result {
        write!(f, "{title:<31}")?;
        for row in &self.rows {
            write!(f, "{:>10}", cell(row))?;
        }
        writeln!(f)
    }

    /// A siren with two causes counts under both.
    fn write_sirens(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rate = |row: &Row, count| format!("{:.2}", row.shifts.per_driver_hour(count));
        let counts = self.rows.iter().flat_map(|row| row.sirens.counts());
        let kinds: BTreeSet<_> = counts.map(|count| count.kind).collect();
        if kinds.is_empty() {
            return Ok(());
        }
        for kind in kinds {
            let cell = |row: &Row| rate(row, row.sirens.of_kind(kind));
            self.write_line(f, &format!("  kind: {kind:?}"), cell)?;
        }
        for cause in Cause::ALL {
            let cell = |row: &Row| rate(row, row.sirens.with_cause(cause));
            self.write_line(f, &format!("  cause: {cause:?}"), cell)?;
        }
        self.write_line(f, "  cause: none", |row| {
            rate(row, row.sirens.without_cause())
        })
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{} encounters", self.encounters)?;
        for (class, count) in &self.classes {
            writeln!(f, "{count:>8}  {}", class.description())?;
        }
        writeln!(f)?;
        for (title, cell) in TABLE {
            self.write_line(f, title, cell)?;
        }
        self.write_sirens(f)?;
        if !self.keying.is_empty() {
            writeln!(f, "\nAfter a coupling or a drop, by what the crew keyed in")?;
        }
        for score in &self.keying {
            writeln!(f, "  {score}")?;
        }
        for miss in &self.misses {
            writeln!(f, "Late: {miss}")?;
        }
        for miss in &self.warned_in_vain {
            writeln!(f, "Hit though warned at once: {miss}")?;
        }
        Ok(())
    }
}
