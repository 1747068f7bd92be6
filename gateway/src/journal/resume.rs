//! The engine that a starting gateway goes on with.

use std::sync::Arc;

use anyhow::{Result, ensure};
use yardwatch_core::engine::{Action, Engine, Event};
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::alarm;
use yardwatch_core::units::{Seconds, Timestamp};
use yardwatch_core::yard::{Yard, YardFile};

use super::entry::Entry;
use super::queue::Queue;
use super::{History, Span};
use crate::command::subject::ACTION;
use crate::command::{Command, YardCommand};
use crate::reason;

/// A journal that ends before this was written by a box that did not yet know the time.
const YEAR_2026: Timestamp = Timestamp::from_millis(1_767_225_600_000);

/// The engine at `now`, and why `file` is not live if it should be. Changes that the passing of time
/// caused are waiting in its outputs.
///
/// The journal's time never goes back, so a clock that had leapt by years would spoil every later
/// entry. Past `longest_stop`, the engine carries on from where it was, and the clock's alarm sounds.
pub fn engine(
    history: &History,
    queue: &Queue,
    file: Option<Arc<Yard>>,
    now: Timestamp,
    longest_stop: Seconds,
) -> Result<(Engine, Option<TypedReason>)> {
    let changes = history.yard_versions()?;
    let last = history.last_time()?;
    let mut engine = match (last, &file) {
        (Some(last), _) => as_it_was(history, last)?,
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
    let mut fault = None;
    let mut author = changes.first().and_then(|change| change.author.clone());
    match file {
        Some(file) if last_file.is_none_or(|last| last.file() != file.file()) => {
            match move_to(&mut engine, &file, queue) {
                Ok(()) => author = None,
                Err(cause) => fault = Some(reason::because(alarm::YARD_NOT_LIVE, &cause)),
            }
        }
        Some(file) if engine.yard().file() != file.file() => tracing::warn!(
            "the yard file is unchanged, so the yard from the control room stays live"
        ),
        _ => {}
    }
    let command = YardCommand::new(engine.yard().clone(), None);
    if changes
        .first()
        .is_none_or(|live| (&live.version, &live.author) != (&command.version, &author))
    {
        let command = Command::Yard(command);
        queue.push(Entry::Command(engine.now(), command.into(), author));
    }
    Ok((engine, fault))
}

/// If the last snapshot cannot be read, as after an upgrade that changed its form, the trains are
/// forgotten. What supervisors laid on the track is not.
fn as_it_was(history: &History, last: Timestamp) -> Result<Engine> {
    let error = match history.moment(last) {
        Ok(moment) => return Ok(moment.engine),
        Err(error) => error,
    };
    tracing::error!("the trains are not known until they report again: {error:#}");
    let mut engine = Engine::new(history.yard(&history.mark_before(last)?.yard_version)?);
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
