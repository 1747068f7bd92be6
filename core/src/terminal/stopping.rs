//! Stopping guidance on a terminal. It is shown and sounded only where no alert is.

use super::Terminal;
use crate::locate::Motion;
use crate::stop::guide::Guide;
use crate::stop::tune::Tuning;
use crate::units::Timestamp;

impl Terminal {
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
        if let Some(watch) = &self.watch {
            self.guide
                .handle_cab(watch.engine.yard(), &motion.into(), now);
        }
    }

    /// Call it every [`Terminal::STEP`].
    pub fn step_guide(&mut self, now: Timestamp) {
        if let Some(watch) = &self.watch {
            let situation = watch.engine.stop_situation(&self.loco);
            self.guide
                .step(watch.engine.yard(), situation.as_ref(), now);
        }
    }
}
