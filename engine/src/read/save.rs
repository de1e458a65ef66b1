//! Writes a reader as one plain `.sag` file.

use std::fmt::Write;

use super::Reader;
use super::census::Heading;
use super::conversion::Conversion;
use crate::files::Form;
use crate::grammar::{Grammar, quoted};
use crate::parse::productive;
use crate::role::{Piece, Role};
use crate::{Budget, Term};

impl Reader {
    /// The text of a `.sag` file with nothing left to choose, which reads further files in the same way.
    ///
    /// It spells the headings out, so it refuses a file whose columns are named otherwise.
    pub fn to_sag(&self) -> String {
        let mut grammar = self.layout.candidate.grammar.clone();
        grammar.pin(&self.layout.census.headings);
        let (mut formats, mut declarations) = (Vec::new(), String::new());
        let fields = self.layout.census.order.iter().zip(&self.description.fields);
        for ((&number, field), conversion) in fields.zip(&self.conversions) {
            let Conversion::Format(format, _) = conversion else { continue };
            let known = formats.iter().find(|(other, _)| *other == &format.grammar).map(|&(_, start)| start);
            let start = known.unwrap_or_else(|| grammar.adopt(&format.grammar, formats.len() + 1));
            formats.extend(known.is_none().then_some((&format.grammar, start)));
            let (name, indices) = &self.layout.census.fields[number];
            let indices: String = indices.iter().map(|index| format!("{{{index}}}")).collect();
            let (rule, title) = (grammar.rules[start].instance_name(), quoted(&field.name));
            _ = writeln!(declarations, "field {name}{indices} : {rule}. // {title}, {}", field.kind);
        }
        let takes = if self.layout.form == Form::RawFile { "raw files" } else { "files" };
        let roots = formats.iter().map(|&(_, start)| start).chain([grammar.start]).collect();
        grammar.drop_dead_ends();
        grammar.keep_reached(roots);
        grammar.keep_a_record();
        format!("// A reader for `sag read --grammar`.\n\ntakes {takes}.\n{declarations}\n{grammar}")
    }
}

impl Grammar {
    /// Adds the rules of a format under new names, and gives the position of its start.
    fn adopt(&mut self, format: &Grammar, number: usize) -> usize {
        let mut prefix = format!("Format{number}_");
        while self.rules.iter().any(|rule| rule.name.starts_with(&prefix)) {
            prefix.push('_');
        }
        let first = self.rules.len();
        for mut rule in format.rules.iter().cloned() {
            rule.name.insert_str(0, &prefix);
            rule.productions
                .iter_mut()
                .flatten()
                .for_each(|term| *term = term.map(&mut |it| Term::Rule(first + it)));
            self.rules.push(rule);
        }
        first + format.start
    }

    /// Makes each heading match only what the file's headings were.
    fn pin(&mut self, headings: &[Heading]) {
        let is_heading = |rule: &usize| self.rules[*rule].role.as_deref() == Some(&Role::Heading);
        let rules: Vec<usize> = (0..self.rules.len()).filter(is_heading).collect();
        let options: Vec<_> = headings.iter().map(|heading| self.spell(heading)).collect();
        for rule in rules.into_iter().filter(|_| !options.is_empty()) {
            self.rules[rule].productions = vec![match &options[..] {
                [only] => only.clone(),
                _ => vec![Term::Group(options.clone())],
            }];
        }
    }

    fn spell(&mut self, Heading { text, cells }: &Heading) -> Vec<Term<usize>> {
        let (mut terms, mut end) = (Vec::new(), 0);
        let literal = |text: &str| Term::Text(text.to_owned());
        for ((name, indices), span, value) in cells {
            if span.start < end {
                continue;
            }
            terms.extend((end < span.start).then(|| literal(&text[end..span.start])));
            let mut written = literal(&text[span.clone()]);
            if text[span.clone()] != **value {
                written = self.marked(Role::Gives(vec![Piece::Text(value.clone())]), vec![written]);
            }
            terms.push(self.marked(
                Role::Field(name.clone(), indices.iter().copied().map(Some).collect()),
                vec![written],
            ));
            end = span.end;
        }
        terms.extend((end < text.len() || terms.is_empty()).then(|| literal(&text[end..])));
        terms
    }

    /// Drops the productions that match no text, which the answer has where a choice went against them.
    fn drop_dead_ends(&mut self) {
        let productions_of = |rule: usize| self.rules[rule].productions.iter().map(Vec::as_slice).collect();
        let Ok(derives) = productive(self.rules.len(), productions_of, &Budget::default()) else { return };
        self.rules.iter_mut().for_each(|rule| _ = prune(&mut rule.productions, &derives));
    }

    /// The layout of an empty file has no `record` left, and would read as a grammar for one record or none.
    fn keep_a_record(&mut self) {
        if !self.rules.iter().any(|rule| rule.role.as_deref() == Some(&Role::Record)) {
            let never = self.marked(Role::Record, vec![Term::nothing()]);
            self.rules[self.start].productions.push(vec![never]);
        }
    }

    /// Drops the rules that none of `roots` reaches.
    fn keep_reached(&mut self, mut roots: Vec<usize>) {
        let mut is_reached = vec![false; self.rules.len()];
        while let Some(rule) = roots.pop() {
            if !std::mem::replace(&mut is_reached[rule], true) {
                let terms = self.rules[rule].productions.iter().flatten();
                terms.for_each(|term| term.for_each_reference(&mut |&used| roots.push(used)));
            }
        }
        let kept: Vec<usize> = (0..is_reached.len()).filter(|&rule| is_reached[rule]).collect();
        let position = |rule: &usize| kept.partition_point(|earlier| earlier < rule);
        self.start = position(&self.start);
        self.rules = kept.iter().map(|&rule| self.rules[rule].clone()).collect();
        let terms = self.rules.iter_mut().flat_map(|rule| &mut rule.productions).flatten();
        terms.for_each(|term| *term = term.map(&mut |rule| Term::Rule(position(rule))));
    }
}

/// Keeps the alternatives that match some text, and says whether any does.
fn prune(options: &mut Vec<Vec<Term<usize>>>, derives: &[bool]) -> bool {
    options.retain_mut(|terms| terms.iter_mut().all(|term| is_alive(term, derives)));
    !options.is_empty()
}

fn is_alive(term: &mut Term<usize>, derives: &[bool]) -> bool {
    match term {
        Term::Text(_) => true,
        Term::Class(class) => !class.ranges().is_empty(),
        Term::Rule(rule) => derives[*rule],
        Term::Group(options) => prune(options, derives),
        Term::Plus(inner) => is_alive(inner, derives),
        Term::Star(inner) => {
            if !is_alive(inner, derives) {
                *term = Term::Text(String::new());
            }
            true
        }
    }
}
