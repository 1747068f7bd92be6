//! The engine that a starting gateway goes on with.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use yardwatch_core::engine::{Action, Engine, Event};
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::alarm;
use yardwatch_core::units::{Seconds, Timestamp};
use yardwatch_core::yard::{Yard, YardFile};

use super::entry::Entry;
use super::last_good::LastGood;
use super::queue::Queue;
use super::{History, Span};
use crate::command::subject::ACTION;
use crate::command::{Command, YardCommand};
use crate::disk::damage;
use crate::reason;

/// A journal that ends before this was written by a box that did not yet know the time.
const YEAR_2026: Timestamp = Timestamp::from_millis(1_767_225_600_000);

/// The author of a version of the yard that was not in the journal, and was put back in it.
pub const REPAIR: &str = "recovery";

/// The engine as the last run left it, by the journal or by the last good copy, if there was a run.
/// `damage` is what has been found wrong with the journal so far.
pub fn last_run(data: &Path, history: &History, mut damage: Option<TypedReason>) -> Option<Engine> {
    let copy = LastGood::new(data);
    let good = copy
        .read()
        .inspect_err(|_| drop(copy.remove_yards(None)))
        .ok();
    let last = history.last_time().ok().flatten();
    if good
        .as_ref()
        .map_or(copy.exists() && last.is_none(), |(_, end)| {
            last < Some(*end)
        })
    {
        damage.get_or_insert(alarm::JOURNAL_BEHIND.into());
    }
    let moment = last.map(|last| history.moment(last)).transpose();
    let engine = moment.unwrap_or_else(|error| {
        damage.get_or_insert(reason::because(alarm::STATE_UNREADABLE, &error));
        None
    });
    let Some(damage) = damage else {
        return engine.map(|it| it.engine);
    };
    let (engine, outcome) = match good {
        Some((engine, _)) => {
            let outcome = TypedReason::new(alarm::STATE_FROM_COPY, &[("time", &engine.now())]);
            (Some(engine), outcome)
        }
        None => (
            engine
                .map(|it| it.engine)
                .or_else(|| from_orders(history, last).ok()),
            alarm::STATE_MAY_BE_LOST.into(),
        ),
    };
    damage::report(data, "journal", &outcome.with_details([damage]));
    engine.map(|mut engine| {
        engine.tick(last.unwrap_or_default());
        engine
    })
}

/// The engine at `now`, and why `file` is not live if it should be. Changes that the passing of time
/// caused are waiting in its outputs.
///
/// The journal's time never goes back, so a clock that had leapt by years would spoil every later
/// entry. Past `longest_stop`, the engine carries on from where it was, and the clock's alarm sounds.
pub fn engine(
    (history, last_run): (&History, Option<Engine>),
    queue: &Queue,
    file: Option<Result<Arc<Yard>>>,
    now: Timestamp,
    longest_stop: Seconds,
) -> Result<(Engine, Option<TypedReason>)> {
    let changes = history.yard_versions().unwrap_or_default();
    let last = last_run.as_ref().map(Engine::now);
    let (file, mut fault) = match file.transpose() {
        Err(error) if last_run.iter().all(|it| it.yard().file().is_blank()) => return Err(error),
        Err(error) => (None, Some(reason::because(alarm::YARD_NOT_LIVE, &error))),
        Ok(file) => (file, None),
    };
    let mut author = changes
        .first()
        .map_or(last.map(|_| REPAIR.into()), |change| change.author.clone());
    let mut engine = match (last_run, &file) {
        (Some(engine), _) => engine,
        (None, Some(file)) => Engine::new(file.clone()),
        (None, None) => Engine::new(Arc::new(Yard::new(YardFile::blank())?)),
    };
    match last.filter(|last| *last > YEAR_2026 && now - *last > longest_stop) {
        Some(last) => tracing::error!(
            "the system clock says {now}, but the journal ends at {last}, so time goes on from \
             there. Set the clock, or raise longest_stop_days if it is right, and start again"
        ),
        None => engine.tick(now),
    }
    // Yards are compared by content, since another release may give the same one another version.
    let last_file = changes.iter().find(|change| change.author.is_none());
    let last_file = last_file.and_then(|change| history.yard(&change.version).ok());
    // With the journal gone, nothing shows that the file is newer than the yard that was live.
    let is_newer = |file: &Yard| match &last_file {
        Some(last) => last.file() != file.file(),
        None => !changes.is_empty() || last.is_none() || engine.yard().file() == file.file(),
    };
    match file {
        Some(file) if is_newer(&file) => match move_to(&mut engine, &file, queue) {
            Ok(()) => author = None,
            Err(cause) => fault = Some(reason::because(alarm::YARD_NOT_LIVE, &cause)),
        },
        Some(file) if engine.yard().file() != file.file() => {
            tracing::warn!(
                "the yard file is unchanged, so the yard from the control room stays live"
            );
            if last_file.is_none() {
                queue.push(Entry::Command(
                    engine.now(),
                    Command::Yard(YardCommand::new(file, None)).into(),
                    None,
                    None,
                ));
            }
        }
        _ => {}
    }
    let command = YardCommand::new(engine.yard().clone(), None);
    if changes
        .first()
        .is_none_or(|live| (&live.version, &live.author) != (&command.version, &author))
    {
        let command = Command::Yard(command);
        queue.push(Entry::Command(engine.now(), command.into(), author, None));
    }
    Ok((engine, fault))
}

/// With no snapshot the trains are forgotten. What supervisors laid on the track is not.
fn from_orders(history: &History, last: Option<Timestamp>) -> Result<Engine> {
    let live = history
        .yard_versions()?
        .into_iter()
        .next()
        .context("the journal has no yard")?;
    let (mut engine, last) = (
        Engine::new(history.yard(&live.version)?),
        last.unwrap_or(live.since),
    );
    for record in history
        .records(ACTION, Span::ALL, usize::MAX)?
        .into_iter()
        .rev()
    {
        if let action @ (Action::CloseTrack { .. }
        | Action::ReopenTrack { .. }
        | Action::LimitSpeed { .. }
        | Action::SetRail { .. }
        | Action::SetShadow { .. }
        | Action::PlaceTorpedo { .. }
        | Action::RemoveTorpedo { .. }
        | Action::Torpedo { .. }
        | Action::SetLiningLimit { .. }) = record.body
        {
            // One that is refused was about another yard.
            engine.handle(Event::Action(action), last).ok();
        }
    }
    engine.tick(last);
    Ok(engine)
}

/// The gateway must start, so a restriction on track that `yard` lacks is lifted, on the record.
fn move_to(engine: &mut Engine, yard: &Arc<Yard>, queue: &Queue) -> Result<()> {
    let (old, now) = (engine.yard().clone(), engine.now());
    if is_another_works(&old, yard) {
        *engine = Engine::new(yard.clone());
        engine.tick(now);
        return Ok(());
    }
    // A train is found again by its fixes, and every driver is told of it until then.
    let lost = engine.cars_without_track(yard);
    ensure!(
        lost.is_empty(),
        TypedReason::new(alarm::NO_TRACK_FOR, &[("cars", &lost.join(", "))])
    );
    for action in engine.restrictions_to_lift(yard) {
        tracing::warn!(?action, "the yard file no longer has this zone");
        queue.push(Entry::Command(
            now,
            Command::Action(action.clone()).into(),
            None,
            None,
        ));
        engine.handle(Event::Action(action), now)?;
    }
    Ok(engine.change_yard(yard.clone())?)
}

/// Nothing carries over to a yard of another name that lies somewhere else.
fn is_another_works(old: &Yard, new: &Yard) -> bool {
    let mut places = old.file().zones.iter().flat_map(|zone| &zone.shape);
    let bounds = new.bounds();
    old.file().name != new.file().name
        && !places.any(|place| bounds.contains_inclusive(new.projection().to_point(*place)))
}
