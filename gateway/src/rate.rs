//! A limit on how often each of many senders may do something.
//!
//! `governor` decides for one sender. The table of senders is ours, because its keyed limiter has no
//! bound on the number of keys, counts no refusals and gives no refunds.

use std::collections::HashMap;
use std::num::NonZeroU32;
use std::time::{Duration, Instant};

use governor::clock::FakeRelativeClock;
use governor::middleware::NoOpMiddleware;
use governor::nanos::Nanos;
use governor::state::{InMemoryState, NotKeyed};
use governor::{Quota, RateLimiter};

/// Senders past this many share one allowance, so that inventing names gains nothing.
const MAX_SENDERS: usize = 8192;
const SWEEP_INTERVAL: Duration = Duration::from_secs(1);
/// Keeps the entry of a sender that is steady but slow.
const KEEP_IDLE: Duration = Duration::from_secs(60);

#[derive(Debug)]
pub struct RateLimit {
    quota: Quota,
    /// `None` is the key of the shared allowance.
    allowances: HashMap<Option<String>, Allowance>,
    swept: Instant,
}

#[derive(Debug)]
struct Allowance {
    /// Its clock is advanced by hand, since callers give the time.
    limiter: RateLimiter<NotKeyed, InMemoryState, FakeRelativeClock, NoOpMiddleware<Nanos>>,
    last_seen: Instant,
    refused: u64,
}

impl RateLimit {
    /// Allows `burst` at once, and then one in each `interval`.
    pub fn new(burst: u32, interval: Duration) -> Self {
        let quota = Quota::with_period(interval).unwrap_or(Quota::per_second(NonZeroU32::MAX));
        Self {
            quota: quota.allow_burst(NonZeroU32::new(burst).unwrap_or(NonZeroU32::MIN)),
            allowances: HashMap::new(),
            swept: Instant::now(),
        }
    }

    /// Allows `rate` a second, and ten seconds' worth at once.
    pub fn per_second(rate: u32) -> Self {
        Self::new(
            rate.saturating_mul(10),
            Duration::from_secs(1) / rate.max(1),
        )
    }

    /// `None` if refused; otherwise how many were refused since the last that passed.
    pub fn admit(&mut self, sender: &str, now: Instant) -> Option<u64> {
        let allowance = self.allowance(sender, now);
        let elapsed = now.saturating_duration_since(allowance.last_seen);
        allowance.last_seen += elapsed;
        allowance.limiter.clock().advance(elapsed);
        if allowance.limiter.check().is_err() {
            allowance.refused += 1;
            return None;
        }
        Some(std::mem::take(&mut allowance.refused))
    }

    /// Gives back what the last `admit` took, as waiting for one interval would.
    pub fn refund(&mut self, sender: &str) {
        if let Some(allowance) = self.allowances.get(&key(sender)) {
            let clock = allowance.limiter.clock();
            clock.advance(self.quota.replenish_interval());
        }
    }

    fn allowance(&mut self, sender: &str, now: Instant) -> &mut Allowance {
        if self.allowances.len() >= MAX_SENDERS && now >= self.swept + SWEEP_INTERVAL {
            let keep = self.quota.burst_size_replenished_in() + KEEP_IDLE;
            self.allowances
                .retain(|_, allowance| allowance.last_seen + keep > now);
            self.swept = now;
        }
        let mut key = key(sender);
        if self.allowances.len() >= MAX_SENDERS && !self.allowances.contains_key(&key) {
            key = None;
        }
        self.allowances.entry(key).or_insert_with(|| Allowance {
            limiter: RateLimiter::direct_with_clock(self.quota, FakeRelativeClock::default()),
            last_seen: now,
            refused: 0,
        })
    }
}

fn key(sender: &str) -> Option<String> {
    Some(sender[..sender.floor_char_boundary(200)].into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flood_uses_up_only_its_own_allowance() {
        let (mut limit, now) = (RateLimit::per_second(10), Instant::now());
        assert_eq!(
            (0..500).filter_map(|_| limit.admit("flood", now)).count(),
            100
        );
        assert_eq!(limit.admit("quiet", now), Some(0));
        assert_eq!(
            limit.admit("flood", now + Duration::from_millis(100)),
            Some(400)
        );
    }

    #[test]
    fn a_refund_gives_back_one_and_never_raises_the_burst() {
        let (mut limit, now) = (RateLimit::new(5, Duration::from_secs(12)), Instant::now());
        let passed = |limit: &mut RateLimit| (0..20).filter_map(|_| limit.admit("a", now)).count();
        for _ in 0..10 {
            limit.admit("a", now).unwrap();
            limit.refund("a");
        }
        assert_eq!(passed(&mut limit), 5);
        limit.refund("a");
        assert_eq!(passed(&mut limit), 1);
    }

    #[test]
    fn invented_names_share_one_allowance() {
        let (mut limit, now) = (RateLimit::per_second(1), Instant::now());
        limit.admit("known", now);
        let passed = (0..3 * MAX_SENDERS).filter_map(|name| limit.admit(&name.to_string(), now));
        assert_eq!(passed.count(), MAX_SENDERS - 1 + 10);
        assert_eq!(limit.admit("known", now), Some(0));
    }
}
