//! The right-hand sides of productions, shared by metagrammars and plain grammars.

pub use sag_syntax::quoted;

/// One element of a production. `R` is how it refers to a nonterminal.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Term<R> {
    /// Exactly this text, which may be empty.
    Text(String),
    /// Any one character of the class.
    Class(CharClass),
    /// Whatever a nonterminal derives.
    Rule(R),
    /// Parenthesised alternatives, each a sequence.
    Group(Vec<Vec<Term<R>>>),
    /// Zero or more repetitions.
    Star(Box<Term<R>>),
    /// One or more repetitions.
    Plus(Box<Term<R>>),
}

impl<R> Term<R> {
    /// What `i"…"` stands for: a group with one class per character, its lower case first.
    pub(crate) fn in_any_case(text: &str) -> Term<R> {
        let class = |character: char| {
            let cases = [character.to_lowercase().to_string(), character.to_uppercase().to_string()];
            // A case that takes several characters, like the capital of `ß`, is passed over.
            let singles = cases.iter().filter_map(|case| case.parse().ok()).chain([character]);
            let mut spans = Vec::new();
            for single in singles {
                if !spans.contains(&(single, single)) {
                    spans.push((single, single));
                }
            }
            Term::Class(CharClass { negated: false, spans })
        };
        match text {
            "" => Term::Text(String::new()),
            _ => Term::Group(vec![text.chars().map(class).collect()]),
        }
    }

    /// A term that matches no text.
    pub(crate) fn nothing() -> Term<R> {
        Term::Class(CharClass { negated: false, spans: Vec::new() })
    }

    /// One term for a sequence.
    pub(crate) fn joined(mut terms: Vec<Term<R>>) -> Term<R> {
        match terms.len() {
            0 => Term::Text(String::new()),
            1 => terms.remove(0),
            _ => Term::Group(vec![terms]),
        }
    }

    /// Calls `visit` on each reference, left to right.
    pub fn for_each_reference<'a>(&'a self, visit: &mut impl FnMut(&'a R)) {
        match self {
            Term::Text(_) | Term::Class(_) => {}
            Term::Rule(reference) => visit(reference),
            Term::Group(options) => options.iter().flatten().for_each(|term| term.for_each_reference(visit)),
            Term::Star(inner) | Term::Plus(inner) => inner.for_each_reference(visit),
        }
    }

    /// The same term with each reference replaced, left to right.
    pub(crate) fn map<S>(&self, replace: &mut impl FnMut(&R) -> Term<S>) -> Term<S> {
        match self {
            Term::Text(text) => Term::Text(text.clone()),
            Term::Class(class) => Term::Class(class.clone()),
            Term::Rule(reference) => replace(reference),
            Term::Group(options) => Term::Group(
                options.iter().map(|option| option.iter().map(|term| term.map(replace)).collect()).collect(),
            ),
            Term::Star(inner) => Term::Star(Box::new(inner.map(replace))),
            Term::Plus(inner) => Term::Plus(Box::new(inner.map(replace))),
        }
    }
}

/// A character class as it was written.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct CharClass {
    /// Whether the class holds the characters outside `spans`.
    pub negated: bool,
    /// First and last characters, both included. A reversed span is empty.
    pub spans: Vec<(char, char)>,
}

impl CharClass {
    /// Whether the class holds `character`.
    pub fn contains(&self, character: char) -> bool {
        self.spans.iter().any(|&(first, last)| (first..=last).contains(&character)) != self.negated
    }

    /// The class's characters as sorted spans that neither overlap nor touch.
    pub fn ranges(&self) -> Vec<(char, char)> {
        let mut spans: Vec<_> = self.spans.iter().copied().filter(|(first, last)| first <= last).collect();
        spans.sort_unstable();
        let mut merged: Vec<(char, char)> = Vec::new();
        for (first, last) in spans {
            match merged.last_mut() {
                Some((_, end)) if after(*end).is_none_or(|next| first <= next) => *end = last.max(*end),
                _ => merged.push((first, last)),
            }
        }
        if !self.negated {
            return merged;
        }
        let mut gaps = Vec::new();
        let mut from = Some('\0');
        for (first, last) in merged {
            gaps.extend(from.zip(('\0'..first).next_back()));
            from = after(last);
        }
        gaps.extend(from.map(|from| (from, char::MAX)));
        gaps
    }
}

/// The character with this code, if there is one.
pub(crate) fn character(code: i64) -> Option<char> {
    char::from_u32(code.try_into().ok()?)
}

/// The next Unicode scalar value, stepping over the surrogates.
pub(crate) fn after(character: char) -> Option<char> {
    (character..=char::MAX).nth(1)
}
