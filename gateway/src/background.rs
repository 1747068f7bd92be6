//! Threads for work that may take long, which give way to those that pass on fixes and alerts.

use std::sync::LazyLock;

use tokio::runtime::{Builder, Runtime};
use tokio::task::{JoinError, JoinSet};

/// Such a thread gets about a quarter of a core that another thread wants too.
const NICENESS: i32 = 5;

pub fn lower_priority_of_thread() {
    rustix::process::setpriority_process(Some(rustix::thread::gettid()), NICENESS).ok();
}

/// `work` may block, and so may what it spawns. It is cancelled if its caller is.
pub async fn run<T: Send + 'static>(
    work: impl Future<Output = T> + Send + 'static,
) -> Result<T, JoinError> {
    static RUNTIME: LazyLock<Runtime> = LazyLock::new(|| {
        let mut builder = Builder::new_multi_thread();
        builder
            .worker_threads(2)
            .thread_name("background")
            .on_thread_start(lower_priority_of_thread);
        builder
            .enable_all()
            .build()
            .expect("the system can start a thread")
    });
    let mut task = JoinSet::new();
    task.spawn_on(work, RUNTIME.handle());
    task.join_next().await.expect("a task has just been added")
}
