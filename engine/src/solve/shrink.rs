//! Finds a minimal set that is enough for something.

/// A subset of `items` that `suffices` and from which nothing can be dropped, in their order.
///
/// `items` as a whole must suffice, and so must any superset of a set that does. Earlier items are
/// preferred, so the result depends on nothing but those answers. For k of n items this asks about
/// 2k·log(n/k) times (it is Junker's QuickXplain).
pub(crate) fn minimal_subset<T: Clone, E>(
    items: &[T],
    mut suffices: impl FnMut(&[T]) -> Result<bool, E>,
) -> Result<Vec<T>, E> {
    if items.is_empty() || suffices(&[])? {
        return Ok(Vec::new());
    }
    needed(&mut Vec::new(), items, &mut suffices)
}

/// What `kept` needs from `candidates`, given that it needs something.
fn needed<T: Clone, E>(
    kept: &mut Vec<T>,
    candidates: &[T],
    suffices: &mut impl FnMut(&[T]) -> Result<bool, E>,
) -> Result<Vec<T>, E> {
    if candidates.len() == 1 {
        return Ok(candidates.to_vec());
    }
    let (early, late) = candidates.split_at(candidates.len() / 2);
    let before = kept.len();
    let mut needed_beside = |extra: &[T], candidates| {
        kept.extend_from_slice(extra);
        let found = if !extra.is_empty() && suffices(kept)? {
            Ok(Vec::new())
        } else {
            needed(kept, candidates, suffices)
        };
        kept.truncate(before);
        found
    };
    let from_late = needed_beside(early, late)?;
    Ok([needed_beside(&from_late, early)?, from_late].concat())
}
