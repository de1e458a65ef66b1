//! Picks characters so that a made-up text reads like words and numbers.

use fastrand::Rng;

/// A class with so many letters is meant for words.
const MANY_LETTERS: usize = 20;

/// A class with more printable characters is "anything but", and its marks are not meant to be used.
const NEARLY_ALL: usize = 80;

/// In a class for words, one character in so many may be something else than a letter.
const ODDS_OF_A_MARK: u8 = 12;

/// How far a class without ASCII is searched for a letter: in spans, and in each span.
const SPANS_SEARCHED: usize = 64;
const CHARACTERS_SEARCHED: usize = 256;

/// The printable ASCII characters of a class.
pub(super) fn printable(ranges: &[(char, char)]) -> Vec<char> {
    ranges.iter().flat_map(|&(first, last)| first.max(' ')..=last.min('~')).collect()
}

/// A character of a class that is not empty, which looks natural after `previous`.
pub(super) fn pick(rng: &mut Rng, ranges: &[(char, char)], previous: Option<char>) -> char {
    let mut choices = printable(ranges);
    if choices.is_empty() {
        choices.extend(
            ranges
                .iter()
                .take(SPANS_SEARCHED)
                .flat_map(|&(first, last)| (first..=last).take(CHARACTERS_SEARCHED)),
        );
        prefer(&mut choices, |it| !it.is_control() || matches!(it, '\t' | '\n'));
        prefer(&mut choices, char::is_alphanumeric);
    } else if choices.iter().filter(|it| it.is_ascii_alphabetic()).count() >= MANY_LETTERS {
        // In a wide class, anything but a word looks like noise.
        if choices.len() > NEARLY_ALL || rng.u8(..ODDS_OF_A_MARK) > 0 {
            let is_vowel = |it: char| "aeiou".contains(it.to_ascii_lowercase());
            let after_consonant = previous.is_some_and(|it| it.is_ascii_alphabetic() && !is_vowel(it));
            prefer(&mut choices, |it| it.is_ascii_alphabetic());
            prefer(&mut choices, |it| it.is_ascii_lowercase());
            if previous.is_some_and(|it| it.is_ascii_alphabetic()) {
                prefer(&mut choices, |it| is_vowel(it) == after_consonant);
            }
        }
    }
    choices[rng.usize(..choices.len())]
}

/// Like [`pick`], but also with no marks in words, no zero to lead a number and no capital inside a word.
pub(super) fn pick_plain(rng: &mut Rng, ranges: &[(char, char)], previous: Option<char>) -> char {
    let mut choices = printable(ranges);
    prefer(&mut choices, |it| it.is_ascii_alphanumeric());
    let is_inside = previous.is_some_and(char::is_alphanumeric);
    if let [(first, _), (second, _)] = *ranges
        && first.to_lowercase().eq([second])
    {
        return if is_inside { second } else { first };
    }
    if choices.iter().copied().eq('0'..='9') && !is_inside && previous != Some('.') {
        choices.remove(0);
    }
    if choices.iter().filter(|it| it.is_ascii_lowercase()).count() >= MANY_LETTERS {
        choices.retain(char::is_ascii_lowercase);
    }
    let spans: Vec<_> = choices.into_iter().map(|it| (it, it)).collect();
    pick(rng, if spans.is_empty() { ranges } else { &spans }, previous)
}

/// Keeps only the `wanted` choices, if there are any.
fn prefer(choices: &mut Vec<char>, wanted: impl Fn(char) -> bool) {
    if choices.iter().any(|&it| wanted(it)) {
        choices.retain(|&it| wanted(it));
    }
}
