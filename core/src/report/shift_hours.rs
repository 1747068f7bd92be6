//! The hours at which shifts start, as people type them.

use crate::language::half_width;

const SEPARATORS: [char; 5] = [',', ';', '、', '・', '/'];

/// The hour and minute of each start in a list such as `6, 14:30, 2200`, the earliest first.
///
/// # Errors
/// Gives back the first item that is no time of day, or an empty text if there is no item.
pub fn shift_starts(typed: &str) -> Result<Vec<(u32, u32)>, String> {
    let plain: String = typed.chars().map(half_width).collect();
    let items = plain.split(|it: char| it.is_whitespace() || SEPARATORS.contains(&it));
    let items = items.filter(|item| !item.is_empty());
    let starts = items.map(|item| time_of_day(item).ok_or_else(|| item.to_owned()));
    let mut starts = starts.collect::<Result<Vec<_>, _>>()?;
    starts.sort_unstable();
    starts.dedup();
    Some(starts)
        .filter(|it| !it.is_empty())
        .ok_or_else(String::new)
}

fn time_of_day(item: &str) -> Option<(u32, u32)> {
    let item = item.trim_end_matches(['分', '時', 'h', 'H']);
    let (hour, minute) = match item.split_once([':', '.', '時', 'h', 'H']) {
        Some(parts) => parts,
        None if item.len() > 2 => item.split_at_checked(item.len() - 2)?,
        None => (item, "00"),
    };
    // One digit, as in 7.5, may mean half past or five past.
    let is_digits = hour
        .bytes()
        .chain(minute.bytes())
        .all(|it| it.is_ascii_digit());
    match (hour.parse().ok()?, minute.parse().ok()?) {
        _ if !is_digits || minute.len() != 2 => None,
        (24, 0) => Some((0, 0)),
        (hour @ 0..24, minute @ 0..60) => Some((hour, minute)),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::shift_starts;

    #[test]
    fn hours_are_read_however_they_are_typed() {
        let three = vec![(7, 0), (15, 0), (23, 0)];
        for (typed, starts) in [
            ("7;15;23", three.clone()),
            ("７、１５、２３", three.clone()),
            ("23 7h 15時", three),
            ("7.30, 15.30", vec![(7, 30), (15, 30)]),
            ("７：３０，15時30分", vec![(7, 30), (15, 30)]),
            ("0700", vec![(7, 0)]),
            ("8, 16, 24", vec![(0, 0), (8, 0), (16, 0)]),
        ] {
            assert_eq!(shift_starts(typed), Ok(starts), "{typed}");
        }
    }

    #[test]
    fn what_is_no_time_of_day_is_named() {
        for (typed, fault) in [
            ("7,30", "30"),
            ("7.5", "7.5"),
            ("6, 2pm", "2pm"),
            ("24:30", "24:30"),
            ("+7", "+7"),
            ("朝", "朝"),
            (" ", ""),
        ] {
            assert_eq!(shift_starts(typed), Err(fault.into()));
        }
    }
}
