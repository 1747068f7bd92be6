//! Tests that need networks or disks of their own.

use std::process::Command;

/// Whether this is the copy of the test that runs in namespaces of its own. If not, that copy has passed.
pub fn is_isolated() -> bool {
    if std::env::var_os("YARDWATCH_ISOLATED").is_some() {
        run("ip link set lo up");
        return true;
    }
    let name = std::thread::current().name().unwrap().to_owned();
    let mut copy = Command::new("unshare");
    copy.args(["--net", "--mount"])
        .args((!rustix::process::geteuid().is_root()).then_some("--map-root-user"));
    copy.arg(std::env::current_exe().unwrap())
        .args([&name, "--exact", "--nocapture"]);
    let output = copy.env("YARDWATCH_ISOLATED", "1").output().unwrap();
    let said = String::from_utf8_lossy(&output.stdout) + String::from_utf8_lossy(&output.stderr);
    println!("{said}");
    assert!(output.status.success() && said.contains("1 passed"));
    false
}

/// Runs a line of shell, with root's programs on its path.
#[track_caller]
pub fn run(line: &str) {
    let status = Command::new("sh")
        .args(["-ec", &format!("PATH=$PATH:/usr/sbin:/sbin; {line}")])
        .status();
    assert!(status.unwrap().success(), "{line}");
}
