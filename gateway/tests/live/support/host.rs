//! Boxes for a test that [is isolated](super::isolation::is_isolated).

use std::os::fd::AsFd;
use std::process::Command;

use rustix::thread::{LinkNameSpaceType, move_into_link_name_space};
use serde_json::Value;
use tokio::net::TcpSocket;

use super::isolation::run;
use super::{Http, Process, Reply, until};

/// A network namespace, on the plant's network as 10.20.0.`number`.
pub struct Host {
    pub number: usize,
    holder: Process,
}

impl Host {
    /// The plant's network, on which the test itself is 10.20.0.254.
    pub fn make_network() {
        run(
            "ip link add plant type bridge; ip address add 10.20.0.254/24 dev plant; ip link set plant up",
        );
    }

    /// The box's own link stays up, as when a switch fails further away.
    pub fn set_cut_off(&self, is_cut_off: bool) {
        let master = if is_cut_off {
            "nomaster"
        } else {
            "master plant"
        };
        run(&format!("ip link set box{} {master}", self.number));
    }

    pub async fn new(number: usize) -> Self {
        let holder = Process(
            Command::new("unshare")
                .args(["--net", "sleep", "86400"])
                .spawn()
                .unwrap(),
        );
        let (id, namespace) = (holder.0.id(), |id: &str| {
            std::fs::read_link(format!("/proc/{id}/ns/net")).ok()
        });
        until("a namespace", async || {
            namespace(&id.to_string()) != namespace("self")
        })
        .await;
        run(&format!(
            "ip link add box{number} type veth peer name eth0 netns {id}; ip link set box{number} master plant up
            nsenter -t {id} -n sh -ec 'ip link set lo up; ip link set eth0 up; ip address add 10.20.0.{number}/24 dev eth0'"
        ));
        Self { number, holder }
    }

    pub fn wrapper(&self) -> Vec<String> {
        ["nsenter", "-n", "-t", &self.holder.0.id().to_string()]
            .map(String::from)
            .into()
    }

    /// As from a browser on the box itself, which reaches it even while it is cut off.
    pub async fn ask(&self, http: &mut Http, path: &str, body: Option<Value>) -> Option<Reply> {
        let namespace =
            std::fs::File::open(format!("/proc/{}/ns/net", self.holder.0.id())).unwrap();
        let socket = std::thread::spawn(move || {
            move_into_link_name_space(namespace.as_fd(), Some(LinkNameSpaceType::Network)).unwrap();
            TcpSocket::new_v4().unwrap()
        });
        let stream = socket.join().unwrap().connect(http.address).await.ok()?;
        let (method, body) = body.map_or(("GET", String::new()), |it| ("POST", it.to_string()));
        http.exchange(stream, method, path, body).await
    }
}
