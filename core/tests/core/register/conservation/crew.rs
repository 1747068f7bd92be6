//! How the crews drive, and what they key in.

use super::*;

impl Shift {
    /// Sets off for the antenna to stand at `to`.
    fn set_off(&mut self, train: usize, to: f64, kmh: f64) {
        let (yard, from) = (self.world.yard().clone(), self.antenna(train));
        let leads_with_cars = (to > from) == (train == 0);
        let cars = if leads_with_cars {
            self.cars(train).len()
        } else {
            0
        };
        let end = to + (to - from).signum() * (HALF_LOCO + CAR * cars as f64);
        let order = Order::along(
            &yard,
            &self.line,
            Metres(from),
            Metres(end),
            Speed::from_kmh(kmh),
        );
        self.story
            .push(format!("{} runs from {from:.0} to {to:.0}", LOCOS[train]));
        self.world.trains_mut()[train].order(order);
    }

    fn come_to_rest(&mut self, train: usize) {
        while !self.world.trains()[train].is_idle() {
            self.pass(1);
        }
        self.pass(5);
    }

    fn run(&mut self, train: usize, to: f64, kmh: f64) {
        self.set_off(train, to, kmh);
        self.come_to_rest(train);
    }

    fn say(&mut self, train: usize, change: CarsChange) {
        self.story.push(format!("{} taps {change:?}", LOCOS[train]));
        self.tablets[train]
            .terminal
            .change_cars(change, self.world.now());
        self.pass(2);
    }

    fn send(&mut self, train: usize, cars: usize, mode: Mode, torpedoes: Vec<String>) {
        self.story.push(format!(
            "{} sends {cars} {mode:?} {torpedoes:?}",
            LOCOS[train]
        ));
        self.world.send(Event::NumberedConsist {
            loco: id(LOCOS[train]),
            consist: Consist::new(cars as u32, mode),
            torpedoes,
            retained: false,
        });
        self.pass(2);
    }

    /// The name under which the train's tablet has its car at `index`.
    fn name_on_tablet(&self, train: usize, index: usize) -> String {
        let own = self.tablets[train]
            .terminal
            .engine()
            .unwrap()
            .train(&id(LOCOS[train]));
        let car = own.unwrap().formation().cars().get(index);
        car.unwrap_or_else(|| panic!("the tablet lacks a car{}", self.tell()))
            .id
            .clone()
    }

    fn answer_questions(&mut self, train: usize) {
        let loco: LocoId = id(LOCOS[train]);
        loop {
            let own = self.tablets[train]
                .terminal
                .engine()
                .unwrap()
                .train(&loco)
                .unwrap();
            let formation = own.formation();
            let Some(asked) = formation
                .nearby()
                .iter()
                .find(|it| it.relation.is_question())
            else {
                return;
            };
            let (car, has) = (asked.id.clone(), self.cars(train));
            let index = formation.cars().iter().position(|it| it.id == car);
            self.say(
                train,
                match asked.relation {
                    Relation::MaybeLeft if index.unwrap() < has.len() => {
                        CarsChange::StillCoupled(car)
                    }
                    Relation::MaybeLeft => CarsChange::Leave(car),
                    _ if has.contains(&car) => CarsChange::Couple(car),
                    _ => CarsChange::NotCoupled(car),
                },
            );
        }
    }

    /// The train fetches the nearest cars, shunts about, and leaves them.
    pub fn job(&mut self, train: usize) {
        let keyings = [
            Keying::Tablet,
            Keying::Count,
            Keying::Numbers,
            Keying::WhenAsked,
            Keying::LateCount,
            Keying::Corrected,
            Keying::WrongMode,
            Keying::WrongNumber,
        ];
        let keying = self
            .chance
            .pick(&keyings[..if self.is_keyed_rightly { 3 } else { 8 }])
            .unwrap();
        let is_by_tablet = matches!(keying, Keying::Tablet | Keying::WhenAsked);
        self.story.push(format!("-- {keying:?}"));
        // 210 has its cars to the east, and 217 to the west.
        let toward = [1.0, -1.0][train];
        let mut row = Vec::from_iter(
            self.world
                .torpedoes()
                .iter()
                .map(|it| (toward * self.middle(it), it.id.clone())),
        );
        row.sort_by(|one, other| one.0.total_cmp(&other.0));
        let count = if row[1].0 - row[0].0 < CAR + 1.0 {
            1 + self.chance.up_to(1) as usize
        } else {
            1
        };
        let against = toward * (row[0].0 - CAR / 2.0 - HALF_LOCO);
        let furthest = toward * (row[count].0 - CAR / 2.0 - HALF_LOCO - CAR * count as f64);
        if is_by_tablet {
            self.maybe_fail(train);
        }
        self.run(train, against, 6.0);
        self.world.trains_mut()[train]
            .order(Order::Couple(Consist::new(count as u32, Mode::Pushing)));
        self.come_to_rest(train);
        let numbers = self.cars(train);
        assert_eq!(numbers.len(), count);
        match keying {
            Keying::Tablet => self.say(train, CarsChange::Couple(numbers[count - 1].clone())),
            Keying::Count => self.send(train, count, Mode::Towing, vec![]),
            Keying::Numbers => self.send(train, count, Mode::Towing, numbers.clone()),
            Keying::Corrected => {
                for cars in [100, count + 1, count] {
                    self.send(train, cars, Mode::Towing, vec![]);
                }
            }
            Keying::WrongMode => self.send(train, count, Mode::Pushing, vec![]),
            Keying::WrongNumber => self.send(train, count, Mode::Towing, vec![row[5].1.clone()]),
            Keying::WhenAsked | Keying::LateCount => {}
        }
        self.run(
            train,
            against - toward * self.chance.clone().between(30.0, 90.0),
            8.0,
        );
        match keying {
            Keying::LateCount => self.send(train, count, Mode::Towing, vec![]),
            _ => self.answer_questions(train),
        }
        for left in (0..count).rev() {
            // Anywhere from a little way back to against the next car.
            let room = if left + 1 == count {
                toward * (furthest - self.antenna(train))
            } else {
                -20.0
            };
            let run = self
                .chance
                .pick(&[room, room * 0.5, -25.0])
                .unwrap()
                .clamp(-25.0, 150.0);
            self.set_off(train, self.antenna(train) + toward * run, 6.0);
            self.pass(8);
            // With no job, nothing shows a drop until it is keyed in.
            let is_late = matches!(keying, Keying::WhenAsked | Keying::LateCount)
                && self.tablets[train].is_welcomed;
            if is_late {
                self.give_job(train, left);
            }
            self.come_to_rest(train);
            self.world.trains_mut()[train].order(Order::UncoupleOuter(1));
            self.come_to_rest(train);
            let leave = |shift: &mut Self| match keying {
                Keying::Numbers => shift.send(train, left, Mode::Towing, numbers[..left].into()),
                _ if is_by_tablet => {
                    shift.say(train, CarsChange::Leave(shift.name_on_tablet(train, left)))
                }
                _ => shift.send(train, left, Mode::Towing, vec![]),
            };
            if !is_late {
                leave(self);
                if self.chance.happens(0.5) {
                    self.run(train, self.antenna(train) + toward * 1.0, 2.0);
                }
            }
            self.set_off(train, self.antenna(train) - toward * 40.0, 6.0);
            self.pass(20);
            if is_late {
                leave(self);
                let (loco, delivery) = (id(LOCOS[train]), None);
                self.world.send(Event::Delivery { loco, delivery });
            }
            self.come_to_rest(train);
        }
        self.recover(train);
        self.name_placeholders();
    }

    /// The supervisor goes and reads the number of each car that the register asks about.
    pub fn name_placeholders(&mut self) {
        for entry in self.gateway.as_ref().unwrap().register().torpedoes() {
            if !entry.is_numbered && !entry.doubts.is_empty() {
                let mut real = self.world.torpedoes().into_iter();
                let real =
                    real.find(|it| (self.middle(it) - self.entered_at(&entry)).abs() < CAR / 2.0);
                let order = TorpedoOrder::Name(real.unwrap().id);
                self.story
                    .push(format!("the supervisor says of {}: {order:?}", entry.id));
                self.world.send(Event::Action(Action::Torpedo {
                    torpedo: entry.id,
                    order,
                }));
                self.pass(2);
            }
        }
    }

    pub fn entered_at(&self, entry: &Torpedo) -> f64 {
        let zone = self
            .world
            .yard()
            .zone_id(entry.zone.as_ref().unwrap())
            .unwrap();
        let (low, high) = (entry.offset_m.unwrap(), entry.offset_m.unwrap());
        self.east(Span { zone, low, high })[0]
    }

    fn give_job(&mut self, train: usize, index: usize) {
        let torpedo = self.name_on_tablet(train, index);
        let real = self
            .world
            .torpedoes()
            .into_iter()
            .find(|it| it.id == self.cars(train)[index]);
        let zone = real.unwrap().middle(self.world.yard()).zone();
        let delivery = Some(Delivery {
            torpedo,
            is_loaded: true,
            zone,
        });
        self.world.send(Event::Delivery {
            loco: id(LOCOS[train]),
            delivery,
        });
    }
}
