//! The whole state of the works, as the leader writes it to the log for a gateway that joins or has gone astray.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::SystemTime;

use anyhow::Result;
use serde::{Deserialize, Serialize};
use yardwatch_core::engine::{Engine, Snapshot};
use yardwatch_core::protocol::Duty;
use yardwatch_core::train::LocoId;
use yardwatch_core::yard::{Yard, YardFile};

use crate::access::{OpenLogin, Register};
use crate::command::{StopHistories, StoredPlan, yard_version};
use crate::hub::WorksState;
use crate::replication::AdmittedOrders;
use crate::tls::{Authority, Certificates};
use crate::works::Works;

#[derive(Serialize, Deserialize)]
pub(super) struct Checkpoint {
    /// It holds every entry of the log up to this one.
    pub after: u64,
    /// The time of that entry.
    pub until: Option<SystemTime>,
    /// It is a gateway's own data, which takes the place of whatever the cluster had.
    pub is_founding: bool,
    pub plan: Option<Box<StoredPlan>>,
    /// A second copy of one of these may yet follow.
    orders: AdmittedOrders,
    yard: YardFile,
    engine: Snapshot,
    stops: StopHistories,
    duties: BTreeMap<LocoId, Duty>,
    pub access: Register,
    logins: BTreeMap<String, OpenLogin>,
    pub ticket_key: String,
    authority: Option<Authority>,
}

impl Checkpoint {
    pub async fn of(
        works: &Works,
        certificates: Option<&Certificates>,
        (after, until): (u64, Option<SystemTime>),
        plan: Option<Box<StoredPlan>>,
    ) -> Result<Self> {
        let access = works.logged_access().await;
        let WorksState {
            engine,
            stops,
            duties,
            orders,
            ..
        } = works.hub.run(|live| live.works_state()).await?;
        Ok(Self {
            after,
            until,
            is_founding: false,
            plan,
            orders,
            yard: engine.yard().file().clone(),
            engine: engine.snapshot(),
            stops,
            duties,
            access,
            logins: works.authenticator.logins.all(),
            ticket_key: works.authenticator.tickets.key().clone(),
            authority: certificates.and_then(Certificates::site_authority),
        })
    }

    /// With the file's list of who is let in, of which a first start has logged nothing yet.
    pub fn founding(self, works: &Works) -> Self {
        Self {
            is_founding: true,
            access: Register::clone(&works.authenticator.store.current()),
            ..self
        }
    }

    /// Whether it has a yard, and whether it has a supervisor.
    pub fn contents(&self) -> [bool; 2] {
        [!self.yard.is_blank(), self.access.has_supervisor()]
    }

    /// Gateways hear the same things at slightly different times, which can leave a car on another track.
    pub async fn agrees_with(&self, works: &Works) -> Result<bool> {
        let own = works.hub.run(|live| live.engine().clone()).await?;
        if *own.yard().file() != self.yard || works.logged_access().await != self.access {
            return Ok(false);
        }
        let summary = |engine: &Engine| {
            let (conditions, cars) = (
                engine.conditions(),
                engine.register().torpedoes().into_iter(),
            );
            let cars = Vec::from_iter(cars.map(|it| {
                (
                    it.id,
                    it.zone.filter(|_| it.loco.is_none()),
                    it.loco,
                    it.load,
                    it.out_of_service,
                )
            }));
            let sites = Vec::from_iter(
                conditions
                    .sites
                    .iter()
                    .map(|it| (it.id.clone(), it.granted.is_some())),
            );
            (
                conditions.restrictions.clone(),
                conditions.is_shadow,
                sites,
                cars,
            )
        };
        Ok(summary(&own) == summary(&self.engine(own.yard().clone())?))
    }

    fn engine(&self, yard: Arc<Yard>) -> Result<Engine> {
        let mut engine = Engine::new(yard);
        engine.restore(self.engine.clone())?;
        Ok(engine)
    }

    /// The plan is left to the caller, since the log may have a later one.
    pub async fn adopt(mut self, works: &Works, certificates: Option<Certificates>) -> Result<()> {
        works.adopt_access(std::mem::take(&mut self.access)).await?;
        let authenticator = works.authenticator.clone();
        let state = tokio::task::spawn_blocking(move || {
            let yard = Arc::new(Yard::new(self.yard.clone())?);
            let (yard_version, engine) = (yard_version(&yard), self.engine(yard)?);
            authenticator.logins.replace(self.logins);
            authenticator.tickets.set_key(self.ticket_key);
            certificates
                .zip(self.authority)
                .map(|(own, theirs)| own.adopt(theirs))
                .transpose()?;
            anyhow::Ok(WorksState {
                engine,
                yard_version,
                stops: self.stops,
                duties: self.duties,
                orders: self.orders,
            })
        });
        let state = state.await??;
        Ok(works.hub.run(|live| live.adopt(state)).await?)
    }
}
