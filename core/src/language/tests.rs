use super::messages::{check, job, refusal, unmet};
use super::{Language, TypedReason};

#[test]
fn a_tag_finds_its_language_whatever_the_region() {
    assert_eq!(Language::from_tag("ja-JP"), Some(Language::Japanese));
    assert_eq!(Language::from_tag("EN"), Some(Language::English));
    assert_eq!(Language::from_tag("jam"), None);
    assert_eq!(Language::from_tag(""), None);
}

#[test]
fn the_language_button_reaches_every_language() {
    let presses = std::iter::successors(Some(Language::default()), |it| Some(it.next()));
    let reached: Vec<_> = presses.take(Language::ALL.len() + 1).collect();
    assert_eq!(reached, [&Language::ALL[..], &[Language::English]].concat());
}

#[test]
fn a_language_keeps_its_released_name_in_json() {
    let json = serde_json::to_string(&[Language::English, Language::Japanese]).unwrap();
    assert_eq!(json, r#"["english","japanese"]"#);
}

#[test]
fn a_value_is_not_read_as_a_template() {
    let text = job::FOR_LOCO.format(Language::English, &[("place", &"{loco}"), ("loco", &210)]);
    assert_eq!(text, "Wait {loco} for 210");
}

#[test]
fn a_reason_is_translated_after_it_was_sent() {
    let sent = TypedReason::new(refusal::UNKNOWN_LOCO, &[("loco", &210)]);
    let json = serde_json::to_string(&sent).unwrap();
    let received: TypedReason = serde_json::from_str(&json).unwrap();
    assert_eq!(received.to_string(), "locomotive 210 has not been heard of");
    assert_eq!(
        received.in_language(Language::Japanese),
        "機関車 210 からの報告はありません"
    );
    assert_eq!(
        received.translate(Language::Japanese, &[check::ALL]),
        sent.to_string()
    );
}

#[test]
fn a_reason_from_another_release_is_shown_in_its_english() {
    for json in [
        r#"{"code": "refusal-of-a-later-release", "english": "no"}"#,
        r#"{"code": "refusal-unknown-loco", "values": [["engine", "210"]], "english": "no"}"#,
    ] {
        let reason: TypedReason = serde_json::from_str(json).unwrap();
        assert_eq!(reason.in_language(Language::Japanese), "no");
    }
}

#[test]
fn several_details_take_a_line_each() {
    let reason = TypedReason::verbatim("yard.toml")
        .with_details([check::SAME_ENDS.into(), check::UNUSED.into()]);
    assert_eq!(
        reason.to_string(),
        "yard.toml\na zone must join two different nodes\nno zone meets this node"
    );
}

#[test]
fn each_reason_that_is_kept_as_text_is_recognised_as_itself() {
    let codes = || unmet::ALL.iter().chain(refusal::ALL);
    for code in codes() {
        // Each value is the name of its placeholder, in braces.
        let [english, japanese] =
            [Language::English, Language::Japanese].map(|it| code.message.in_language(it));
        let reason = TypedReason::recognise(english, codes());
        assert!(reason.is(*code), "{} is taken for {reason:?}", code.id);
        assert_eq!(reason.in_language(Language::Japanese), japanese);
    }
    let longer = TypedReason::recognise("it is given twice or more", codes());
    assert_eq!(longer, TypedReason::verbatim("it is given twice or more"));
}
