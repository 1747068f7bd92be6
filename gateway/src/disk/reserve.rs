//! A file that holds room on the disk, and gives it up to orders and revocations when the disk is full.

use std::fs::File;
use std::path::Path;

use rustix::fs::{FallocateFlags, fallocate, statvfs};
use rustix::io::Errno;

const FILE_NAME: &str = "reserve";
const MOST_BYTES: u64 = 32 << 20;
/// Enough for one order, with the pages and folders that it touches.
const MARGIN_BYTES: u64 = 128 << 10;

/// The size of the disk.
pub fn capacity(data: &Path) -> Option<u64> {
    let disk = statvfs(data).ok().filter(|it| it.f_blocks > 0)?;
    Some(disk.f_blocks.saturating_mul(disk.f_frsize))
}

fn available(data: &Path) -> u64 {
    statvfs(data).map_or(u64::MAX, |it| it.f_bavail.saturating_mul(it.f_frsize))
}

/// Gives up as much as is needed for a write of `bytes`.
pub fn release(data: &Path, bytes: usize) {
    let shortfall = (bytes as u64 + MARGIN_BYTES).saturating_sub(available(data));
    if shortfall > 0
        && let Ok(file) = File::options().write(true).open(data.join(FILE_NAME))
        && let Ok(held) = file.metadata()
    {
        file.set_len(held.len().saturating_sub(shortfall)).ok();
    }
}

/// Takes back what was given up. False if the disk is too full for that.
pub fn refill(data: &Path) -> bool {
    let (path, wanted) = (
        data.join(FILE_NAME),
        MOST_BYTES.min(capacity(data).unwrap_or(0) / 16),
    );
    let missing = wanted.saturating_sub(path.metadata().map_or(0, |it| it.len()));
    if missing == 0 {
        return true;
    }
    let take = |file: File| fallocate(file, FallocateFlags::empty(), 0, wanted);
    // A file system that cannot hold room does without a reserve.
    available(data) >= missing + 2 * MARGIN_BYTES
        && File::options()
            .create(true)
            .append(true)
            .open(path)
            .map(take)
            .ok()
            != Some(Err(Errno::NOSPC))
}
