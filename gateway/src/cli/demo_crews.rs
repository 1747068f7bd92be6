//! The demo's shift: planned and released as a supervisor would, and worked by simulated drivers.

use std::sync::Arc;

use anyhow::Result;
use yardwatch_core::plan::Problem;
use yardwatch_core::plan::api::{Command, OrderTexts};
use yardwatch_core::sim::planned::Crew;
use yardwatch_core::sim::{Equipment, World};
use yardwatch_core::units::Metres;
use yardwatch_core::yard::Yard;

use crate::files::orders;
use crate::works::Works;

const ORDERS: &str = include_str!("../../../examples/steelworks/shift.toml");

/// Puts the locomotives into `world` and starts to plan. Call the result before each step, and
/// their drivers follow the cards.
pub fn staff_demo(
    world: &mut World,
    works: &Works,
    accuracy: Metres,
) -> Result<impl FnMut(&mut World) + use<>> {
    let yard = world.yard().clone();
    let problem = Problem::new(yard.clone(), &orders::parse(ORDERS)?)?;
    let mut crews = Crew::muster(world, &problem, Equipment::ordinary(accuracy));
    let locos: Vec<_> = problem.starts().map(|(loco, _)| loco.clone()).collect();
    let (drafter, dispatcher) = (works.clone(), works.dispatcher.clone());
    tokio::spawn(async move {
        if let Err(error) = release(&drafter, yard).await {
            tracing::error!("the demo's shift could not be planned: {error:#}");
        }
    });
    Ok(move |world: &mut World| {
        for (crew, loco) in crews.iter_mut().zip(&locos) {
            crew.work(world, dispatcher.card(loco).as_ref());
        }
    })
}

async fn release(works: &Works, yard: Arc<Yard>) -> Result<()> {
    let texts = OrderTexts {
        orders: ORDERS.into(),
        ..OrderTexts::default()
    };
    works.with_dispatcher(|it| it.draft(yard, texts)).await?;
    Ok(works.request_plan(Command::Release, "demo".into()).await?)
}
