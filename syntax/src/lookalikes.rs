//! What people paste from typeset text, or type from habit, in place of the language's own marks.

use crate::SyntaxKind::{self, *};

/// The text, its name, and the token it stands for.
const MARKS: &[(&str, &str, SyntaxKind)] = &[
    ("→", "a typeset arrow", Arrow),
    ("⟶", "a typeset arrow", Arrow),
    ("−>", "an arrow with a typeset minus", Arrow),
    ("–>", "an arrow with a typeset dash", Arrow),
    ("::=", "the arrow of BNF", Arrow),
    ("==", "not an operator", Equal),
    ("⇒", "a typeset arrow", Implies),
    ("⟹", "a typeset arrow", Implies),
    ("⇔", "a typeset arrow", Iff),
    ("⟺", "a typeset arrow", Iff),
    ("≤", "a typeset operator", LessEqual),
    ("≥", "a typeset operator", GreaterEqual),
    ("≠", "a typeset operator", NotEqual),
    ("∧", "a typeset operator", AndAnd),
    ("∨", "a typeset operator", OrOr),
    ("¬", "a typeset operator", Bang),
    ("×", "a typeset operator", Star),
    ("∗", "a typeset operator", Star),
    ("∣", "a typeset bar", Pipe),
    ("ˆ", "a typeset accent", Caret),
    ("−", "a typeset minus", Minus),
    ("–", "a typeset dash", Minus),
    ("—", "a typeset dash", Minus),
    ("‐", "a typeset hyphen", Minus),
    ("‑", "a typeset hyphen", Minus),
];

/// The lookalike that `text` starts with: its text, its name and the token it stands for.
pub(crate) fn mark(text: &str) -> Option<(&'static str, &'static str, SyntaxKind)> {
    MARKS.iter().copied().find(|(mark, ..)| text.starts_with(mark))
}

/// The name of a character that looks like a space or like nothing, and what to write instead.
pub(crate) fn space(character: char) -> Option<(&'static str, &'static str)> {
    match character {
        '\u{a0}' | '\u{2007}' | '\u{202f}' => Some(("a non-breaking space", " ")),
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' => Some(("an invisible character", "")),
        _ if !character.is_ascii() && character.is_whitespace() => Some(("a typeset space", " ")),
        _ => None,
    }
}

/// The characters that may close a string that `opening` wrongly opens.
pub(crate) fn closing_quotes(opening: char) -> Option<&'static [char]> {
    match opening {
        '“' | '”' | '„' => Some(&['”', '“', '„', '"']),
        '‘' | '’' => Some(&['’', '‘', '\'']),
        '\'' => Some(&['\'']),
        _ => None,
    }
}
