//! The summary of a log's sirens, for a person.

use std::io::{Result, Write};

use yardwatch_core::alert::Language::English;
use yardwatch_core::report::{Equipment, Rate, SirenSummary, Tally};
use yardwatch_core::yard::Yard;

const MAX_PLACES: usize = 10;
const METHOD: &str = "\
The low figure counts the sirens whose only causes the equipment removes, and the high one all
that it has a part in. A siren whose danger was real would still sound.";

pub fn print(summary: &SirenSummary, yard: &Yard, out: &mut impl Write) -> Result<()> {
    let (total, hours) = (summary.total, summary.driver_hours);
    writeln!(
        out,
        "Sirens: {} in {hours:.2} driver-hours, or {} per driver-hour",
        total.sirens,
        hourly(total)
    )?;
    if total.sirens == 0 {
        return Ok(());
    }
    let place = |id: &String| {
        let zone = yard.zone_id(id).ok();
        let name = zone.and_then(|zone| yard.file().zones[zone.index()].name.as_ref());
        name.map_or(id.clone(), |name| format!("{name} ({id})"))
    };
    let places = &summary.by_place[..summary.by_place.len().min(MAX_PLACES)];
    table(out, "By kind", &summary.by_kind, |kind| {
        English.title(*kind).into()
    })?;
    table(
        out,
        "By cause (a siren may have several)",
        &summary.by_cause,
        |cause| cause.title(English).into(),
    )?;
    table(out, "By place", places, place)?;

    writeln!(out, "\nWhat equipment would save")?;
    for saving in &summary.savings {
        let (title, low, high) = (saving.equipment.title(English), saving.low, saving.high);
        let sirens = range(low.sirens.to_string(), high.sirens.to_string());
        let rates = range(hourly(low), hourly(high));
        writeln!(
            out,
            "  {title}: {sirens} sirens, or {rates} per driver-hour"
        )?;
        match saving.equipment {
            Equipment::BetterFixes => list(out, "Places", &saving.places, place)?,
            Equipment::SwitchReports => list(out, "Switches", &saving.switches, String::clone)?,
            Equipment::Both => {}
        }
    }
    writeln!(out, "\n{METHOD}")
}

fn table<Name>(
    out: &mut impl Write,
    title: &str,
    tallies: &[Tally<Name>],
    name: impl Fn(&Name) -> String,
) -> Result<()> {
    writeln!(out, "\n{title:<44} sirens  per driver-hour")?;
    for Tally { name: of, rate } in tallies {
        writeln!(
            out,
            "  {:<42} {:>6} {:>16}",
            name(of),
            rate.sirens,
            hourly(*rate)
        )?;
    }
    Ok(())
}

fn list(
    out: &mut impl Write,
    title: &str,
    tallies: &[Tally<String>],
    name: impl Fn(&String) -> String,
) -> Result<()> {
    let each = |tally: &Tally<String>| format!("{}: {}", name(&tally.name), tally.rate.sirens);
    let all: Vec<_> = tallies.iter().map(each).collect();
    if all.is_empty() {
        return Ok(());
    }
    writeln!(out, "    {title} that cost most: {}", all.join("; "))
}

fn range(low: String, high: String) -> String {
    if low == high {
        low
    } else {
        format!("{low} to {high}")
    }
}

fn hourly(rate: Rate) -> String {
    rate.per_driver_hour
        .map_or("-".into(), |rate| format!("{rate:.1}"))
}
