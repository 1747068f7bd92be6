//! Several campaigns side by side, a line for each fault and risk.

use std::fmt;

use serde::Serialize;
use yardwatch_core::sim::Fault;
use yardwatch_core::sim::campaign::{Row, ShiftScore, Summary};

#[derive(Debug, Serialize)]
pub struct Comparison {
    pub runs: Vec<CampaignResult>,
}

/// One campaign, with its counts summed over all its conditions.
#[derive(Debug, Serialize)]
pub struct CampaignResult {
    fault: Option<Fault>,
    /// `None` for each yard's own.
    risk: Option<f64>,
    collisions: usize,
    late: usize,
    warned_in_vain: usize,
    beyond_help: usize,
    harmless_passes: usize,
    needless: usize,
    /// `None` if no shift was worked.
    sirens_per_driver_hour: Option<f64>,
    pub summary: Summary,
}

impl CampaignResult {
    pub fn new(fault: Option<Fault>, risk: Option<f64>, summary: Summary) -> Self {
        let sum = |count: fn(&Row) -> usize| summary.rows.iter().map(count).sum();
        let shifts: ShiftScore = summary.rows.iter().map(|row| row.shifts).sum();
        Self {
            fault,
            risk,
            collisions: sum(|row| row.collisions),
            late: sum(|row| row.yardwatch.late),
            warned_in_vain: sum(|row| row.warned_in_vain),
            beyond_help: sum(|row| row.beyond_help),
            harmless_passes: sum(|row| row.harmless_passes.all()),
            needless: sum(|row| row.yardwatch.needless.all()),
            sirens_per_driver_hour: (shifts.driver_minutes > 0.0)
                .then(|| shifts.per_driver_hour(shifts.warnings)),
            summary,
        }
    }

    fn fault(&self) -> &'static str {
        self.fault.map_or("none", Fault::name)
    }

    fn risk(&self) -> String {
        self.risk
            .map_or("yard's".into(), |risk| format!("{risk:e}"))
    }
}

type Cell = fn(&CampaignResult) -> String;

const TABLE: [(&str, Cell); 8] = [
    ("  Risk", CampaignResult::risk),
    ("Collision courses", |run| run.collisions.to_string()),
    ("Late", |run| run.late.to_string()),
    ("Warned at once", |run| run.warned_in_vain.to_string()),
    ("Beyond help", |run| run.beyond_help.to_string()),
    ("Harmless passes", |run| run.harmless_passes.to_string()),
    ("Needless", |run| run.needless.to_string()),
    ("Sirens an hour", |run| {
        let rate = run.sirens_per_driver_hour;
        rate.map_or("-".into(), |rate| format!("{rate:.2}"))
    }),
];

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "{:<15}  {}",
            "Fault",
            TABLE.map(|(title, _)| title).join("  ")
        )?;
        for run in &self.runs {
            let cells = TABLE.map(|(title, cell)| format!("{:>1$}", cell(run), title.len()));
            writeln!(f, "{:<15}  {}", run.fault(), cells.join("  "))?;
        }
        for run in &self.runs {
            for miss in &run.summary.misses {
                writeln!(
                    f,
                    "Late (fault {}, risk {}): {miss}",
                    run.fault(),
                    run.risk()
                )?;
            }
        }
        Ok(())
    }
}
