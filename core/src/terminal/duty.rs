//! The driver's signing on and off.

use super::{Command, Terminal};
use crate::protocol::{Duty, ToGateway};
use crate::units::Timestamp;

impl Terminal {
    /// Says who drives from now on. An empty name signs the driver off. It never affects an alert.
    pub fn sign_on(&mut self, name: &str, now: Timestamp) {
        let duty = Duty::new(name, now);
        if duty.driver.as_deref() != self.driver() {
            if self.duties.len() >= Duty::MAX_KEPT {
                self.duties.remove(0);
            }
            self.duties.push(duty);
            self.stored = None;
            self.send_duties();
        }
    }

    /// The driver who is signed on.
    pub fn driver(&self) -> Option<&str> {
        self.duties.last()?.driver.as_deref()
    }

    /// Those who have signed on at this tablet lately, the latest first.
    pub fn recent_drivers(&self) -> Vec<&str> {
        let mut names = Vec::new();
        for name in self
            .duties
            .iter()
            .rev()
            .filter_map(|it| it.driver.as_deref())
        {
            if !names.contains(&name) {
                names.push(name);
            }
        }
        names
    }

    pub(super) fn send_duties(&mut self) {
        if !self.duties.is_empty() && !self.gateway.is_onlooker {
            self.commands
                .push(Command::Send(ToGateway::Duties(self.duties.clone())));
        }
    }
}
