//! "Did you mean".

/// The few `candidates` that `name` could be a slip for, likeliest first.
pub(super) fn similar<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Vec<String> {
    // Comparing names is quadratic in their length.
    if name.len() > 64 {
        return Vec::new();
    }
    let allowed = if name.len() < 3 { 0 } else { (name.len() / 3).min(3) };
    let folded = name.to_ascii_lowercase();
    let mut close: Vec<_> = candidates
        .filter(|candidate| *candidate != name && candidate.len().abs_diff(name.len()) <= allowed)
        .map(|candidate| (strsim::osa_distance(&folded, &candidate.to_ascii_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= allowed)
        .collect();
    close.sort_unstable();
    close.dedup();
    close.into_iter().take(3).map(|(_, candidate)| candidate.to_owned()).collect()
}

/// The end of a message that offers the first of `suggestions`.
pub(super) fn question(suggestions: &[String]) -> String {
    suggestions.first().map(|best| format!("; did you mean `{best}`?")).unwrap_or_default()
}
