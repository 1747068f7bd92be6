//! The demo's shift: planned and released as a supervisor would, and worked by simulated drivers.

use anyhow::Result;
use yardwatch_core::plan::Problem;
use yardwatch_core::plan::api::{Command, OrderTexts};
use yardwatch_core::sim::planned::Crew;
use yardwatch_core::sim::{Equipment, World};
use yardwatch_core::units::Metres;

use super::Desk;
use crate::files::orders;
use crate::hub::wall_clock;

const ORDERS: &str = include_str!("../../../examples/steelworks/shift.toml");

/// Puts the locomotives into `world` and starts to plan. Call the result before each step, and
/// their drivers follow the cards.
pub fn staff_demo(
    world: &mut World,
    desk: &Desk,
    accuracy: Metres,
) -> Result<impl FnMut(&mut World) + use<>> {
    let (yard, planner) = (world.yard().clone(), desk.clone());
    let problem = Problem::new(yard.clone(), &orders::parse(ORDERS)?)?;
    let mut crews = Crew::muster(world, &problem, Equipment::ordinary(accuracy));
    let locos: Vec<_> = problem.starts().map(|(loco, _)| loco.clone()).collect();
    std::thread::spawn(move || {
        let texts = OrderTexts {
            orders: ORDERS.into(),
            ..OrderTexts::default()
        };
        let drafted = planner.draft(yard, texts);
        if let Err(error) = drafted.and_then(|()| planner.command(&Command::Release, wall_clock()))
        {
            tracing::error!("the demo's shift could not be planned: {error:#}");
        }
    });
    let desk = desk.clone();
    Ok(move |world: &mut World| {
        for (crew, loco) in crews.iter_mut().zip(&locos) {
            crew.work(world, desk.card(loco).as_ref());
        }
    })
}
