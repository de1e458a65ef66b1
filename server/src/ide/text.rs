//! Makes a user's text fit to show. Emits, examples and file names may hold anything.

use std::fmt::Write;
use std::time::Duration;

/// The text on one line, with control and direction characters written as escapes.
pub(crate) fn visible(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        let hidden = matches!(character, '\u{61c}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}');
        if hidden || character.is_control() {
            let _ = write!(shown, "{}", character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

/// The text for a lens, a status bar or a message, where editors read `$(icon)` and `[label](link)`.
pub(crate) fn inert(text: &str) -> String {
    // A space, since an escape would show as such in editors that read neither.
    visible(text).replace("$(", "$ (").replace("](", "] (")
}

/// At most `limit` characters, the last of them an ellipsis if some are left off.
pub(crate) fn shortened(text: &str, limit: usize) -> String {
    match text.chars().nth(limit) {
        Some(_) => text.chars().take(limit - 1).chain(['…']).collect(),
        None => text.to_owned(),
    }
}

/// `1 file`, `2 files`
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `12 ms`, `1.5 s`
pub(crate) fn duration(time: Duration) -> String {
    match time.as_millis() {
        milliseconds @ ..1000 => format!("{} ms", milliseconds.max(1)),
        _ => format!("{:.1} s", time.as_secs_f64()),
    }
}
