use std::process::{Child, Command};

/// A child that does not outlive its test.
pub struct Process(pub Child);

impl Process {
    pub fn signal(&self, name: &str) {
        let kill = format!("kill -{name} {}", self.0.id());
        assert!(
            Command::new("sh")
                .args(["-c", &kill])
                .status()
                .unwrap()
                .success()
        );
        // On a busy machine its threads run on for some milliseconds, and may answer a client.
        while name == "STOP" && self.has_running_thread() {
            std::thread::yield_now();
        }
    }

    fn has_running_thread(&self) -> bool {
        let threads = std::fs::read_dir(format!("/proc/{}/task", self.0.id()));
        threads.into_iter().flatten().flatten().any(|thread| {
            let status = std::fs::read_to_string(thread.path().join("status"));
            status.is_ok_and(|it| !it.contains("(stopped)") && !it.contains("(zombie)"))
        })
    }

    /// Makes every write to a file fail, as on a full disk, or lets them work again.
    pub fn set_disk_full(&self, is_full: bool) {
        let limit = if is_full {
            "--fsize=0:"
        } else {
            "--fsize=unlimited:"
        };
        let mut prlimit = Command::new("prlimit");
        prlimit.args(["--pid", &self.0.id().to_string(), limit]);
        assert!(prlimit.status().unwrap().success());
    }

    pub fn kill(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.kill();
    }
}

/// A figure from the kernel's account of a process's memory, such as `VmRSS`.
pub fn megabytes(pid: u32, field: &str) -> f64 {
    let status = std::fs::read_to_string(format!("/proc/{pid}/status")).unwrap();
    let line = status.lines().find(|line| line.starts_with(field)).unwrap();
    let kibibytes: f64 = line.split_whitespace().nth(1).unwrap().parse().unwrap();
    kibibytes * 1024.0 / 1e6
}
