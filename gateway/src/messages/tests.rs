use yardwatch_core::engine::{Action, Event};
use yardwatch_core::locate::Fix;
use yardwatch_core::units::{Metres, Speed, Timestamp};

use super::log::{Entry, Line};
use super::{Decoder, MAX_PAYLOAD_BYTES, encode};

const FIX: &str = "yardwatch/loco/210/fix";
const MOTION: &str = "yardwatch/loco/210/motion";

fn now() -> Timestamp {
    "2026-03-02T08:00:00Z".parse().unwrap()
}

fn decode(topic: &str, payload: &str) -> Result<Vec<Event>, &'static str> {
    let events = Decoder::default().decode(topic, payload.as_bytes(), false, now());
    events.map_err(|rejection| rejection.label())
}

fn signed(body: &str) -> String {
    let checksum = body.bytes().fold(0, |sum, byte| sum ^ byte);
    format!("${body}*{checksum:02X}\r\n")
}

fn gga(time: &str, quality: u8) -> String {
    signed(&format!(
        "GNGGA,{time},3430.0000,S,13515.0000,W,{quality},09,2.0,5.0,M,30.0,M,,"
    ))
}

fn rmc(time: &str, status: char, date: &str) -> String {
    signed(&format!(
        "BDRMC,{time},{status},3430.0000,S,13515.0000,W,5.0,90.0,{date},,"
    ))
}

/// The fixes that each of `messages` gives, sent one after another by one locomotive.
fn fixes(messages: &[String]) -> Vec<Vec<Fix>> {
    let mut decoder = Decoder::default();
    let fix = |event| match event {
        Event::Fix { fix, .. } => fix,
        other => panic!("{other:?}"),
    };
    let decode = |message: &String| {
        let events = decoder.decode(FIX, message.as_bytes(), false, now());
        events.unwrap().into_iter().map(fix).collect()
    };
    messages.iter().map(decode).collect()
}

#[test]
fn every_device_message_encodes_back_to_itself() {
    for (topic, payload) in [
        (
            FIX,
            r#"{"time":"2026-03-02T08:00:00.000Z","lat":34.5,"lon":135.25,"speed_kmh":7.9,"course_deg":10.0,"accuracy_m":2.5}"#,
        ),
        (
            "yardwatch/loco/210/motion",
            r#"{"time":"2026-03-02T08:00:00.000Z","speed_kmh":3.0,"reverser":"reverse","gear":2,"beacon":"b1"}"#,
        ),
        (
            MOTION,
            r#"{"time":"2026-03-02T08:00:00.000Z","yaw_rate_dps":-1.5}"#,
        ),
        (
            "yardwatch/loco/210/consist",
            r#"{"cars":2,"mode":"towing","loaded":false}"#,
        ),
        ("yardwatch/switch/a", r#"{"set":["A","B"]}"#),
        ("yardwatch/switch/a", r#"{"set":null}"#),
    ] {
        let message = encode(&decode(topic, payload).unwrap()[0]).unwrap();
        assert_eq!((&*message.topic, &*message.payload), (topic, payload));
    }
}

#[test]
fn a_count_may_have_a_point_and_a_device_may_say_more() {
    let consist = |payload| decode("yardwatch/loco/210/consist", payload);
    assert_eq!(
        consist(r#"{"cars":2.0,"mode":"towing","crew":"B"}"#).unwrap(),
        consist(r#"{"cars":2,"mode":"towing"}"#).unwrap()
    );
    assert_eq!(consist(r#"{"cars":2.5,"mode":"towing"}"#), Err("json"));
}

#[test]
fn bad_messages_are_rejected_for_their_reason() {
    let huge = " ".repeat(MAX_PAYLOAD_BYTES + 1);
    let corrupt = gga("080000", 1).replace("3430", "3431");
    for (topic, payload, reason) in [
        (FIX, r#"{"lat":1,"lon":2}"#, "json"),
        (FIX, r#"{"time":"noon","lat":1,"lon":2}"#, "time"),
        (
            FIX,
            r#"{"time":"2026-03-02T08:00:00Z","lat":91,"lon":2}"#,
            "out_of_range",
        ),
        (FIX, "hello", "not_a_fix"),
        (FIX, &huge, "too_large"),
        (FIX, &corrupt, "checksum"),
        (FIX, "$GPGGA,080000,3430.0000,S,135\r\n", "nmea"),
        (FIX, "$GPVTG,90.0,T,97.5,M,7\r\n", "nmea"),
        ("yardwatch/loco//fix", "{}", "loco_id"),
        ("yardwatch/switch/a", r#"{"sett":null}"#, "json"),
        (
            "yardwatch/loco/1/consist",
            r#"{"cars":999,"mode":"towing"}"#,
            "out_of_range",
        ),
    ] {
        assert_eq!(decode(topic, payload), Err(reason), "{payload}");
    }
}

#[test]
fn what_holds_no_news_is_passed_over() {
    for (topic, payload) in [
        ("yardwatch/loco/210/alert", "{}"),
        ("elsewhere/loco/210/fix", "?"),
        ("yardwatch/log/action", r#"{"action":"emergency_stop"}"#),
        (FIX, ""),
        (
            FIX,
            r#"{"class":"GST","time":"2026-03-02T08:00:00Z","lat":1,"lon":2}"#,
        ),
        (FIX, r#"{"class":"TPV","mode":1,"lat":1,"lon":2}"#),
        (
            FIX,
            r#"{"class":"TPV","mode":3,"status":8,"lat":1,"lon":2}"#,
        ),
        (FIX, &gga("080000", 0)),
        (FIX, &(gga("080000", 1) + &rmc("080000", 'V', "020326"))),
        (FIX, &(rmc("080000", 'A', "020326") + &gga("080000", 8))),
    ] {
        assert_eq!(decode(topic, payload), Ok(Vec::new()), "{payload}");
    }
}

#[test]
fn a_gpsd_report_is_in_metres_per_second_and_two_sigma() {
    let report = r#"{"class":"TPV","mode":3,"lat":1,"lon":2,"speed":2.5,"epx":4,"epy":6}"#;
    let fix = fixes(&[report.into()])[0][0];
    assert_eq!((fix.time, fix.speed.unwrap().kmh()), (now(), 9.0));
    assert_eq!(fix.accuracy, Some(Metres(3.0)));
}

#[test]
fn the_sentences_of_one_instant_make_one_fix() {
    let cycle = gga("075959.50", 1) + &rmc("075959.5", 'A', "010120");
    let [fix] = fixes(&[cycle])[0][..] else {
        panic!("not one fix")
    };
    assert_eq!(fix.time.to_string(), "2020-01-01T07:59:59.500Z");
    assert_eq!((fix.place.lat, fix.place.lon), (-34.5, -135.25));
    assert!((fix.speed.unwrap().kmh() - 9.26).abs() < 1e-9);
    assert_eq!(fix.accuracy, Some(Metres(5.0)));
}

#[test]
fn a_gga_alone_takes_the_nearest_day() {
    let fix = fixes(&[gga("235959", 1)])[0][0];
    assert_eq!(fix.time.to_string(), "2026-03-01T23:59:59.000Z");
    let fix = fixes(&[rmc("235950", 'A', "311219"), gga("000001", 1)])[1][0];
    assert_eq!(fix.time.to_string(), "2020-01-01T00:00:01.000Z");
}

#[test]
fn sentences_in_separate_messages_still_give_speed_and_accuracy() {
    let stream = fixes(&[
        gga("080000", 4),
        rmc("080000", 'A', "020326"),
        gga("080001", 4),
        rmc("080001", 'A', "020326"),
        rmc("080002", 'A', "020326"),
    ]);
    let counts: Vec<_> = stream.iter().map(Vec::len).collect();
    assert_eq!(counts, [1, 0, 0, 1, 1]);
    for fix in [stream[3][0], stream[4][0]] {
        assert_eq!(
            (fix.course_deg, fix.accuracy),
            (Some(90.0), Some(Metres(0.3)))
        );
    }
}

#[test]
fn a_stream_gives_the_same_fixes_wherever_a_sentence_is_cut() {
    let vtg = signed("GPVTG,90.0,T,97.5,M,7.8,N,14.4,K,D");
    let checked = gga("080001", 4) + &vtg;
    let unchecked = checked
        .lines()
        .map(|line| format!("{}\r\n", &line[..line.len() - 3]));
    for cycle in [unchecked.collect(), checked] {
        let first = cycle.replace(&gga("080001", 4), &gga("080000", 4));
        let first = first.replace("080001", "080000");
        let whole = fixes(&[first.clone(), cycle.clone()]).concat();
        assert_eq!(whole[1].speed, Some(Speed::from_kmh(14.4)));
        for cut in cycle.find('\n').unwrap() + 2..cycle.len() {
            let (head, rest) = cycle.split_at(cut);
            let joined = fixes(&[first.clone(), head.into(), rest.into()]).concat();
            // With no checksum, the knots are read as soon as they are whole.
            let kmh = joined[1].speed.unwrap().kmh();
            assert!((kmh - 14.4).abs() < 0.1, "{head:?} gave {kmh}");
            assert_eq!((joined.len(), joined[1].place), (2, whole[1].place));
        }
    }
    let stream = rmc("080000", 'A', "020326") + &rmc("080001", 'A', "020326");
    let by_letter: Vec<String> = stream.chars().map(String::from).collect();
    let whole = fixes(&[stream]).concat();
    assert_eq!((whole.len(), fixes(&by_letter).concat()), (2, whole));
}

#[test]
fn a_sentence_that_is_never_completed_is_rejected() {
    let endless = ",".repeat(2000);
    for rest in ["$GPGGA,080001,34", "0,W,1,09*00", &format!("{endless}*00")] {
        let mut decoder = Decoder::default();
        let mut decode = |text: &str| decoder.decode(FIX, text.as_bytes(), false, now()).ok();
        assert_eq!(decode("$GPGGA,080000,3430.0000,S,135"), Some(Vec::new()));
        assert_eq!(decode(rest), None, "{rest}");
        assert_eq!(decode(&gga("080002", 1)).unwrap().len(), 1);
    }
    let mut joiner = super::nmea::Joiner::default();
    joiner.push(&format!("$GPGSV{endless}"));
    assert!(!joiner.is_mid_sentence());
}

#[test]
fn a_bad_field_does_not_cost_the_good_ones() {
    let start = r#"{"time":"2026-03-02T08:00:00Z","lat":1,"lon":2"#;
    for (fields, kmh, course) in [
        (
            r#""speed_kmh":"fast","course_deg":90,"accuracy_m":[]"#,
            None,
            Some(90.0),
        ),
        (
            r#""speed_kmh":1800,"course_deg":NaN,"accuracy_m":-inf"#,
            Some(1800.0),
            None,
        ),
        (
            r#""class":"TPV","speed":500,"track":"east","epx":{}"#,
            Some(1800.0),
            None,
        ),
    ] {
        let fix = fixes(&[format!("{start},{fields}}}")])[0][0];
        let speed = fix.speed.map(|speed| speed.kmh().round());
        assert_eq!((speed, fix.course_deg, fix.accuracy), (kmh, course, None));
    }
    let motion = format!(
        r#"{start},"speed_kmh":900,"gear":-1,"reverser":7,"beacon":"nan","yaw_rate_dps":2}}"#
    );
    let [Event::Motion { motion, .. }, Event::YawRate { reading, .. }] =
        &decode(MOTION, &motion).unwrap()[..]
    else {
        panic!("not a motion and a yaw rate")
    };
    assert_eq!(
        (motion.speed, motion.gear),
        (Some(Speed::from_kmh(900.0)), None)
    );
    assert_eq!(
        (motion.beacon.as_deref(), reading.degrees_per_s),
        (Some("nan"), 2.0)
    );
}

#[test]
fn of_two_reports_for_one_instant_the_later_counts() {
    let [guess, measured] = [8, 0].map(|speed| {
        format!(
            r#"{{"class":"TPV","time":"2026-03-02T08:00:00Z","lat":1,"lon":2,"speed":{speed}}}"#
        )
    });
    let apart = fixes(&[guess.clone(), measured.clone()]);
    assert_eq!(apart[1][0].speed, Some(Speed::ZERO));
    assert_eq!(fixes(&[guess + &measured])[0], apart[1]);
}

#[test]
fn dead_reckoning_is_never_precise() {
    let cycle = gga("080000", 6) + &signed("GPGST,080000,1,1,1,0,0.5,0.5,1");
    assert_eq!(fixes(&[cycle])[0][0].accuracy, Some(Metres(50.0)));
}

#[test]
fn mosquittos_times_are_read() {
    for tst in [
        r#""2026-03-02T17:00:00.000000Z+0900""#,
        r#""2026-03-02T03:00:00.000000Z-0500""#,
        r#""2026-03-02T08:00:00+00:00""#,
        "1772438400",
    ] {
        let text = format!(r#"{{"tst":{tst},"topic":"t","qos":0,"retain":1,"payload":"x"}}"#);
        let line = Line::parse(&text).unwrap();
        assert_eq!((line.time, line.message.retained), (now(), true));
    }
}

#[test]
fn a_log_holds_what_no_device_may_say() {
    let switch = Event::Switch {
        node: "a \"b\"".into(),
        set: None,
        retained: true,
    };
    for event in [Event::Action(Action::EndEmergencyStop), switch] {
        let text = Line::of_event(now(), &event).unwrap().to_string();
        let entry = Line::parse(&text).unwrap().decode(&mut Decoder::default());
        assert_eq!(entry.unwrap(), Entry::Events(vec![event]));
    }
}

#[test]
fn fixes_are_read_by_their_usual_names_and_times() {
    let read = |payload: &str| {
        let events = Decoder::default().decode(
            "yardwatch/loco/210/fix",
            payload.as_bytes(),
            false,
            Timestamp::default(),
        );
        events
            .map(|all| Vec::from_iter(all.iter().map(|it| encode(it).unwrap().payload)))
            .map_err(|it| it.to_string())
    };
    let own = r#"{"time":"2026-03-02T08:00:00Z","lat":34.72,"lon":134.8,"speed_kmh":9.0,"course_deg":90.0,"accuracy_m":3.0}"#;
    for payload in [
        r#"{"_type":"location","tst":1772438400,"lat":34.72,"lon":134.8,"vel":9,"cog":90,"acc":3,"t":"p"}"#,
        r#"{"Timestamp":1772438400000,"Latitude":"34.72","lng":134.8,"speedMs":2.5,"bearing":90,"accuracy":3}"#,
        r#"{"timestamp":"1772438400.0","coords":{"latitude":34.72,"longitude":134.8,"speed":2.5,"heading":90,"accuracy":3}}"#,
        "id=1&location=34.72%2C134.8&timestamp=1772438400&speed=2.5&speed_unit=ms&heading=90&accuracy=3",
    ] {
        assert_eq!(read(payload), read(own), "{payload}");
    }
    assert!(
        !read(r#"{"time":1772438400,"lat":34.72,"lon":134.8,"speed":9}"#).unwrap()[0]
            .contains("speed")
    );
    for no_fix in [
        r#"{"_type":"waypoint","tst":1772438400,"lat":34.72,"lon":134.8}"#,
        "lat=34.72&lon=134.8&timestamp=1772438400&valid=false",
    ] {
        assert_eq!(read(no_fix), Ok(Vec::new()));
    }
    assert!(read(r#"{"time":"2026-03-02 17:00:00","lat":34.72,"lon":134.8}"#).is_err());
}
