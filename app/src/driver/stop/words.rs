use crate::shell::phrases;

phrases! {
    DISMISS: "Hide", "非表示";
    BRAKE: "Brake {n}", "ブレーキ {n}";
    BRAKE_IN: "Brake in {n} m", "あと {n} m でブレーキ";
    RELEASE: "Brake off", "ブレーキ緩め";
    MOVE_UP: "Move up", "前進";
    CANNOT_STOP: "Full brake. Cannot stop in time", "全ブレーキ。停止位置を越えます";
    FALLS_SHORT: "Too slow. Take power", "速度不足。力行してください";
    SIGN_NOT_SEEN: "No sign or beacon seen. Check by eye", "目標・地上子を検出できません。目視で確認";
    SHORT: "{n} m short", "{n} m 手前";
    PAST: "{n} m past", "{n} m 過走";
    ON_MARK: "On the mark", "定位置";
    OFF_MARK: "Off the mark", "定位置外";
    UNSURE: "Check by eye", "目視で確認";
    CURVE: "Speed against the stopping curve", "停止曲線と現在速度";
    SPEEDS: "{now} km/h · curve {curve}", "{now} km/h · 曲線 {curve}";
    SIGN_SEEN: "sign in view", "目標検出中";
    NO_CAMERA: "The camera cannot be used", "カメラを使用できません";
    CALIBRATE: "Calibrate camera", "カメラの校正";
    STEP: "Stand with the front of the locomotive at this measured range from a stop sign, then record it.", "機関車の先端を停止目標から実測した距離に止めて、記録してください。";
    RANGE: "Range (m)", "距離 (m)";
    RECORD: "Record", "記録";
    LOOKING: "No sign in view · {rate} frames/s", "目標なし · 毎秒 {rate} フレーム";
    FOUND: "Sign at row {row} · {rate} frames/s", "目標は {row} 行目 · 毎秒 {rate} フレーム";
    RECORDED: "Recorded: {ranges} m", "記録済み: {ranges} m";
    TOO_FEW: "Record three ranges or more.", "3 点以上記録してください。";
    NOT_STEADY: "The sign does not move steadily with the range. Record that range again.", "距離に対して目標の位置が単調に変化していません。記録し直してください。";
    SAVE: "Save", "保存";
    FORGET: "Stop using camera", "カメラを使わない";
    CANCEL: "Cancel", "キャンセル";
}
