//! Averages that outliers do not move.

/// `None` of no values.
pub(super) fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> Option<f64> {
    let mut values: Vec<f64> = values.into_iter().collect();
    let index = ((values.len() as f64 * share) as usize).min(values.len().checked_sub(1)?);
    tiny_sort::stable::sort_by(&mut values, f64::total_cmp);
    Some(values[index])
}

pub(super) fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    quantile(values, 0.5)
}
