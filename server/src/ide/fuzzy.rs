//! Matches what was typed against names.

/// How well a name matches, best first. Case matters only for the best.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    Whole,
    ExactStart,
    Start,
    Inside,
    Scattered,
}

pub(super) fn fit(typed: &str, name: &str) -> Option<Fit> {
    if name.starts_with(typed) {
        return Some(if name == typed { Fit::Whole } else { Fit::ExactStart });
    }
    let mut letters = name.bytes();
    if !typed.bytes().all(|wanted| letters.any(|letter| letter.eq_ignore_ascii_case(&wanted))) {
        return None;
    }
    Some(
        match name.as_bytes().windows(typed.len()).position(|it| it.eq_ignore_ascii_case(typed.as_bytes())) {
            Some(0) => Fit::Start,
            Some(_) => Fit::Inside,
            None => Fit::Scattered,
        },
    )
}

/// The `limit` best of the items that fit; equally good ones keep their order.
pub(super) fn best<T>(fitting: impl Iterator<Item = (Fit, T)>, limit: usize) -> Vec<T> {
    let mut fitting: Vec<_> = fitting.collect();
    fitting.sort_by_key(|(fit, _)| *fit);
    fitting.into_iter().take(limit).map(|(_, item)| item).collect()
}
