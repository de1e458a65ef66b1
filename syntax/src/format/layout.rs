//! Chooses the line breaks and writes the text.

use super::style::Break;
use super::words::Word;

const WIDTH: usize = 100;
const INDENT: usize = 2;
const MAX_INDENT: usize = 40;

/// This many productions, none wider than a cell, are set in a grid.
const GRID_PRODUCTIONS: usize = 8;
const GRID_CELL: usize = 18;

pub(super) fn write(declarations: &[Vec<Word>], line_end: &str) -> String {
    let mut page = Page { text: String::new(), column: 0, line_end };
    for words in declarations {
        // The last word is empty, and no blank line should precede the end of the file.
        page.start_line(&words[0], 0, 0, !words[0].text.is_empty());
        page.lay_out(words, INDENT);
    }
    page.text
}

struct Page<'a> {
    text: String,
    column: usize,
    line_end: &'a str,
}

impl Page<'_> {
    fn put(&mut self, text: &str) {
        self.text += text;
        match text.rsplit_once(['\n', '\r']) {
            Some((_, last_line)) => self.column = last_line.chars().count(),
            None => self.column += text.chars().count(),
        }
    }

    fn pad(&mut self, column: usize) {
        self.put(&" ".repeat(column.saturating_sub(self.column)));
    }

    fn new_line(&mut self, blank: bool, indent: usize) {
        if !self.text.is_empty() {
            self.put(&self.line_end.repeat(1 + usize::from(blank)));
        }
        self.pad(indent.min(MAX_INDENT));
    }

    /// Writes the comments before `word`, and starts its line.
    fn start_line(&mut self, word: &Word, comment_indent: usize, indent: usize, keep_blank: bool) {
        if let Some(comment) = &word.gap.trailing {
            self.put(" ");
            self.put(comment);
        }
        for (blank, comment) in &word.gap.comments {
            self.new_line(*blank, comment_indent);
            self.put(comment);
        }
        self.new_line(keep_blank && word.gap.line_breaks > 1, indent);
    }

    fn fits(&self, words: &[Word], before: usize) -> bool {
        width(words).is_some_and(|width| self.column + before + width <= WIDTH)
    }

    /// Writes `words` from the current column on, with further lines at `indent`.
    fn lay_out(&mut self, words: &[Word], indent: usize) {
        let openings = words[1..].iter().filter_map(|word| word.opening);
        let Some((depth, kind)) = openings.min_by_key(|&(depth, _)| depth) else {
            return self.run_on(words, indent);
        };
        let is_cut = |word: &Word| word.opening.is_some_and(|(other, _)| other == depth);
        let is_list = !matches!(kind, Break::Soft | Break::Reluctant);
        // A list that its author spread over lines stays so.
        let spread = is_list && words[1..].iter().any(|word| is_cut(word) && word.gap.line_breaks > 0);
        if !spread && self.fits(words, 0) {
            return self.run_on(words, indent);
        }
        let parts: Vec<_> = words.chunk_by(|_, next| !is_cut(next)).collect();
        self.lay_out(parts[0], indent + INDENT);
        match kind {
            Break::Soft | Break::Reluctant => self.fill(&parts[1..], indent),
            _ => self.list(&parts[1..], indent),
        }
    }

    /// Writes `words` with no breaks but those that comments force.
    fn run_on(&mut self, words: &[Word], indent: usize) {
        self.put(&words[0].text);
        for word in &words[1..] {
            if word.gap.has_comment() {
                self.start_line(word, indent, indent, false);
            } else if word.spaced {
                self.put(" ");
            }
            self.put(&word.text);
        }
    }

    fn fill(&mut self, parts: &[&[Word]], indent: usize) {
        for part in parts {
            if part[0].gap.has_comment() || !self.fits(part, 1) {
                self.start_line(&part[0], indent, indent, false);
            } else {
                self.put(" ");
            }
            self.lay_out(part, indent + INDENT);
        }
    }

    /// One item a line, or many short productions in a grid. Either way their markers line up.
    fn list(&mut self, items: &[&[Word]], indent: usize) {
        let cell = grid_cell(items);
        let mut next_cell = None;
        for item in items {
            let first = &item[0];
            let starts_row = first.gap.has_comment() || first.gap.line_breaks > 1;
            let column = match next_cell.zip(cell) {
                Some((column, cell)) if !starts_row && column + cell <= WIDTH => {
                    self.pad(column);
                    column
                }
                _ => {
                    let closing = matches!(first.opening, Some((_, Break::Closing)));
                    let own_indent = if closing { indent - INDENT } else { indent + missing_marker(first) };
                    self.start_line(first, indent, own_indent, !closing && next_cell.is_some());
                    indent
                }
            };
            next_cell = Some(column + cell.unwrap_or(0));
            self.lay_out(item, indent + INDENT);
        }
    }
}

/// The width of `words` on one line, unless a comment among them rules that out.
fn width(words: &[Word]) -> Option<usize> {
    let own =
        |word: &Word| word.text.chars().take_while(|character| !matches!(character, '\n' | '\r')).count();
    words[1..].iter().try_fold(own(&words[0]), |sum, word| {
        (!word.gap.has_comment() && sum <= WIDTH).then(|| sum + usize::from(word.spaced) + own(word))
    })
}

/// The room that a first production leaves for the marker it lacks.
fn missing_marker(first: &Word) -> usize {
    if matches!(first.opening, Some((_, Break::Production { marked: false }))) { "| ".len() } else { 0 }
}

/// The width of a column, with the space after it, if `items` belong in a grid.
fn grid_cell(items: &[&[Word]]) -> Option<usize> {
    if items.len() < GRID_PRODUCTIONS || !matches!(items[0][0].opening, Some((_, Break::Production { .. }))) {
        return None;
    }
    let widest = items.iter().enumerate().try_fold(0, |widest, (at, item)| {
        // The last one's dot takes the place of the space.
        let space = usize::from(at + 1 < items.len());
        let one_line = item.iter().all(|word| !word.text.contains(['\n', '\r']));
        Some((missing_marker(&item[0]) + width(item).filter(|_| one_line)? + space).max(widest))
    })?;
    (widest <= GRID_CELL).then_some(widest)
}
