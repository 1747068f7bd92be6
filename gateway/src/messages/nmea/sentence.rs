//! One sentence at a time.

use jiff::civil::Date;
use yardwatch_core::locate::Quality;
use yardwatch_core::units::{Metres, Seconds, Speed, Timestamp};
use yardwatch_core::yard::LatLon;

use crate::messages::Rejection;

const KMH_PER_KNOT: f64 = 1.852;

/// What one sentence says. No kind of sentence says it all.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Sentence {
    /// Since midnight UTC, of the fix that the sentence belongs to.
    pub(super) time_of_day: Option<Seconds>,
    /// The receiver's date and time, where it gives both.
    pub clock: Option<Timestamp>,
    pub(super) place: Option<LatLon>,
    pub(super) quality: Option<Quality>,
    pub(super) hdop: Option<f64>,
    pub(super) sigma: Option<Metres>,
    pub(super) speed: Option<Speed>,
    pub(super) course_deg: Option<f64>,
    pub(super) is_rmc: bool,
}

/// The sentences in `text` that bear on a fix. Anything between them is passed over.
pub fn sentences(text: &str) -> impl Iterator<Item = Result<Sentence, Rejection>> {
    let framed = text.split('$').skip(1);
    framed.filter_map(|rest| parse(rest.lines().next()?.trim_end()))
}

type Parser = fn(&Fields) -> Result<Sentence, Rejection>;

fn parse(line: &str) -> Option<Result<Sentence, Rejection>> {
    let (body, checksum) = line.split_once('*').unzip();
    let body = body.unwrap_or(line);
    let fields = Fields(body.split(',').collect());
    // An address that starts with P is a maker's own, such as Garmin's PGRMC.
    let address = Some(fields.text(0)).filter(|address| !address.starts_with('P'))?;
    let (parser, last_field): (Parser, usize) = match address.get(2..)? {
        "RMC" => (rmc, 9),
        "GGA" => (gga, 8),
        "GNS" => (gns, 8),
        "GLL" => (gll, 6),
        "VTG" => (vtg, 5),
        "GST" => (gst, 7),
        "ZDA" => (zda, 4),
        _ => return None,
    };
    Some(match checksum {
        Some(checksum) if !checksum_holds(body, checksum) => Err(Rejection::Checksum),
        // The checksum is optional, and then only the commas show that a line was cut short.
        None if fields.0.len() <= last_field + 1 => Err(Rejection::Nmea("ending")),
        _ => parser(&fields),
    })
}

fn checksum_holds(body: &str, checksum: &str) -> bool {
    let stated = checksum.get(..2).map(|hex| u8::from_str_radix(hex, 16));
    stated == Some(Ok(body.bytes().fold(0, |sum, byte| sum ^ byte)))
}

fn rmc(fields: &Fields) -> Result<Sentence, Rejection> {
    let time_of_day = fields.time(1)?;
    let quality = status(fields.text(2), fields.text(12));
    // Until it has a fix, a receiver's date may be the one that it was built with.
    let date = short_date(fields.text(9)).filter(|_| quality.is_usable());
    Ok(Sentence {
        time_of_day,
        clock: clock(date, time_of_day),
        place: fields.place(3)?,
        quality: Some(quality),
        speed: fields.knots(7),
        course_deg: fields.number(8),
        is_rmc: true,
        ..Sentence::default()
    })
}

fn gga(fields: &Fields) -> Result<Sentence, Rejection> {
    let quality = match fields.text(6).parse() {
        Ok(1 | 3) => Quality::Autonomous,
        Ok(2 | 9) => Quality::Differential,
        Ok(4) => Quality::RtkFixed,
        Ok(5) => Quality::RtkFloat,
        Ok(6) => Quality::DeadReckoning,
        Ok(7 | 8) => Quality::Invented,
        _ => Quality::NoFix,
    };
    position_with_hdop(fields, quality)
}

fn gns(fields: &Fields) -> Result<Sentence, Rejection> {
    // Those that follow a combined one, each with one constellation's details, have no mode.
    if fields.text(6).is_empty() {
        return Ok(Sentence::default());
    }
    // A letter for each constellation, of which any one may have the fix.
    let mut modes = fields.text(6).chars().map(mode);
    let quality = modes.find(|quality| *quality != Quality::NoFix);
    position_with_hdop(fields, quality.unwrap_or(Quality::NoFix))
}

fn position_with_hdop(fields: &Fields, quality: Quality) -> Result<Sentence, Rejection> {
    Ok(Sentence {
        time_of_day: fields.time(1)?,
        place: fields.place(2)?,
        quality: Some(quality),
        hdop: fields.number(8).filter(|hdop| *hdop > 0.0),
        ..Sentence::default()
    })
}

fn gll(fields: &Fields) -> Result<Sentence, Rejection> {
    Ok(Sentence {
        time_of_day: fields.time(5)?,
        place: fields.place(1)?,
        quality: Some(status(fields.text(6), fields.text(7))),
        ..Sentence::default()
    })
}

fn vtg(fields: &Fields) -> Result<Sentence, Rejection> {
    if fields.text(9) == "N" {
        return Ok(Sentence::default());
    }
    // The first version of the sentence had no unit letters between its numbers.
    let knots_field = if fields.0.len() > 6 { 5 } else { 3 };
    // With no field after it, the number may have been cut short.
    let kmh = fields.number(7).filter(|_| fields.0.len() > 8);
    Ok(Sentence {
        course_deg: fields.number(1),
        speed: kmh.map(Speed::from_kmh).or(fields.knots(knots_field)),
        ..Sentence::default()
    })
}

fn gst(fields: &Fields) -> Result<Sentence, Rejection> {
    let [north, east] = [6, 7].map(|index| fields.number(index).map(Metres));
    Ok(Sentence {
        sigma: north.max(east).filter(|sigma| sigma.is_within(1e-4, 1e4)),
        ..Sentence::default()
    })
}

fn zda(fields: &Fields) -> Result<Sentence, Rejection> {
    let date = date(fields.text(4).parse().ok(), fields.text(3), fields.text(2));
    Ok(Sentence {
        clock: clock(date, fields.time(1)?),
        ..Sentence::default()
    })
}

fn status(status: &str, mode_letter: &str) -> Quality {
    match mode_letter.chars().next().map_or(Quality::Autonomous, mode) {
        Quality::Invented => Quality::Invented,
        quality if matches!(status, "A" | "D") => quality,
        _ => Quality::NoFix,
    }
}

fn mode(letter: char) -> Quality {
    match letter {
        'A' | 'P' => Quality::Autonomous,
        'D' => Quality::Differential,
        'R' => Quality::RtkFixed,
        'F' => Quality::RtkFloat,
        'E' => Quality::DeadReckoning,
        'M' | 'S' => Quality::Invented,
        _ => Quality::NoFix,
    }
}

/// `ddmmyy`, in the hundred years from 1980, when GPS time began.
fn short_date(text: &str) -> Option<Date> {
    let year = i16::from(text.get(4..)?.parse::<u8>().ok()?);
    let century = if year < 80 { 2000 } else { 1900 };
    date(Some(century + year), text.get(2..4)?, text.get(..2)?)
}

fn date(year: Option<i16>, month: &str, day: &str) -> Option<Date> {
    Date::new(year?, month.parse().ok()?, day.parse().ok()?).ok()
}

fn clock(date: Option<Date>, time_of_day: Option<Seconds>) -> Option<Timestamp> {
    let midnight = jiff::tz::Offset::UTC.to_timestamp(date?.into()).ok()?;
    Some(Timestamp::from_millis(midnight.as_millisecond()) + time_of_day?)
}

/// A sentence's fields, counted from its address at 0.
struct Fields<'a>(Vec<&'a str>);

impl Fields<'_> {
    fn text(&self, index: usize) -> &str {
        self.0.get(index).map_or("", |field| field.trim())
    }

    fn number(&self, index: usize) -> Option<f64> {
        let number: f64 = self.text(index).parse().ok()?;
        number.is_finite().then_some(number)
    }

    fn knots(&self, index: usize) -> Option<Speed> {
        Some(Speed::from_kmh(self.number(index)? * KMH_PER_KNOT))
    }

    /// `hhmmss.ss`.
    fn time(&self, index: usize) -> Result<Option<Seconds>, Rejection> {
        if self.text(index).is_empty() {
            return Ok(None);
        }
        let digits = self.number(index).unwrap_or(-1.0);
        let (hours, minutes) = ((digits / 1e4).floor(), (digits / 100.0).floor() % 100.0);
        let seconds = digits % 100.0;
        if !(0.0..24.0).contains(&hours) || minutes >= 60.0 || seconds >= 61.0 {
            return Err(Rejection::Nmea("time"));
        }
        Ok(Some(Seconds(hours * 3600.0 + minutes * 60.0 + seconds)))
    }

    /// `ddmm.mm,N,dddmm.mm,E`. Receivers with no fix leave these empty, or write zeros.
    fn place(&self, index: usize) -> Result<Option<LatLon>, Rejection> {
        let is_blank = |index| self.text(index).is_empty() || self.number(index) == Some(0.0);
        if is_blank(index) && is_blank(index + 2) {
            return Ok(None);
        }
        let angles = (self.angle(index, "N", "S")).zip(self.angle(index + 2, "E", "W"));
        let place = angles.map(|(lat, lon)| LatLon { lat, lon });
        let place = place.filter(|place| place.is_on_earth());
        place.map(Some).ok_or(Rejection::Nmea("position"))
    }

    fn angle(&self, index: usize, plus: &str, minus: &str) -> Option<f64> {
        let digits = self.number(index)?;
        let minutes = Some(digits % 100.0).filter(|minutes| (0.0..=60.0).contains(minutes))?;
        let degrees = (digits / 100.0).floor() + minutes / 60.0;
        match self.text(index + 1) {
            side if side == plus => Some(degrees),
            side if side == minus => Some(-degrees),
            _ => None,
        }
    }
}
