//! Makes a user's text fit to show. Emits, examples and file names may hold anything.

use std::time::Duration;

/// Control characters, line separators, and the marks that cannot be seen or that reorder what follows.
pub(crate) fn is_hidden(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{61c}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}')
        || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// An argument as a shell needs it.
pub(crate) fn shell_word(argument: impl AsRef<std::ffi::OsStr>) -> String {
    let text = argument.as_ref().to_string_lossy();
    let is_plain =
        !text.is_empty() && text.chars().all(|it| it.is_alphanumeric() || "%+,-./:=@_".contains(it));
    if is_plain { text.into_owned() } else { format!("'{}'", text.replace('\'', r"'\''")) }
}

/// The text on one line, with its hidden characters spelt as in a `.sag` string.
pub(crate) fn visible(text: &str) -> String {
    visible_except(text, &[])
}

/// Like [`visible`], but leaves the `kept` characters as they are.
pub(crate) fn visible_except(text: &str, kept: &[char]) -> String {
    escaped(text, kept, |character| character.escape_default().to_string())
}

/// The text with each hidden character that is not `kept` replaced by its `escape`.
pub(crate) fn escaped(text: &str, kept: &[char], escape: impl Fn(char) -> String) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        if is_hidden(character) && !kept.contains(&character) {
            shown += &escape(character);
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

/// The first characters of `text`, and an ellipsis if that is not all.
pub(crate) fn cut(text: &str, characters: usize) -> (&str, &'static str) {
    text.char_indices().nth(characters).map_or((text, ""), |(end, _)| (&text[..end], "…"))
}

/// `1 file`, `5,002 files`
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// `5,002`
pub(crate) fn grouped(number: usize) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

/// `12 ms`, `1.5 s`
pub(crate) fn duration(time: Duration) -> String {
    match time.as_millis() {
        milliseconds @ ..1000 => format!("{} ms", milliseconds.max(1)),
        _ => format!("{:.1} s", time.as_secs_f64()),
    }
}
