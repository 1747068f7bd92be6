use super::Language;
use super::messages::job;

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
