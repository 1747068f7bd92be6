//! Which input of which locomotive is faulty, and what the supervisor should have checked.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::alert::Language;
use crate::engine::Engine;
use crate::locate::Input;
use crate::train::LocoId;
use crate::units::{Seconds, Timestamp};

/// An input that fails now and then is one fault, not a string of them.
const FALL_DELAY: Seconds = Seconds(15.0);

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct FaultyInput {
    pub loco: LocoId,
    pub input: Input,
}

/// Each with when it was last found faulty.
#[derive(Debug, Default)]
pub struct FaultyInputs(BTreeMap<FaultyInput, Timestamp>);

impl FaultyInputs {
    /// Call it about once a second. It gives the faults that begin, with true, and those that end.
    pub fn observe(&mut self, engine: &Engine) -> Vec<(FaultyInput, bool)> {
        let (now, mut changes) = (engine.now(), Vec::new());
        for train in engine.trains() {
            for input in train.faulty_inputs(&engine.yard().file().fleet) {
                let fault = FaultyInput {
                    loco: train.loco().clone(),
                    input,
                };
                if self.0.insert(fault.clone(), now).is_none() {
                    changes.push((fault, true));
                }
            }
        }
        self.0.retain(|fault, found| {
            let lasts = (now - *found).abs() < FALL_DELAY && engine.train(&fault.loco).is_some();
            changes.extend((!lasts).then(|| (fault.clone(), false)));
            lasts
        });
        changes
    }

    pub fn iter(&self) -> impl Iterator<Item = &FaultyInput> {
        self.0.keys()
    }
}

impl FaultyInput {
    /// As in JSON.
    pub fn input_name(&self) -> &'static str {
        row(self.input).0
    }

    /// What is wrong, and what to check.
    pub fn advice(&self, language: Language) -> &'static str {
        row(self.input).1[language as usize]
    }
}

#[rustfmt::skip]
fn row(input: Input) -> (&'static str, [&'static str; 2]) {
    match input {
        Input::Position => ("position", ["GNSS positions are frozen or far out, and are set aside. Check the antenna and restart the receiver.", "GNSS の位置が更新されないか大きくずれているため、除外しています。アンテナを確認し、受信機を再起動してください。"]),
        Input::Accuracy => ("accuracy", ["The stated accuracy is too coarse, or better than the positions are. Check the antenna, the corrections and the map.", "測位精度の申告値が粗すぎるか、実際より良すぎます。アンテナ、補正情報、構内図を確認してください。"]),
        Input::Speed => ("speed", ["The receiver's speed is set aside. Check that it is sent in km/h, and is not stuck.", "受信機の速度を除外しています。単位が km/h か、値が固着していないか確認してください。"]),
        Input::Course => ("course", ["The receiver's course is set aside. Check that it sends the direction of travel, not the way the cab faces.", "受信機の進行方位を除外しています。車体の向きではなく進行方向を送信しているか確認してください。"]),
        Input::Wheels => ("wheels", ["The wheel speed is set aside. Check the sensor, its cable and the wheel diameter.", "車輪速度を除外しています。センサー、配線、車輪径の設定を確認してください。"]),
        Input::Gyro => ("gyro", ["The gyro is set aside. Check its mounting, and that it sends degrees a second, clockwise.", "ジャイロを除外しています。取り付けと、単位（度/秒、時計回り）を確認してください。"]),
        Input::Time => ("time", ["Readings arrive late, or the device's clock is wrong. Check its radio and its clock.", "データが遅れて届くか、機器の時計がずれています。無線と時計を確認してください。"]),
        Input::Consist => ("consist", ["The consist is not possible in this yard. Ask the driver, and correct it.", "この構内ではあり得ない編成です。運転士に確認して修正してください。"]),
    }
}
