//! The demo's shift: planned and released as a supervisor would, and worked by simulated drivers.

use anyhow::Result;
use yardwatch_core::plan::api::{Command, OrderTexts};
use yardwatch_core::plan::{Observed, Problem};
use yardwatch_core::sim::planned::{Crew, Plants};
use yardwatch_core::sim::{Equipment, World};
use yardwatch_core::units::Metres;

use crate::files::orders;
use crate::planning::enter_torpedoes;
use crate::works::Works;

const ORDERS: &str = include_str!("../../../examples/steelworks/shift.toml");
const AUTHOR: &str = "demo";

/// Puts the locomotives and the torpedoes into `world` and starts to plan. Call the result before
/// each step: the drivers then follow their cards, and the plants report.
pub async fn staff_demo(
    world: &mut World,
    works: &Works,
    accuracy: Metres,
) -> Result<impl FnMut(&mut World) + use<>> {
    let (yard, orders) = (world.yard().clone(), orders::parse(ORDERS)?);
    let problem = Problem::new(yard.clone(), &orders)?;
    for command in enter_torpedoes(&yard, &problem.torpedoes(), &Observed::default()) {
        works.execute(command, Some(AUTHOR.into())).await?;
    }
    let mut crews = Crew::muster(world, &problem, Equipment::ordinary(accuracy));
    let mut plants = Plants::new(&orders, 0);
    let locos: Vec<_> = problem.starts().map(|(loco, _)| loco.clone()).collect();
    let (drafter, dispatcher) = (works.clone(), works.dispatcher.clone());
    tokio::spawn(async move {
        if let Err(error) = release(&drafter).await {
            tracing::error!("the demo's shift could not be planned: {error:#}");
        }
    });
    Ok(move |world: &mut World| {
        for (crew, loco) in crews.iter_mut().zip(&locos) {
            crew.work(world, dispatcher.card(loco).as_ref());
        }
        plants.work(world, &dispatcher.plants());
    })
}

async fn release(works: &Works) -> Result<()> {
    let texts = OrderTexts {
        orders: ORDERS.into(),
        ..OrderTexts::default()
    };
    works.draft(texts).await?;
    Ok(works.request_plan(Command::Release, AUTHOR.into()).await?)
}
