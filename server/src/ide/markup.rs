//! Formatted text for hovers and completions. Whatever goes in, no link, image or HTML comes out.

use crate::line_breaks::with_line_end;
use crate::text::{is_hidden, visible};

#[derive(Debug, Default)]
pub(crate) struct Markup(Vec<Block>);

#[derive(Debug)]
enum Block {
    Source(String),
    Prose(String),
}

impl Markup {
    /// Adds `.sag` text.
    pub(super) fn source(&mut self, text: &str) {
        self.0.push(Block::Source(visible_lines(text)));
    }

    /// Adds paragraphs, which may have lists, emphasis and `code`. Other people's words go through [`code`].
    pub(super) fn prose(&mut self, text: &str) {
        // The pieces between fences are every other one.
        for (position, piece) in visible_lines(text).split("```").enumerate() {
            match piece.split_once('\n') {
                Some((_language, code)) if position % 2 == 1 => self.source(code.trim_end()),
                _ if piece.trim().is_empty() => {}
                _ => self.0.push(Block::Prose(piece.trim().to_owned())),
            }
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn markdown(&self) -> String {
        let blocks = self.0.iter().map(|block| match block {
            Block::Source(text) => {
                let longest_run = text.split(|it| it != '`').map(str::len).max().unwrap_or(0);
                let fence = "`".repeat(3.max(longest_run + 1));
                format!("{fence}sag\n{text}\n{fence}")
            }
            Block::Prose(text) => text.lines().map(escaped_line).collect::<Vec<_>>().join("\n"),
        });
        blocks.collect::<Vec<_>>().join("\n\n")
    }

    pub(crate) fn plain(&self) -> String {
        let blocks = self.0.iter().map(|(Block::Source(text) | Block::Prose(text))| text.as_str());
        blocks.collect::<Vec<_>>().join("\n\n")
    }
}

/// Any text as one piece of code in [`Markup::prose`].
pub(super) fn code(text: &str) -> String {
    format!("`{}`", visible(text).replace('`', "\\u{60}"))
}

/// A message as [`Markup::prose`] with no formatting. The strings that it quotes become code.
pub(super) fn literal(message: &str) -> String {
    let (mut prose, mut rest) = (String::new(), message);
    let plain = |text: &str| visible(text).replace('`', "'");
    while let Some(open) = rest.find('"') {
        let mut escaped = false;
        let close = rest[open + 1..].find(|it| {
            let closes = it == '"' && !escaped;
            escaped = it == '\\' && !escaped;
            closes
        });
        let end = close.map_or(rest.len(), |close| open + close + 2);
        prose += &(plain(&rest[..open]) + &code(&rest[open..end]));
        rest = &rest[end..];
    }
    prose + &plain(rest)
}

fn visible_lines(text: &str) -> String {
    if !text.contains(is_hidden) {
        return text.to_owned();
    }
    let text = with_line_end(text, "\n").replace('\t', "  ");
    text.split('\n').map(visible).collect::<Vec<_>>().join("\n")
}

/// Escapes little, because terminal editors show the backslashes.
fn escaped_line(line: &str) -> String {
    // A line of marks alone could make a table of its neighbours, whose cells would cut their code apart.
    let only_marks = !line.contains(char::is_alphanumeric);
    let pieces: Vec<_> = line.split('`').collect();
    let mut escaped = String::new();
    for (position, piece) in pieces.iter().enumerate() {
        let opened = position % 2 == 1;
        if opened && position + 1 < pieces.len() && !piece.is_empty() {
            escaped += &format!("`{piece}`");
            continue;
        }
        if opened && position + 1 == pieces.len() {
            escaped += "\\`";
        }
        for character in piece.chars() {
            if "\\[]<|~".contains(character) || (only_marks && character.is_ascii_punctuation()) {
                escaped.push('\\');
            }
            escaped.push(character);
        }
    }
    escaped
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;

    #[test]
    fn nothing_becomes_a_link_or_leaves_its_block() {
        let mut markup = Markup::default();
        markup.prose("*Keeps* `[\"a\"]`, not [run](command:x), ![](http://x), <img src=x> or \\[ `open");
        markup.prose("cell\n:-:\n`[run](command:x)|`\n```sag\nA -> [^].\n```\n~~~");
        markup.prose(&code("a`[run](command:x)`\n\u{1b}[2J"));
        markup.source("\"\n```\n[run](command:x)\u{202e}\"");
        expect![[r#"
            *Keeps* `["a"]`, not \[run\](command:x), !\[\](http://x), \<img src=x> or \\\[ \`open

            cell
            \:\-\:
            `[run](command:x)|`

            ```sag
            A -> [^].
            ```

            \~\~\~

            `a\u{60}[run](command:x)\u{60}\n\u{1b}[2J`

            ````sag
            "
            ```
            [run](command:x)\u{202e}"
            ````"#]]
        .assert_eq(&markup.markdown());
    }
}
