//! `campaign --people`: approaches to a person, and shifts with people and with drivers who coast.

use std::io::Write;
use std::process::ExitCode;

use anyhow::Result;
use rayon::prelude::*;
use serde::Serialize;
use yardwatch_core::sim::campaign::{ApproachOutcome, Campaign, GroundShift, Setup, Stance};
use yardwatch_core::units::Seconds;

const ON_WALKWAYS: usize = 4;
const MOST_NAMED: usize = 20;

#[derive(Serialize)]
struct Summary {
    approaches: Vec<Row>,
    without_people: GroundShift,
    with_people: GroundShift,
}

#[derive(Serialize)]
struct Row {
    stance: Stance,
    count: usize,
    late: usize,
    least_warning_s: f64,
    driver_late: usize,
    with_siren: usize,
    /// The numbers of the first late ones.
    first_late: Vec<u64>,
}

/// Fails if anyone was warned late.
pub fn run(
    campaign: &Campaign,
    setup: &Setup,
    count: u64,
    shift: Seconds,
    json: bool,
) -> Result<ExitCode> {
    let outcome = |index| Some(campaign.approach(index, setup)?.outcome(index));
    let outcomes: Vec<_> = (0..count).into_par_iter().filter_map(outcome).collect();
    let shifts = |people| {
        let all = campaign
            .yards
            .par_iter()
            .flat_map(|yard| setup.conditions().into_par_iter().map(move |it| (yard, it)));
        all.filter_map(|(yard, it)| {
            GroundShift::of(yard, (it, setup), people, shift, campaign.seed).ok()
        })
        .sum()
    };
    let summary = Summary {
        approaches: Stance::ALL.map(|stance| row(stance, &outcomes)).into(),
        without_people: shifts(0),
        with_people: shifts(ON_WALKWAYS),
    };
    let mut out = std::io::stdout().lock();
    match json {
        true => writeln!(out, "{}", serde_json::to_string(&summary)?)?,
        false => print(&summary, &mut out)?,
    }
    Ok(ExitCode::from(u8::from(
        outcomes.iter().any(ApproachOutcome::is_late),
    )))
}

fn row(stance: Stance, outcomes: &[ApproachOutcome]) -> Row {
    let own = || outcomes.iter().filter(move |it| it.stance == stance);
    let late = || own().filter(|it| it.is_late());
    Row {
        stance,
        count: own().count(),
        late: late().count(),
        least_warning_s: own().map(|it| it.warned_s).min().unwrap_or_default().0,
        driver_late: own()
            .filter(|it| stance != Stance::Clear && !it.could_stop)
            .count(),
        with_siren: own().filter(|it| it.had_siren).count(),
        first_late: late().map(|it| it.index).take(MOST_NAMED).collect(),
    }
}

fn print(summary: &Summary, out: &mut impl Write) -> Result<()> {
    writeln!(
        out,
        "The person  Approaches  Late  Least warning  Driver late  With a siren"
    )?;
    for Row {
        stance,
        count,
        late,
        least_warning_s,
        driver_late,
        with_siren,
        ..
    } in &summary.approaches
    {
        let stance = format!("{stance:?}");
        writeln!(
            out,
            "{stance:<10}  {count:>10}  {late:>4}  {least_warning_s:>11.1} s  {driver_late:>11}  {with_siren:>12}"
        )?;
    }
    for (name, shift) in [
        ("nobody", summary.without_people),
        ("four people", summary.with_people),
    ] {
        writeln!(
            out,
            "With {name} on the walkways, in {:.0} driver-hours: {} sirens in cabs, {} of them about a person; {} on phones; {} false runaway alerts",
            shift.driver_hours, shift.sirens, shift.about_people, shift.for_people, shift.runaways
        )?;
    }
    Ok(())
}
