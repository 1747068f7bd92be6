//! The terminal's words. Those of the alerts are in core, beside their sounds.

use yardwatch_core::protocol::Link;
use yardwatch_core::terminal::{Doubt, Fault, Verdict};
use yardwatch_core::train::Mode;
use yardwatch_core::yard::Level;

use crate::shell::{Phrase, phrases};

phrases! {
    GATEWAY: "Gateway", "ゲートウェイ";
    PEERS: "Peers only", "端末間通信";
    ALONE: "Alone", "単独";
    CLEAR: "No conflict", "支障なし";
    ADVISORY: "Caution", "注意";
    WARNING: "Brake now", "直ちにブレーキ";
    KEEP_MOVING: "Keep moving", "そのまま進行";
    NO_YARD: "Waiting for the map", "構内図を取得中";
    OWN_UNKNOWN: "Own position unknown", "自車位置不明";
    OTHERS_UNKNOWN: "Not every train is seen", "所在不明の列車あり";
    CONSIST_UNKNOWN: "Check the consist", "編成を確認してください";
    TRACK: "Track {name}", "線路 {name}";
    TRACK_AHEAD: "The track ahead", "前方の線路";
    ACKNOWLEDGE: "Acknowledge", "確認";
    ACKNOWLEDGED: "Acknowledged", "確認済み";

    START_TITLE: "Ready to drive?", "乗務を始めますか";
    START_ADVICE: "You will hear four rising notes. If you do not, turn the volume up.", "上昇する4つの音が鳴ります。聞こえない場合は音量を上げてください。";
    START: "Start shift and test sound", "乗務開始・音の確認";
    END_SHIFT: "End shift", "乗務終了";
    TEST_SOUND: "Test the sound", "音の確認";

    ENROL_TITLE: "Enrol this tablet", "この端末を登録";
    ENROL_ADVICE: "Ask the supervisor for a one-time code.", "指令員から登録コードを受け取ってください。";
    CODE: "Enrolment code", "登録コード";
    ENROL: "Enrol", "登録";
    BAD_CODE: "That code is wrong, used or too old.", "コードが誤っているか、使用済みか、期限切れです。";
    TOO_MANY_TRIES: "Too many tries. Wait a minute.", "試行回数が多すぎます。しばらく待ってください。";
    WRONG_LOCO: "This tablet belongs to {loco}", "この端末は{loco}用です";
    OPEN_LOCO: "Open {loco}", "{loco}を開く";

    ON_PEERS_FOR: "No gateway for {time}.", "ゲートウェイ途絶 {time}。";
    ALONE_FOR: "Alone: no gateway for {time}.", "単独動作中：ゲートウェイ途絶 {time}。";
    UNSEEN: "Not seen: {locos}. Drive by sight.", "所在不明：{locos}。目視で運転してください。";
    ALL_UNSEEN: "Other trains are not seen. Drive by sight.", "他の列車は把握できません。目視で運転してください。";
    ALL_SEEN: "Trains are seen through their tablets; switches are not known.", "列車は端末間通信で把握中。分岐器の状態は不明です。";
    REFUSED: "The gateway refused: {reason}", "ゲートウェイが拒否しました：{reason}";
    CHECK_CONSIST: "Set the consist again, and tell the supervisor of any cars that you left.", "編成を再設定し、留置した車両があれば指令員に連絡してください。";
    FAULTY_CONSIST: "This consist is not possible here. Tap Consist and set it again.", "この構内ではあり得ない編成です。「編成」をタップして再設定してください。";
    ONLOOKER: "Watching only: this browser is not enrolled for the locomotive.", "閲覧のみ：このブラウザーは機関車に登録されていません。";
    UPDATE_WAITING: "An update will start once the train stands.", "停車後に更新します。";

    SOUND_BLOCKED: "No sound", "音が出ません";
    SOUND_BLOCKED_ADVICE: "Tap the screen to turn it on.", "画面をタップして音を有効にしてください。";
    SLEPT: "The tablet was asleep", "端末がスリープしていました";
    HIDDEN: "The terminal was hidden", "画面が隠れていました";
    MISSED_ADVICE: "You may have missed a warning. Look out, and keep this screen in front.", "警報を見逃した可能性があります。周囲を確認し、この画面を表示したままにしてください。";
    NO_WAKE_LOCK: "The screen may switch off", "画面が消える可能性があります";
    NO_WAKE_LOCK_ADVICE: "Turn off power saving.", "省電力モードを解除してください。";
    NO_LOCATION: "Location is blocked", "位置情報が無効です";
    NO_LOCATION_ADVICE: "Allow it, to keep your position if the gateway fails.", "ゲートウェイ途絶に備えて許可してください。";
    NO_STORAGE: "Storage is full or blocked", "保存できません";
    NO_STORAGE_ADVICE: "The terminal cannot start without the gateway.", "ゲートウェイなしでは起動できません。";
    FAULT_LINE: "{title}. {advice}", "{title}。{advice}";
    UNDERSTOOD: "Understood", "了解";

    CONSIST: "Consist", "編成";
    SET_CONSIST: "Set consist", "編成を設定";
    LIGHT_ENGINE: "No cars", "単機";
    ONE_CAR: "1 car", "1両";
    CARS: "{cars} cars", "{cars}両";
    FEWER: "One car fewer", "1両減らす";
    MORE: "One car more", "1両増やす";
    PUSHING: "Pushing", "推進";
    TOWING: "Towing", "牽引";
    LOADED: "Loaded", "積車";
    EMPTY: "Empty", "空車";
    CONFIRM: "Confirm", "確定";
    CANCEL: "Cancel", "取消";

    WHICH_TRACK: "Which track are you on?", "どの線路にいますか";
    FACING_AS_MOVED: "Left to right, facing the way you last moved", "直前の進行方向を向いて左から順";
    FACING: "Left to right, facing {direction}", "{direction}を向いて左から順";
    COMPASS: "north north-east east south-east south south-west west north-west", "北 北東 東 南東 南 南西 西 北西";
    NOT_NOW: "Not now", "あとで";
    CHOSEN: "You chose {name}", "{name} を選択済み";
    CHOSEN_UNSENT: "You chose {name} (not sent yet)", "{name} を選択済み（未送信）";
    CHANGE_TRACK: "Change track", "線路を変更";

    EMERGENCY: "Emergency stop", "緊急停止";
    EMERGENCY_AGAIN: "Tap again to stop all nearby", "再タップで付近の全列車を停止";
    EMERGENCY_ALONE: "No link: use the radio", "通信不可：無線で連絡";
}

pub fn link(link: Link) -> Phrase {
    match link {
        Link::Gateway => GATEWAY,
        Link::Peers => PEERS,
        Link::Alone => ALONE,
    }
}

pub fn verdict(verdict: Verdict) -> Phrase {
    match verdict {
        Verdict::Known(Level::Clear) => CLEAR,
        Verdict::Known(Level::Advisory) => ADVISORY,
        Verdict::Known(Level::Warning) => WARNING,
        Verdict::Unknown(Doubt::NoYard) => NO_YARD,
        Verdict::Unknown(Doubt::OwnPosition) => OWN_UNKNOWN,
        Verdict::Unknown(Doubt::OtherTrains) => OTHERS_UNKNOWN,
        Verdict::Unknown(Doubt::OwnConsist) => CONSIST_UNKNOWN,
    }
}

/// What is wrong, and what to do about it.
pub fn fault(fault: Fault) -> (Phrase, Phrase) {
    match fault {
        Fault::SoundBlocked => (SOUND_BLOCKED, SOUND_BLOCKED_ADVICE),
        Fault::Slept => (SLEPT, MISSED_ADVICE),
        Fault::Hidden => (HIDDEN, MISSED_ADVICE),
        Fault::NoWakeLock => (NO_WAKE_LOCK, NO_WAKE_LOCK_ADVICE),
        Fault::NoLocation => (NO_LOCATION, NO_LOCATION_ADVICE),
        Fault::NoStorage => (NO_STORAGE, NO_STORAGE_ADVICE),
    }
}

pub fn mode(mode: Mode) -> Phrase {
    match mode {
        Mode::Pushing => PUSHING,
        Mode::Towing => TOWING,
    }
}

pub fn load(is_loaded: bool) -> Phrase {
    if is_loaded { LOADED } else { EMPTY }
}

pub fn cars(cars: u32) -> String {
    let phrase = match cars {
        0 => LIGHT_ENGINE,
        1 => ONE_CAR,
        _ => CARS,
    };
    phrase.with(&[("cars", &cars)])
}
