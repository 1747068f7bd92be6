//! Two boxes with embedded brokers, and the package's configuration of keepalived between them.

use std::os::unix::fs::MetadataExt;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use tokio::time::{sleep, timeout};

use crate::support::isolation::is_isolated;
use crate::support::{Gateway, Host, Launch, Mqtt, Nats, PASSWORD, Process, soon, until};

const CONFIG: &str = include_str!("../../../packaging/cluster/keepalived.conf");
const SHARED: &str = "10.20.0.10:1883";

fn start_keepalived(host: &Host, gateway: &Gateway) -> Process {
    // In a user's namespace root owns no program, and keepalived would refuse to run its check.
    let config = match std::fs::metadata("/usr/bin/curl").unwrap().uid() {
        0 => CONFIG.into(),
        _ => CONFIG.replace("enable_script_security", ""),
    };
    let path = |name: &str| gateway.launch.path(name);
    std::fs::write(path("keepalived.conf"), config).unwrap();
    let mut command = Command::new("env");
    command
        .env("PATH", std::env::var("PATH").unwrap() + ":/usr/sbin")
        .args(host.wrapper());
    // Its children must end with it.
    command.args(["unshare", "--pid", "--kill-child", "--mount-proc"]);
    command.args([
        "keepalived",
        "--dont-fork",
        "--vrrp",
        "--no-syslog",
        "--log-console",
    ]);
    for (flag, name) in [
        ("--use-file", "keepalived.conf"),
        ("--pid", "main.pid"),
        ("--vrrp_pid", "vrrp.pid"),
    ] {
        command.arg(flag).arg(path(name));
    }
    Process(command.stdin(Stdio::null()).spawn().unwrap())
}

/// As a device does that tries again until it is let in.
async fn connect(password: &str) -> Mqtt {
    let attempts = async {
        loop {
            let attempt = Mqtt::connect(Mqtt::options(SHARED.parse().unwrap(), "fleet", password));
            match timeout(Duration::from_millis(500), attempt).await {
                Ok(Ok(fleet)) => break fleet,
                _ => sleep(Duration::from_millis(100)).await,
            }
        }
    };
    let mut fleet = soon("a broker at the shared address", attempts).await;
    assert!(fleet.subscribe("yardwatch/loco/+/alert").await);
    fleet
}

async fn is_warned(password: &str, line: usize) {
    connect(password).await.provoke_warning(line).await;
}

#[tokio::test]
async fn devices_are_warned_at_the_shared_address_whichever_gateway_works() {
    if !is_isolated() {
        return;
    }
    Host::make_network();
    let _nats = Nats::start(
        &[],
        "listen: 10.20.0.254:4222\njetstream { store_dir: data }",
    );
    let hosts = [Host::new(1).await, Host::new(2).await];
    let join = async |launch: Launch, host: &Host| {
        let launch = launch.config("cluster.servers = ['nats://10.20.0.254:4222']");
        let mut gateway = launch.inside(host.wrapper()).on_default_ports().start();
        gateway.http.set_ip([127, 0, 0, 1].into());
        until("its health", async || {
            let reply = host.ask(&mut gateway.stranger(), "/healthz", None).await;
            reply.is_some_and(|it| it.status == 200)
        })
        .await;
        gateway
    };
    let launch = Launch::new();
    assert!(
        launch
            .command(&["access", "add-account", "sam"], PASSWORD)
            .status
            .success()
    );
    let first = join(launch, &hosts[0]).await;
    let password = first.device("fleet", &["loco/+"]);
    let mut second = join(Launch::new().without_yard(), &hosts[1]).await;

    // The first has the address, because it is alone at first.
    let _at_first = start_keepalived(&hosts[0], &first);
    is_warned(&password, 0).await;
    let _at_second = start_keepalived(&hosts[1], &second);
    let is_warned_after = async |fault: &str, line: usize| {
        let began = Instant::now();
        is_warned(&password, line).await;
        println!(
            "{fault}: a device that reconnects at once is warned after {:.1?}",
            began.elapsed()
        );
    };
    let settling = Duration::from_secs(4);
    sleep(settling).await;
    first.process.signal("STOP");
    is_warned_after("Frozen", 1).await;

    first.process.signal("CONT");
    sleep(settling).await;
    hosts[1].set_cut_off(true);
    is_warned_after("Cut off", 2).await;

    // Both then have the address, and the box with the higher address of its own keeps it.
    hosts[1].set_cut_off(false);
    sleep(settling).await;
    second.process.kill();
    is_warned_after("Killed", 3).await;
}
