//! Writes one expression more briefly, by finding what repeats in it and what its alternatives share.
//!
//! | Before | After |
//! | --- | --- |
//! | `D D D` | `D^3` |
//! | `F "," F "," F` | `F ("," F)^2` |
//! | `D \| D^2 \| D^3` | `D^[1, 3]` |
//! | `N \| "-" N \| "+" N` | `maybe(["+", "-"]) N` |

use crate::grammar::count::Count;
use crate::grammar::expr::{Expr, Shape};

/// The most parts that a newly found repetition repeats.
const MAX_PERIOD: usize = 16;

/// How many earlier alternatives one is compared with. All of them would take quadratic time.
const LOOK_BACK: usize = 8;

/// A text that repeats is spelt out up to this many bytes: `"00"`, but `"0"^8`.
const MAX_SPELT: usize = 4;

/// Texts side by side become one up to this many bytes.
const MAX_JOINED: usize = 80;

/// `expr` folded, with each rule for which `replace` has an answer replaced by that, which is folded already.
pub(super) fn fold(expr: &Expr, replace: &dyn Fn(usize) -> Option<Expr>) -> Expr {
    let parts = expr.shape().parts().iter().map(|part| fold(part, replace));
    match expr.shape() {
        Shape::Rule(rule) => replace(*rule).unwrap_or_else(|| expr.clone()),
        Shape::Sequence(_) => sequence(parts),
        Shape::Choice(_) => choice(parts),
        Shape::Optional(item) => choice([Expr::empty(), fold(item, replace)].into_iter()),
        Shape::Star(item) | Shape::Plus(item) | Shape::Repeat(item, _) => {
            repeat(&fold(item, replace), expr.repetition().1)
        }
        _ => expr.clone(),
    }
}

fn repeat(item: &Expr, count: Count) -> Expr {
    let repeated = item.repeat(count);
    let (item, Count { fewest, most }) = repeated.repetition();
    match item.shape() {
        Shape::Text(text) if most == Some(fewest) && text.len() * fewest <= MAX_SPELT => {
            Expr::text(&text.repeat(fewest))
        }
        _ => repeated,
    }
}

/// Like [`Expr::repetition`], but it also sees a repetition in `"00"`.
fn repetition(expr: &Expr) -> (Expr, Count) {
    if let Shape::Text(text) = expr.shape()
        && let Some(first) = text.chars().next()
        && text.len() > first.len_utf8()
        && text.chars().all(|character| character == first)
    {
        return (Expr::text(&first.to_string()), Count::exactly(text.len() / first.len_utf8()));
    }
    let (item, count) = expr.repetition();
    (item.clone(), count)
}

/// One repetition for two of the same item, if `combine` has a count for it.
fn combined(left: &Expr, right: &Expr, combine: fn(Count, Count) -> Option<Count>) -> Option<Expr> {
    let ((item, first), (other, second)) = (repetition(left), repetition(right));
    let count = match () {
        () if item == other => combine(first, second)?,
        // As in `X^2 (X^2)*`, which cannot be said as a count of `X`.
        () if item == *right => combine(first, Count::ONCE)?,
        () if other == *left => return Some(repeat(left, combine(Count::ONCE, second)?)),
        () => return None,
    };
    Some(repeat(&item, count))
}

fn sequence(parts: impl Iterator<Item = Expr>) -> Expr {
    let mut row: Vec<Expr> = Vec::new();
    for part in parts {
        for next in part.in_a_row() {
            row.push(next.clone());
            while let Some((length, folded)) = folded_end(&row) {
                row.truncate(row.len() - length);
                row.extend_from_slice(folded.in_a_row());
            }
        }
    }
    let mut joined: Vec<Expr> = Vec::new();
    for part in row {
        match (joined.last().map(Expr::shape), part.shape()) {
            (Some(Shape::Text(left)), Shape::Text(right)) if left.len() + right.len() <= MAX_JOINED => {
                let text = Expr::text(&format!("{left}{right}"));
                joined.pop();
                joined.push(text);
            }
            _ => joined.push(part),
        }
    }
    Expr::sequence(joined)
}

/// How many parts at the end of `row` can be said more briefly, and how.
fn folded_end(row: &[Expr]) -> Option<(usize, Expr)> {
    let [before @ .., last] = row else { return None };
    if let Some(both) = combined(before.last()?, last, Count::then) {
        return Some((2, both));
    }
    // A B (A B)*
    let (item, count) = last.repetition();
    if count != Count::ONCE && before.ends_with(item.in_a_row()) {
        return Some((item.in_a_row().len() + 1, repeat(item, count.then(Count::ONCE)?)));
    }
    (1..=MAX_PERIOD.min(before.len())).find_map(|period| {
        let (earlier, end) = row.split_at(row.len() - period);
        let (item, count) = earlier.last()?.repetition();
        match item.in_a_row() {
            // (A B)* A B
            block if count != Count::ONCE && block == end => {
                Some((period + 1, repeat(item, count.then(Count::ONCE)?)))
            }
            // (A ",")* A becomes A ("," A)*, as lists are usually written.
            [block @ .., mark] if count != Count::ONCE && block == end && !is_text(end) => {
                let turned = Expr::sequence([mark].into_iter().chain(end).cloned());
                Some((period + 1, Expr::sequence(end.iter().cloned().chain([repeat(&turned, count)]))))
            }
            // A B A B
            _ if period > 1 && earlier.ends_with(end) => {
                Some((2 * period, repeat(&Expr::sequence(end.iter().cloned()), Count::exactly(2))))
            }
            _ => None,
        }
    })
}

fn is_text(row: &[Expr]) -> bool {
    row.iter().all(|part| matches!(part.shape(), Shape::Text(_)))
}

fn choice(options: impl Iterator<Item = Expr>) -> Expr {
    let mut kept: Vec<Expr> = Vec::new();
    let mut may_be_empty = false;
    for option in options {
        let (item, count) = option.repetition();
        may_be_empty |= count == Count::MAYBE || *option.shape() == Shape::Empty;
        let inner = if count == Count::MAYBE { item } else { &option };
        for next in inner.options().iter().filter(|it| *it.shape() != Shape::Empty) {
            kept.push(next.clone());
            unite_last(&mut kept);
        }
    }
    let all = Expr::choice(kept);
    if may_be_empty { repeat(&all, Count::MAYBE) } else { all }
}

/// Merges the last of `options` into an earlier one, and what comes of that likewise.
fn unite_last(options: &mut Vec<Expr>) {
    let mut latest = options.len() - 1;
    loop {
        let mut others =
            (options.len().saturating_sub(LOOK_BACK + 1)..options.len()).filter(|&it| it != latest);
        let partner = |other: usize| Some((other, united(&options[other], &options[latest])?));
        let Some((other, both)) = others.find_map(partner) else { return };
        options.remove(other.max(latest));
        latest = other.min(latest);
        options[latest] = both;
    }
}

/// `left | right` as one sequence, if they differ in one place and that needs no choice.
fn united(left: &Expr, right: &Expr) -> Option<Expr> {
    let (left, right) = (left.in_a_row(), right.in_a_row());
    let front = left.iter().zip(right).take_while(|(left, right)| left == right).count();
    let ends = left[front..].iter().rev().zip(right[front..].iter().rev());
    let back = ends.take_while(|(left, right)| left == right).count();
    let rows = [left, right].map(|row| &row[front..row.len() - back]);
    if rows.iter().all(|row| row.len() > 1) {
        return None;
    }
    let middle = match rows.map(|row| Expr::sequence(row.iter().cloned())) {
        [only, none] | [none, only] if *none.shape() == Shape::Empty => repeat(&only, Count::MAYBE),
        [one, other] if one.is_character() && other.is_character() => one.or(&other),
        [one, other] => combined(&one, &other, Count::or)?,
    };
    let (before, after) = (&left[..front], &left[left.len() - back..]);
    Some(sequence(before.iter().cloned().chain([middle]).chain(after.iter().cloned())))
}
