//! Links that fail, tablets that reload, and a gateway that restarts.

use super::*;

impl Shift {
    pub fn maybe_fail(&mut self, train: usize) {
        match self.chance.up_to(2) {
            0 => self.tablets[train].is_linked = false,
            1 => {
                let snapshot = self.gateway.as_ref().unwrap().snapshot();
                self.gateway = Err(serde_json::to_string(&snapshot).unwrap());
            }
            _ => return,
        }
        self.story.push(format!(
            "{} is cut off; the gateway is up: {}",
            LOCOS[train],
            self.gateway.is_ok()
        ));
        self.pass(6);
    }

    pub fn recover(&mut self, train: usize) {
        if self.chance.happens(0.3) {
            self.story.push("the tablet reloads".into());
            let kept = serde_json::to_string(&self.tablets[train].terminal.memory()).unwrap();
            let (memory, now) = (read_json(&kept).unwrap(), self.world.now());
            self.tablets[train].terminal =
                Terminal::new(id(LOCOS[train]), "first".into(), Some(yard()), memory, now);
            self.tablets[train].is_welcomed = false;
        }
        let snapshot = match &self.gateway {
            Ok(engine) => serde_json::to_string(&engine.snapshot()).unwrap(),
            Err(snapshot) => snapshot.clone(),
        };
        let mut engine = Engine::new(self.world.yard().clone());
        engine
            .restore(serde_json::from_str(&snapshot).unwrap())
            .unwrap();
        self.gateway = Ok(engine);
        self.tablets[train].is_linked = true;
        self.tablets
            .iter_mut()
            .for_each(|it| it.is_welcomed = false);
        self.story.push("the gateway restarts".into());
        self.pass(8);
    }
}
