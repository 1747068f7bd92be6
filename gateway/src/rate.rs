//! A limit on how often each of many senders may do something.

use std::collections::HashMap;
use std::time::{Duration, Instant};

/// Senders past this many share one allowance, so that inventing names gains nothing.
const MAX_SENDERS: usize = 8192;
const SWEEP: Duration = Duration::from_secs(1);

/// A token bucket for each sender, kept as the instant when it will be full again.
#[derive(Debug)]
pub struct RateLimit {
    interval: Duration,
    burst: u32,
    buckets: HashMap<String, Bucket>,
    overflow: Bucket,
    swept: Instant,
}

#[derive(Debug, Clone, Copy)]
struct Bucket {
    full_at: Instant,
    refused: u64,
}

impl RateLimit {
    /// Allows `burst` at once, and then one in each `interval`.
    pub fn new(burst: u32, interval: Duration) -> Self {
        let now = Instant::now();
        let overflow = Bucket {
            full_at: now,
            refused: 0,
        };
        Self {
            interval,
            burst,
            buckets: HashMap::new(),
            overflow,
            swept: now,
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
        let (interval, depth) = (self.interval, self.interval * self.burst);
        let bucket = self.bucket(sender, now);
        let full_at = bucket.full_at.max(now) + interval;
        if full_at > now + depth {
            bucket.refused += 1;
            return None;
        }
        bucket.full_at = full_at;
        Some(std::mem::take(&mut bucket.refused))
    }

    /// Gives back what the last `admit` took.
    pub fn refund(&mut self, sender: &str) {
        if let Some(bucket) = self.buckets.get_mut(sender) {
            bucket.full_at = bucket
                .full_at
                .checked_sub(self.interval)
                .unwrap_or(bucket.full_at);
        }
    }

    fn bucket(&mut self, sender: &str, now: Instant) -> &mut Bucket {
        if self.buckets.len() >= MAX_SENDERS && now >= self.swept + SWEEP {
            // The minute's grace keeps the place of a sender that is steady but slow.
            self.buckets
                .retain(|_, bucket| bucket.full_at + 60 * SWEEP > now);
            self.swept = now;
        }
        let sender = &sender[..sender.floor_char_boundary(200)];
        if self.buckets.len() >= MAX_SENDERS && !self.buckets.contains_key(sender) {
            return &mut self.overflow;
        }
        self.buckets.entry(sender.into()).or_insert(Bucket {
            full_at: now,
            refused: 0,
        })
    }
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
    fn invented_names_share_one_allowance() {
        let (mut limit, now) = (RateLimit::per_second(1), Instant::now());
        limit.admit("known", now);
        let passed = (0..3 * MAX_SENDERS).filter_map(|name| limit.admit(&name.to_string(), now));
        assert_eq!(passed.count(), MAX_SENDERS - 1 + 10);
        assert_eq!(limit.admit("known", now), Some(0));
    }
}
