//! The formatter: `words` flattens the tree, `style` says where spaces and breaks may go, and `layout`
//! chooses the breaks.

mod layout;
mod style;
mod words;

use crate::{Parse, SyntaxNode, limits, parse};

/// Lays out a metagrammar in the standard style.
///
/// Comments, line ends and a byte-order mark are kept, and so is the text of any declaration that has a
/// syntax error or a `?` that touches the term before it. Formatting the result changes nothing.
///
/// ```
/// let tidy = sag_syntax::format("Sign->?\"+\" named Plus?\"-\"");
/// assert_eq!(tidy, "Sign -> ? \"+\" as Plus ? \"-\".\n");
/// ```
pub fn format(text: &str) -> String {
    let before = parse(text);
    let file = words::read(&before);
    let mut formatted = layout::write(&file.declarations, file.line_end.unwrap_or("\n"));
    if text.starts_with('\u{feff}') {
        formatted.insert(0, '\u{feff}');
    }
    // Recovery from errors goes by layout, so moving the rest could change what a broken declaration takes in.
    let safe = formatted.len() <= limits::FILE_BYTES
        && (before.errors().is_empty() || outline(&before).eq(outline(&parse(&formatted))));
    if safe { formatted } else { text.to_owned() }
}

/// One entry per declaration: its tree if it has an error.
fn outline(parse: &Parse) -> impl Iterator<Item = Option<rowan::GreenNode>> {
    let tree = |node: SyntaxNode| parse.has_error_in(node.text_range()).then(|| node.green().to_owned());
    parse.syntax().children().map(tree)
}
