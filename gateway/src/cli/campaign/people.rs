//! `campaign --people`: approaches to a person, runaways, and shifts with people, tags and drivers who coast.

use std::io::Write;
use std::process::ExitCode;

use anyhow::Result;
use rayon::prelude::*;
use serde::Serialize;
use yardwatch_core::sim::campaign::{
    ApproachOutcome, Campaign, Extras, GroundShift, RollOutcome, Roller, Setup, Stance,
};
use yardwatch_core::units::{Seconds, Speed};

const ON_WALKWAYS: usize = 4;
/// There is one runaway of each kind for so many approaches.
const APPROACHES_PER_ROLL: u64 = 20;
const MOST_NAMED: usize = 20;

#[derive(Serialize)]
struct Summary {
    approaches: Vec<Row>,
    without_people: GroundShift,
    with_people: GroundShift,
    with_tags: GroundShift,
    runaways: Vec<RollRow>,
}

#[derive(Serialize)]
struct RollRow {
    roller: Roller,
    count: usize,
    missed: usize,
    /// Taken for a runaway while it still stood.
    false_alarms: usize,
    /// The median and the largest, when it was found.
    speed_kmh: [f64; 2],
    run_m: [f64; 2],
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
    let shifts = |people, has_tags| {
        let all = campaign
            .yards
            .par_iter()
            .flat_map(|yard| setup.conditions().into_par_iter().map(move |it| (yard, it)));
        all.filter_map(|(yard, it)| {
            GroundShift::of(
                yard,
                (it, setup),
                Extras { people, has_tags },
                shift,
                campaign.seed,
            )
            .ok()
        })
        .sum()
    };
    let summary = Summary {
        approaches: Stance::ALL.map(|stance| row(stance, &outcomes)).into(),
        without_people: shifts(0, false),
        with_people: shifts(ON_WALKWAYS, false),
        with_tags: shifts(0, true),
        runaways: [Roller::Train, Roller::TaggedCar]
            .map(|it| roll_row(campaign, setup, it, count / APPROACHES_PER_ROLL))
            .into(),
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

fn roll_row(campaign: &Campaign, setup: &Setup, roller: Roller, count: u64) -> RollRow {
    let rolls: Vec<_> = (0..count)
        .into_par_iter()
        .filter_map(|index| campaign.roll(index, roller, setup))
        .collect();
    let (found, standing): (Vec<RollOutcome>, Vec<_>) = rolls
        .iter()
        .flatten()
        .partition(|it| it.speed > Speed::ZERO);
    let spread = |figure: fn(&RollOutcome) -> f64| {
        let mut figures = Vec::from_iter(found.iter().map(figure));
        figures.sort_by(f64::total_cmp);
        [figures.get(figures.len() / 2), figures.last()].map(|it| it.copied().unwrap_or_default())
    };
    RollRow {
        roller,
        count: rolls.len(),
        missed: rolls.len() - found.len() - standing.len(),
        false_alarms: standing.len(),
        speed_kmh: spread(|it| it.speed.kmh()),
        run_m: spread(|it| it.run.0),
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
        ("nobody on the walkways", summary.without_people),
        ("four people there", summary.with_people),
        ("a tagged car in each train", summary.with_tags),
    ] {
        writeln!(
            out,
            "With {name}, in {:.0} driver-hours: {} sirens in cabs, {} of them about a person; {} on phones; {} false alerts of a runaway, and {} of a wrong consist",
            shift.driver_hours,
            shift.sirens,
            shift.about_people,
            shift.for_people,
            shift.runaways,
            shift.wrong_consists
        )?;
    }
    for row in &summary.runaways {
        let name = match row.roller {
            Roller::Train => "trains in neutral",
            Roller::TaggedCar => "tagged cars",
        };
        let ([speed, top_speed], [run, longest_run]) = (row.speed_kmh, row.run_m);
        writeln!(
            out,
            "Of {} {name} that rolled away, {} were missed and {} alarmed at a stand. The rest were found at {speed:.1} km/h after {run:.0} m, and at worst at {top_speed:.1} km/h and {longest_run:.0} m",
            row.count, row.missed, row.false_alarms
        )?;
    }
    Ok(())
}
