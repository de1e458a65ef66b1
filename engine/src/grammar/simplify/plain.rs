//! Spells the counts of simplified rules out as helper rules, so that the chart parser can read them.

use crate::grammar::count::Count;
use crate::grammar::expr::{Expr, Shape};
use crate::grammar::{Grammar, Rule};
use crate::{CharClass, Term};

type Production = Vec<Term<usize>>;

/// A grammar that agrees with `bodies` on texts of at most `length` characters. Its helpers come last.
pub(super) fn grammar(bodies: &[Expr], length: usize) -> Grammar {
    let mut plain = Plain { rules: vec![Vec::new(); bodies.len()], length };
    for (rule, body) in bodies.iter().enumerate() {
        plain.rules[rule] = plain.productions(body);
    }
    let rule = |productions| Rule::new("", Vec::new(), productions);
    Grammar { rules: plain.rules.into_iter().map(rule).collect(), start: 0 }
}

struct Plain {
    rules: Vec<Vec<Production>>,
    length: usize,
}

impl Plain {
    fn productions(&mut self, expr: &Expr) -> Vec<Production> {
        expr.options()
            .iter()
            .map(|option| option.in_a_row().iter().map(|it| self.term(it)).collect())
            .collect()
    }

    fn term(&mut self, expr: &Expr) -> Term<usize> {
        match expr.shape() {
            Shape::Text(text) => Term::Text(text.clone()),
            Shape::AnyCase(text) => Term::in_any_case(text),
            Shape::Class(ranges) => Term::Class(CharClass { negated: false, spans: ranges.clone() }),
            Shape::Rule(rule) => Term::Rule(*rule),
            Shape::Optional(item) => Term::Group([vec![Vec::new()], self.productions(item)].concat()),
            Shape::Star(item) => Term::Star(Box::new(self.term(item))),
            Shape::Plus(item) => Term::Plus(Box::new(self.term(item))),
            Shape::Repeat(item, count) => self.counted(item, *count),
            _ => Term::Group(self.productions(expr)),
        }
    }

    fn counted(&mut self, item: &Expr, Count { fewest, most }: Count) -> Term<usize> {
        let productions = self.productions(item);
        let item = self.helper(productions);
        // One helper for each power of two.
        let (mut row, mut power) = (Vec::new(), item.clone());
        for bit in 0..usize::BITS - fewest.leading_zeros() {
            row.extend((fewest >> bit & 1 == 1).then(|| power.clone()));
            power = self.helper(vec![vec![power.clone(), power]]);
        }
        // A limit that the text is too short to pass is no limit.
        row.push(match most.map(|most| most - fewest).filter(|&extra| extra < self.length) {
            Some(extra) => (0..extra).fold(Term::Text(String::new()), |rest, _| {
                self.helper(vec![Vec::new(), vec![item.clone(), rest]])
            }),
            None => Term::Star(Box::new(item)),
        });
        Term::Group(vec![row])
    }

    fn helper(&mut self, productions: Vec<Production>) -> Term<usize> {
        self.rules.push(productions);
        Term::Rule(self.rules.len() - 1)
    }
}
