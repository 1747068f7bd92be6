//! A gateway's part in a cluster. NATS keeps the log and decides who holds the lease, so there is no
//! consensus here: each gateway reads the log in order, and judges the trains by itself all the time.

mod checkpoint;
mod member;
mod relay;

use tokio::sync::mpsc;
use tokio::task::JoinSet;

use self::member::Member;
use crate::hub::Membership;
use crate::replication::Log;
use crate::tls::Certificates;
use crate::works::Works;

/// Of gossip, and of each kind of order.
const QUEUE: usize = 8192;

/// `address` is where browsers reach this gateway. What it gives is for the engine's task.
pub fn start(
    log: &Log,
    works: &Works,
    certificates: Option<Certificates>,
    address: String,
    services: &mut JoinSet<()>,
) -> Membership {
    let (gossip, to_say) = mpsc::channel(QUEUE);
    let [(unlogged, to_log), (orders, to_submit)] = [(); 2].map(|()| mpsc::channel(QUEUE));
    services.spawn(Member::new(log.clone(), works.clone(), certificates).run());
    services.spawn(relay::speak(log.clone(), works.clone(), to_say));
    services.spawn(relay::listen(log.clone(), works.clone()));
    services.spawn(relay::answer_plan_requests(log.clone(), works.clone()));
    services.spawn(relay::log_later(log.clone(), works.hub.clone(), to_log));
    services.spawn(relay::submit(works.clone(), to_submit));
    Membership::new(
        address,
        log.standing().subscribe(),
        gossip,
        [unlogged, orders],
    )
}
