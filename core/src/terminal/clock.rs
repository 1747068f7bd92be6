//! The gateway's time, as a browser can best tell it.

use crate::units::{Seconds, Timestamp};

/// The wall clock gaining this much on the steady one means that the device slept.
const SLEEP: Seconds = Seconds(1.0);
/// The most that a device's clock is taken to gain on the gateway's, in seconds per second.
const DRIFT: f64 = 1e-3;
/// A clock that is ahead by less than this waits for the gateway's, rather than step back.
const WAIT: Seconds = Seconds(1.0);

/// A device's two clocks, read together.
#[derive(Debug, Clone, Copy)]
pub struct ClockReading {
    /// It never steps, but may stop while the device sleeps.
    pub steady: Seconds,
    /// It runs through sleep, but anyone may set it.
    pub wall: Timestamp,
}

/// Follows the times that the gateway stamps on its messages, and runs on without them.
///
/// No message arrives before it is sent, so the one that was least delayed sets the time.
#[derive(Debug, Clone)]
pub struct Clock {
    /// The gateway's time when the steady clock read zero.
    origin: Timestamp,
    last: ClockReading,
    /// By the steady clock, up to when drift has been allowed for.
    corrected: Seconds,
    latest: Timestamp,
}

impl Clock {
    /// `skew` is what [`Clock::skew`] last gave on this device, or zero.
    pub fn new(reading: ClockReading, skew: Seconds) -> Self {
        Self {
            origin: reading.wall + skew - reading.steady,
            last: reading,
            corrected: reading.steady,
            latest: reading.wall + skew,
        }
    }

    /// It goes back only after [`Clock::restart`].
    pub fn now(&mut self, reading: ClockReading) -> Timestamp {
        // A wall clock set forward passes for sleep. That ages every position, which is safe.
        let slept = (reading.wall - self.last.wall) - (reading.steady - self.last.steady);
        if slept > SLEEP {
            self.origin = self.origin + slept;
        }
        self.last = reading;
        self.latest = self.latest.max(self.origin + reading.steady);
        self.latest
    }

    /// Takes the first stamp of a new connection, which may come from a clock that was set anew.
    pub fn restart(&mut self, stamp: Timestamp, reading: ClockReading) {
        if self.now(reading) - stamp > WAIT {
            self.latest = stamp;
        }
        self.origin = stamp - reading.steady;
        self.corrected = reading.steady;
    }

    /// Takes the time on a message from the gateway, which arrived at `reading`.
    pub fn observe(&mut self, stamp: Timestamp, reading: ClockReading) {
        let elapsed = reading.steady - self.corrected;
        // A timestamp counts whole milliseconds, so less would be rounded away.
        if elapsed * DRIFT >= Seconds(0.001) {
            self.origin = self.origin - elapsed * DRIFT;
            self.corrected = reading.steady;
        }
        self.keep_up(stamp, reading);
    }

    /// Takes the stamp on a peer's beacon. With no gateway, all keep up with the fastest of them,
    /// and so never drift apart.
    pub fn keep_up(&mut self, stamp: Timestamp, reading: ClockReading) {
        self.now(reading);
        self.origin = self.origin.max(stamp - reading.steady);
    }

    /// How far the gateway is ahead of the device's wall clock. Keep it for a start with no gateway.
    pub fn skew(&self) -> Seconds {
        (self.origin + self.last.steady) - self.last.wall
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(seconds: f64) -> Timestamp {
        Timestamp::default() + Seconds(seconds)
    }

    fn read(steady: f64, wall: f64) -> ClockReading {
        ClockReading {
            steady: Seconds(steady),
            wall: at(wall),
        }
    }

    /// The gateway is at 1000 s, and the tablet's wall clock at 5000 s.
    fn connected() -> Clock {
        let mut clock = Clock::new(read(0.0, 5000.0), Seconds::ZERO);
        clock.restart(at(1000.0), read(0.0, 5000.0));
        clock
    }

    #[test]
    fn a_late_message_does_not_hold_the_time_back() {
        let mut clock = connected();
        clock.observe(at(1001.0), read(10.0, 5010.0));
        assert!(clock.now(read(10.0, 5010.0)) > at(1009.9));
    }

    #[test]
    fn sleep_counts_and_a_wall_clock_set_back_does_not() {
        let mut clock = connected();
        assert_eq!(clock.now(read(1.0, 5061.0)), at(1061.0));
        assert_eq!(clock.now(read(2.0, 17.0)), at(1062.0));
    }

    #[test]
    fn a_fast_device_stays_with_the_gateway_for_a_shift() {
        let mut clock = connected();
        let mut now = at(0.0);
        for beat in 1..=8 * 3600 * 4 {
            let elapsed = f64::from(beat) / 4.0;
            let reading = read(elapsed * 1.0002, 5000.0 + elapsed * 1.0002);
            clock.observe(at(1000.0 + elapsed), reading);
            assert!(clock.now(reading) > now);
            now = clock.now(reading);
        }
        assert!((now - at(1000.0 + 8.0 * 3600.0)).abs() < Seconds(0.01));
    }

    #[test]
    fn a_start_with_no_gateway_keeps_its_time() {
        let mut restarted = Clock::new(read(0.0, 5100.0), connected().skew());
        assert_eq!(restarted.now(read(1.0, 5101.0)), at(1101.0));
    }
}
