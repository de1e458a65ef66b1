//! What to call a rule in a message, in its author's words.

use super::order::with_users;
use super::{Grammar, Rule};
use crate::Term;

/// A longer description, in characters, is no name for a thing.
const MAX_PHRASE: usize = 60;

/// A description that starts with one of these can follow "expected".
const ARTICLES: [&str; 5] = ["a", "an", "the", "one", "any"];

/// What a message says in place of the characters that a rule can start with.
#[derive(Debug, Clone)]
pub(super) struct Words {
    pub(super) text: String,
    /// Whether they come from a doc comment, and are more than the rule's name.
    pub(super) are_described: bool,
}

/// Per rule: its words, or `None` if the rules inside it say better what is expected.
///
/// A rule goes by its doc comment, unless it merely wraps the text's parts, as the start does. Without one it
/// goes by its name, if it has neither parts nor a described rule inside.
pub(super) fn vocabulary(grammar: &Grammar) -> Vec<Option<Words>> {
    let rules = &grammar.rules;
    let mut users = vec![Vec::new(); rules.len()];
    for (user, rule) in rules.iter().enumerate() {
        rule.productions
            .iter()
            .flatten()
            .for_each(|it| it.for_each_reference(&mut |&used| users[used].push(user)));
    }
    let phrases: Vec<Option<String>> = rules.iter().map(phrase).collect();
    let has_parts =
        with_users(&users, (0..rules.len()).filter(|&rule| joins_rules(&rules[rule], rules)).collect());
    let described = (0..rules.len()).filter(|&rule| phrases[rule].is_some());
    let holds_described = with_users(&users, described.flat_map(|rule| users[rule].clone()).collect());
    let words = |(position, phrase): (usize, Option<String>)| {
        let (rule, is_start) = (&rules[position], position == grammar.start);
        let (has_parts, holds_described) = (has_parts[position], holds_described[position]);
        match phrase {
            _ if rule.synthetic => None,
            Some(_) if is_start && (has_parts || holds_described) => None,
            Some(_) if !rule.indices.is_empty() && has_parts && holds_described => None,
            Some(text) => Some(Words { text, are_described: true }),
            None if is_start || has_parts || holds_described => None,
            None => Some(Words { text: rule.name.clone(), are_described: false }),
        }
    };
    phrases.into_iter().enumerate().map(words).collect()
}

/// Whether a production of `rule` has two rules of different names in a row.
fn joins_rules(rule: &Rule, rules: &[Rule]) -> bool {
    let name = |term: &Term<usize>| if let Term::Rule(used) = term { Some(&rules[*used].name) } else { None };
    rule.productions.iter().any(|terms| {
        let mut names = terms.iter().filter_map(name);
        names.next().is_some_and(|first| names.any(|other| other != first))
    })
}

/// "A month's name, in any case." gives `a month's name`, and "Before am or pm." gives `Space (Before am or pm)`.
fn phrase(rule: &Rule) -> Option<String> {
    let description = rule.description.as_deref()?;
    let clause = [": ", "; ", ", ", " ("]
        .iter()
        .fold(description, |rest, mark| rest.split(mark).next().unwrap_or(rest));
    let clause = clause.trim().trim_end_matches('.');
    let first_word = clause.split_whitespace().next().filter(|_| clause.chars().count() <= MAX_PHRASE)?;
    let lower = first_word.to_lowercase();
    Some(match ARTICLES.contains(&&lower[..]) {
        true => lower + &clause[first_word.len()..],
        false => format!("{} ({clause})", rule.name),
    })
}
