//! Three boxes in network namespaces, each with a NATS server and two with a gateway. Again and again the
//! leader's box is killed, frozen or cut off, while orders are given at both gateways.
//!
//! `YARDWATCH_FAILOVERS` and `YARDWATCH_FAILOVER_SEED` choose a longer or another run.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};
use serde_json::{Value, json};
use tokio::time::{sleep, timeout};

use crate::support::isolation::is_isolated;
use crate::support::{
    Gateway, Host, Http, Launch, Mosquitto, Mqtt, Nats, PASSWORD, Process, Reply, until,
};

const NATS_CONFIG: &str = include_str!("../../../packaging/cluster/nats-server.conf");
const BROKER: &str = "10.20.0.254:1883";

#[derive(Debug, Clone, Copy)]
enum Fault {
    Kill,
    Freeze,
    Cut,
}

struct Member {
    host: Host,
    nats: RefCell<Nats>,
    gateway: RefCell<Option<Gateway>>,
    sam: Http,
}

impl Member {
    async fn ask(&self, path: &str, body: Option<Value>) -> Option<Reply> {
        self.host.ask(&mut self.sam.clone(), path, body).await
    }

    async fn has(&self, what: &str) -> bool {
        let reply = timeout(Duration::from_millis(500), self.ask("/api/cluster", None))
            .await
            .ok()
            .flatten();
        reply.is_some_and(|it| it.status == 200 && it.ok()["gateways"][0][what] == true)
    }

    fn set_fault(&self, fault: Fault, begins: bool) {
        let (mut nats, mut gateway) = (self.nats.borrow_mut(), self.gateway.borrow_mut());
        let processes = [&mut nats.process, &mut gateway.as_mut().unwrap().process];
        match (fault, begins) {
            (Fault::Kill, true) => processes.into_iter().for_each(Process::kill),
            (Fault::Kill, false) => {
                nats.start_again();
                *gateway = gateway.take().map(Gateway::restart);
            }
            (Fault::Freeze, _) => processes
                .iter()
                .for_each(|it| it.signal(if begins { "STOP" } else { "CONT" })),
            (Fault::Cut, _) => self.host.set_cut_off(begins),
        }
    }
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |it| it.parse().unwrap())
}

fn report(what: &str, mut times: Vec<Duration>) {
    times.sort();
    println!(
        "{what}: median {:.3?}, worst {:.3?}",
        times[times.len() / 2],
        times[times.len() - 1]
    );
}

#[tokio::test]
async fn warnings_go_on_and_no_order_is_lost_or_doubled_while_the_leader_fails() {
    if !is_isolated() {
        return;
    }
    let (rounds, seed) = (
        setting("YARDWATCH_FAILOVERS", 3) as usize,
        setting("YARDWATCH_FAILOVER_SEED", 1),
    );
    Host::make_network();
    let _mosquitto = Mosquitto::with("allow_anonymous true\nlistener 1883 10.20.0.254").await;
    let mut servers = Vec::new();
    for number in 1..=3 {
        let host = Host::new(number).await;
        let config = NATS_CONFIG
            .replace("box-1", &format!("box-{number}"))
            .replace("/var/lib/nats", "data");
        servers.push((Nats::start(&host.wrapper(), &config), host));
    }
    let (_witness, mut members) = (servers.pop(), Vec::new());
    for (nats, host) in servers {
        let urls = [1, 2, 3].map(|it| format!("nats://yardwatch:change-me@10.20.0.{it}:4222"));
        let config = format!(
            "[cluster]\nservers = {urls:?}\naddress = 'https://10.20.0.{}:8443'",
            host.number
        );
        let mut launch = Launch::new()
            .lines(rounds + 8)
            .config(&config)
            .broker(format!("mqtt://{BROKER}"))
            .inside(host.wrapper());
        match host.number {
            1 => assert!(
                launch
                    .command(&["access", "add-account", "sam"], PASSWORD)
                    .status
                    .success()
            ),
            _ => launch = launch.without_yard(),
        }
        let gateway = launch.start();
        members.push(Member {
            host,
            nats: nats.into(),
            sam: gateway.sam(),
            gateway: Some(gateway).into(),
        });
        until("the cluster", async || {
            members[members.len() - 1].has("has_quorum").await
        })
        .await;
    }

    // By torpedo: whether its order was confirmed, or refused. Any other may or may not have been taken.
    let (answers, count, confirmed) = (
        RefCell::new(BTreeMap::new()),
        Cell::new(0),
        [(); 2].map(|()| Cell::new(Instant::now())),
    );
    let give_orders = async |index: usize| loop {
        let (number, given) = (count.replace(count.get() + 1), Instant::now());
        let order = json!({"action": "limit_speed", "zone": "line-0", "speed_kmh": 1.0 + f64::from(number) / 1000.0});
        let parking = json!({"action": "place_torpedo", "torpedo": format!("T{number}"), "zone": format!("line-{}", 1 + number % 7), "offset_m": 20 + number / 7 * 3 % 3900, "length_m": 1});
        // The register holds fewer cars than a long run has orders.
        let order = if number < 1500 { parking } else { order };
        match members[index]
            .ask("/api/actions", Some(order.clone()))
            .await
        {
            Some(reply) if reply.status == 204 => {
                answers.borrow_mut().insert(order.to_string(), true);
                confirmed[index].set(given);
            }
            // A freeze in the middle of a write makes the disk seem slow. The order must be in force all the same.
            Some(reply) if reply.status == 507 => {
                _ = answers.borrow_mut().insert(order.to_string(), true)
            }
            Some(reply) if reply.body.contains("was not taken") => {
                _ = answers.borrow_mut().insert(order.to_string(), false)
            }
            Some(reply) => assert_eq!(reply.status, 503, "{reply:?}"),
            None => {}
        }
        sleep(Duration::from_millis(500)).await;
    };
    let watch_leaders = async {
        loop {
            assert_ne!(
                tokio::join!(members[0].has("is_leader"), members[1].has("is_leader")),
                (true, true)
            );
            sleep(Duration::from_millis(200)).await;
        }
    };
    let fail_over = async {
        let mut fleet = Mqtt::connect(Mqtt::options(BROKER.parse().unwrap(), "fleet", ""))
            .await
            .unwrap();
        assert!(fleet.subscribe("yardwatch/loco/+/alert").await);
        let mut random = TestRng::from_seed(RngAlgorithm::ChaCha, &seed.to_le_bytes().repeat(4));
        let mut times = [(); 4].map(|()| Vec::new());
        for round in 0..rounds {
            let mut leader = 0;
            until("a leader and a standby", async || {
                leader = usize::from(members[1].has("is_leader").await);
                let standby = &members[1 - leader];
                members[leader].has("is_leader").await
                    && standby.has("has_quorum").await
                    && standby.has("has_broker").await
            })
            .await;
            // A NATS server that has come back must have caught up before it can count toward a quorum.
            sleep(Duration::from_millis(3000 + random.next_u64() % 2000)).await;
            let fault = [Fault::Kill, Fault::Freeze, Fault::Cut][(round + seed as usize) % 3];
            members[leader].set_fault(fault, true);
            let (began, standby) = (Instant::now(), 1 - leader);
            fleet.provoke_warning(8 + round).await;
            times[0].push(began.elapsed());
            let orders = async {
                until("an order", async || confirmed[standby].get() > began).await;
                began.elapsed()
            };
            let lease = async {
                until("a new leader", async || {
                    members[standby].has("is_leader").await
                })
                .await;
                began.elapsed()
            };
            let (orders, lease) = tokio::join!(orders, lease);
            println!(
                "{fault:?} of box {}: orders after {orders:.1?}, a leader after {lease:.1?}",
                leader + 1
            );
            sleep(Duration::from_millis(random.next_u64() % 3000)).await;
            members[leader].set_fault(fault, false);
            let ended = Instant::now();
            until("its return", async || confirmed[leader].get() > ended).await;
            (1..)
                .zip([orders, lease, ended.elapsed()])
                .for_each(|(index, time): (usize, _)| times[index].push(time));
        }
        ["Alerts", "Orders", "A leader", "The box's return"]
            .into_iter()
            .zip(times)
            .for_each(|(what, times)| report(what, times));
    };
    tokio::select! {
        () = fail_over => {}
        () = give_orders(0) => {}
        () = give_orders(1) => {}
        () = watch_leaders => {}
    }

    let answers = answers.into_inner();
    println!(
        "{} orders, of which {} were confirmed and {} refused",
        count.get(),
        answers.values().filter(|it| **it).count(),
        answers.values().filter(|it| !**it).count()
    );
    for member in &members {
        let mut fault = String::new();
        let is_whole = async {
            loop {
                fault = first_fault(member, &answers).await.unwrap_or_default();
                if fault.is_empty() {
                    break;
                }
                sleep(Duration::from_millis(500)).await;
            }
        };
        timeout(Duration::from_secs(30), is_whole).await.ok();
        assert_eq!(fault, "", "box {}", member.host.number);
    }
}

/// Each confirmed order must be in force and in the history once, and each refused one in neither.
async fn first_fault(member: &Member, answers: &BTreeMap<String, bool>) -> Option<String> {
    let (register, mut history, mut to) = (
        member.ask("/api/torpedoes", None).await.unwrap().ok(),
        Vec::new(),
        i64::MAX,
    );
    while let Value::Array(page) = member
        .ask(&format!("/api/journal/records/action?to={to}"), None)
        .await
        .unwrap()
        .ok()
        && let Some(oldest) = page.last().map(|it| it["time"].as_i64().unwrap())
    {
        // The next page begins with all the records of that instant.
        let is_last = page.len() < 200;
        history.extend(
            page.into_iter()
                .filter(|it| is_last || it["time"] != oldest)
                .map(|mut it| it["body"].take()),
        );
        to = if is_last { 0 } else { oldest + 1 };
    }
    answers.iter().find_map(|(order, is_confirmed)| {
        let order: Value = serde_json::from_str(order).unwrap();
        let recorded = history
            .iter()
            .filter(|it| {
                (&it["torpedo"], &it["speed_kmh"]) == (&order["torpedo"], &order["speed_kmh"])
            })
            .count();
        let is_parked = register
            .as_array()
            .unwrap()
            .iter()
            .any(|it| it["id"] == order["torpedo"]);
        let is_right = recorded == usize::from(*is_confirmed)
            && (is_parked == *is_confirmed || order["torpedo"].is_null());
        (!is_right).then(|| {
            format!(
                "{order}: confirmed {is_confirmed}, recorded {recorded} times, parked {is_parked}"
            )
        })
    })
}
