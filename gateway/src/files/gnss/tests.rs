use yardwatch_core::units::Metres;

use super::parse;

fn summary(text: &str) -> Result<Vec<String>, String> {
    let fixes = parse(text).map_err(|error| format!("{error:#}"))?.fixes;
    let lines = fixes.iter().map(|fix| {
        let kmh = fix.speed.map(|speed| speed.kmh().round());
        format!("{} {} {} {kmh:?}", fix.time, fix.place.lat, fix.place.lon)
    });
    Ok(lines.collect())
}

#[test]
fn every_format_gives_the_same_fix_and_no_other() {
    for text in [
        "# a note\n$GPGGA,075959,,,,,0,00,,,M,,M,,\nnoise\n$GLGGA,080000,3430.0,N,13515.0,E,1,09,1.0,5,M,,M,,\n\
         $GPVTG,90,T,,M,9.7,N,18,K\n$GPZDA,080000,02,03,2026,,\n$GPGGA,080001,3430.0,N,13515.0,E,1,09,1.0,5,M,,M,,*00",
        r#"{"class":"VERSION"}
           {"class":"TPV","mode":3,"time":"2026-03-02T08:00:00Z","lat":34.5,"lon":135.25}
           {"class":"TPV","mode":3,"time":"2026-03-02T08:00:00Z","lat":34.5,"lon":135.25,"speed":5}
           {"class":"TPV","mode":1,"time":"2026-03-02T08:00:01Z"}"#,
        r#"{"time":"2026-03-02T17:00:00+09:00","lat":34.5,"lon":135.25,"speed_kmh":18}"#,
        "Date;Time;Latitude;Longitude;Speed (m/s);Fix\n2026/3/2;8:00:00;34,5;135,25;5;3D\n2026/3/2;8:00:01;34,5;135,25;5;No fix\n",
        "timestamp,lat,lon,speed_kmh\n1772438400000,34.5,135.25,18\n1772438401000,,,\n",
        r#"<gpx><metadata><time>2020-01-01T00:00:00Z</time></metadata><trk><trkseg>
           <trkpt lat="34.5" lon="135.25"><time>2026-03-02T08:00:00Z</time><extensions><x:speed>5</x:speed></extensions></trkpt>
           <trkpt lat="0" lon="0"><fix>none</fix></trkpt></trkseg></trk></gpx>"#,
    ] {
        let expected = "2026-03-02T08:00:00.000Z 34.5 135.25 Some(18.0)";
        assert_eq!(summary(text), Ok(vec![expected.into()]), "{text}");
    }
}

#[test]
fn a_cut_sentence_or_an_unreadable_field_does_not_cost_the_fix() {
    for text in [
        "$GPZDA,080000,02,03,2026,,\n$GLGGA,080000,3430.0,N,135\n15.0,E,1,09,1.0,5,M,,M,,\n$GPVTG,90.0,T,97.5,M,7",
        r#"{"time":"2026-03-02T08:00:00Z","lat":34.5,"lon":135.25,"speed_kmh":NaN}"#,
        "time,lat,lon,speed_kmh,course\n2026-03-02T08:00:00Z,34.5,135.25,fast,999",
        r#"<gpx><trkpt lat="34.5" lon="135.25"><time>2026-03-02T08:00:00Z</time><speed>?</speed><course>999</course></trkpt></gpx>"#,
    ] {
        let expected = "2026-03-02T08:00:00.000Z 34.5 135.25 None";
        assert_eq!(summary(text), Ok(vec![expected.into()]), "{text}");
    }
}

#[test]
fn a_position_carried_through_a_tunnel_is_vague() {
    let text = "time,lat,lon,position_type\n2026-03-02T08:00:00,1,2,SINGLE\n2026-03-02T08:00:00.4,1,2,PROPAGATED";
    let accuracies: Vec<_> = parse(text)
        .unwrap()
        .fixes
        .iter()
        .map(|fix| fix.accuracy)
        .collect();
    assert_eq!(accuracies, [None, Some(Metres(50.0))]);
}

#[test]
fn errors_name_the_place_and_the_cause() {
    for (text, expected) in [
        (
            "time,lat,lon\n01/02/2026 08:00:00,1,2",
            "line 2, column time: \"01/02/2026 08:00:00\" is not a time",
        ),
        (
            "time,lat,lon\n2026-03-02T08:00:00Z,135,34",
            "line 2: out of range: lat",
        ),
        ("time,x,y\n", "no header row with a column for lat, lon"),
        (
            "<gpx>\n<trkpt lat='1' lon='2'/></gpx>",
            "line 2: <trkpt> has no <time>",
        ),
        ("<gpx>\n<trk>", "line 2: the file ends before </gpx>"),
        (
            "\n$GPGGA,080001,,,,,0,00,,,M,,M,,*00",
            "line 2: an NMEA sentence fails its checksum",
        ),
    ] {
        let error = summary(text).unwrap_err();
        assert!(error.contains(expected), "{error}");
    }
}
