//! Stopping guidance on a terminal. It is shown and sounded only where no alert is.

use super::Terminal;
use crate::locate::Motion;
use crate::stop::guide::Guide;
use crate::stop::tune::Tuning;
use crate::units::Timestamp;

impl Terminal {
    /// The stopping guide, for reading its advice and giving it the camera's ranges.
    pub fn guide(&mut self) -> &mut Guide {
        &mut self.guide
    }

    pub(super) fn handle_motion(
        &mut self,
        motion: &Motion,
        tuning: Option<Tuning>,
        now: Timestamp,
    ) {
        self.guide.tuning = tuning;
        if let Some(local) = &self.local {
            self.guide
                .handle_cab(local.engine.yard(), &motion.into(), now);
        }
    }

    /// Call it every [`Terminal::STEP`].
    pub fn step_guide(&mut self, now: Timestamp) {
        if let Some(local) = &self.local {
            let situation = local.engine.stop_situation(&self.loco);
            self.guide
                .step(local.engine.yard(), situation.as_ref(), now);
        }
    }
}
