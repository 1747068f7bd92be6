//! A process of its own for reading what is uploaded. Its memory and its time are limited, and
//! however it ends, the gateway goes on.

mod jobs;

use std::io::{BufRead, Read};
use std::os::unix::process::CommandExt;
use std::process::Stdio;
use std::time::Duration;

use anyhow::{Context, Result};
use rustix::process::{Resource, Rlimit, setrlimit};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use tokio::io::AsyncWriteExt;
use tokio::sync::Mutex;
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::file;

pub use self::jobs::{Job, MAX_YARD_BYTES, UNDERLAY_FILE};
use crate::files::bundle::{Bundle, NamedFile};
use crate::{background, reason};

const MAX_MEMORY_BYTES: u64 = 768 << 20;
const PATIENCE: Duration = Duration::from_secs(300);

/// A line of JSON. The files follow it.
#[derive(Serialize, Deserialize)]
struct Request {
    job: Job,
    /// The name and size of each.
    files: Vec<(String, u64)>,
}

/// One runs at a time. The inner error is the sender's fault.
pub async fn run<T: DeserializeOwned>(job: Job, files: Bundle) -> Result<Result<T, TypedReason>> {
    static TURN: Mutex<()> = Mutex::const_new(());
    let _turn = TURN.lock().await;
    // This path still leads to the running program after an upgrade has replaced its file.
    let mut command = std::process::Command::new("/proc/self/exe");
    command
        .arg0("yardwatch")
        .arg("worker")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null());
    let mut child = tokio::process::Command::from(command)
        .kill_on_drop(true)
        .spawn()?;
    let mut input = child.stdin.take().context("the worker has no input")?;
    let sizes = files
        .0
        .iter()
        .map(|it| (it.name.clone(), it.bytes.len() as u64))
        .collect();
    let head = [
        serde_json::to_vec(&Request { job, files: sizes })?,
        b"\n".into(),
    ]
    .concat();
    let talk = async {
        for part in [head]
            .into_iter()
            .chain(files.0.into_iter().map(|it| it.bytes))
        {
            input.write_all(&part).await.ok();
        }
        child.wait_with_output().await
    };
    match tokio::time::timeout(PATIENCE, talk)
        .await
        .ok()
        .transpose()?
    {
        Some(output) if output.status.success() => Ok(serde_json::from_slice(&output.stdout)?),
        _ => Ok(Err(TypedReason::new(
            file::TOO_DEMANDING,
            &[
                ("memory", &(MAX_MEMORY_BYTES >> 20)),
                ("seconds", &PATIENCE.as_secs()),
            ],
        ))),
    }
}

/// The worker's side.
pub fn serve() -> Result<()> {
    for (resource, most) in [(Resource::Data, MAX_MEMORY_BYTES), (Resource::Core, 0)] {
        // It fails only if the limit is lower already.
        setrlimit(
            resource,
            Rlimit {
                current: Some(most),
                maximum: Some(most),
            },
        )
        .ok();
    }
    background::lower_priority_of_thread();
    // On a box that runs out of memory all the same, the kernel is to end this and not the gateway.
    std::fs::write("/proc/self/oom_score_adj", "1000").ok();
    let (mut input, mut head, mut bundle) =
        (std::io::stdin().lock(), Vec::new(), Bundle::default());
    input.read_until(b'\n', &mut head)?;
    let Request { job, files } = serde_json::from_slice(&head)?;
    for (name, size) in files {
        let mut bytes = vec![0; size.try_into()?];
        input.read_exact(&mut bytes)?;
        bundle.0.push(NamedFile { name, bytes });
    }
    let outcome = job.run(bundle).map_err(|error| reason::of(&error));
    Ok(serde_json::to_writer(
        std::io::BufWriter::new(std::io::stdout().lock()),
        &outcome,
    )?)
}
