//! A grammar without groups or repetition, and the shortest text of each of its rules.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Grammar;
use crate::Term;

/// The grammar's rules in their positions, then one more for each group and repetition.
/// Productions that derive no text are left out.
pub(super) struct Bnf {
    pub(super) rules: Vec<BnfRule>,
    /// Each as sorted ranges.
    pub(super) classes: Vec<Vec<(char, char)>>,
}

#[derive(Default)]
pub(super) struct BnfRule {
    pub(super) productions: Vec<Vec<Symbol>>,
    /// For `*` and `+`: what is repeated, and the fewest times.
    pub(super) repeats: Option<(Symbol, usize)>,
    /// `None` if it derives no text.
    pub(super) shortest: Option<Shortest>,
}

#[derive(Clone, Copy)]
pub(super) struct Shortest {
    /// In characters; saturates.
    pub(super) length: usize,
    /// Always following this production ends, even through cycles of empty rules.
    pub(super) production: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Symbol {
    Char(char),
    Class(u32),
    Rule(u32),
}

impl Bnf {
    pub(super) fn new(grammar: &Grammar) -> Bnf {
        let mut bnf = Bnf { rules: Vec::new(), classes: Vec::new() };
        bnf.rules.resize_with(grammar.rules.len(), BnfRule::default);
        for (position, rule) in grammar.rules.iter().enumerate() {
            bnf.rules[position].productions = bnf.lower_all(&rule.productions);
        }
        bnf.find_shortest();
        bnf.drop_unproductive();
        bnf
    }

    /// The length of the shortest text that `symbols` derive.
    pub(super) fn shortest_length(&self, symbols: &[Symbol]) -> Option<usize> {
        symbols.iter().try_fold(0, |total: usize, symbol| {
            let length = match *symbol {
                Symbol::Char(_) => 1,
                Symbol::Class(class) => self.classes[class as usize].first().map(|_| 1)?,
                Symbol::Rule(rule) => self.rules[rule as usize].shortest?.length,
            };
            Some(total.saturating_add(length))
        })
    }

    /// Whether `rule` derives the empty text.
    pub(super) fn is_nullable(&self, rule: usize) -> bool {
        self.rules[rule].shortest.is_some_and(|shortest| shortest.length == 0)
    }

    fn lower_all(&mut self, productions: &[Vec<Term<usize>>]) -> Vec<Vec<Symbol>> {
        productions.iter().map(|terms| terms.iter().flat_map(|term| self.lower(term)).collect()).collect()
    }

    fn lower(&mut self, term: &Term<usize>) -> Vec<Symbol> {
        let symbol = match term {
            Term::Text(text) => return text.chars().map(Symbol::Char).collect(),
            Term::Class(class) => {
                self.classes.push(class.ranges());
                Symbol::Class(self.classes.len() as u32 - 1)
            }
            Term::Rule(rule) => Symbol::Rule(*rule as u32),
            Term::Group(options) => {
                let productions = self.lower_all(options);
                self.add(productions, None)
            }
            Term::Star(inner) => self.lower_repetition(inner, 0),
            Term::Plus(inner) => self.lower_repetition(inner, 1),
        };
        vec![symbol]
    }

    fn lower_repetition(&mut self, inner: &Term<usize>, fewest: usize) -> Symbol {
        let symbols = self.lower(inner);
        let item = if let [only] = symbols[..] { only } else { self.add(vec![symbols], None) };
        let itself = Symbol::Rule(self.rules.len() as u32);
        self.add(vec![vec![item; fewest], vec![itself, item]], Some((item, fewest)))
    }

    fn add(&mut self, productions: Vec<Vec<Symbol>>, repeats: Option<(Symbol, usize)>) -> Symbol {
        self.rules.push(BnfRule { productions, repeats, shortest: None });
        Symbol::Rule(self.rules.len() as u32 - 1)
    }

    /// Dijkstra's algorithm as Knuth extended it to grammars: a production is a candidate once all the rules
    /// that it uses are settled.
    fn find_shortest(&mut self) {
        let mut users = vec![Vec::new(); self.rules.len()];
        let mut waiting = Vec::new();
        for (rule, definition) in self.rules.iter().enumerate() {
            for (production, symbols) in definition.productions.iter().enumerate() {
                let mut unsettled = 0;
                for symbol in symbols {
                    if let Symbol::Rule(used) = symbol {
                        users[*used as usize].push(waiting.len());
                        unsettled += 1;
                    }
                }
                waiting.push((unsettled, rule, production));
            }
        }
        let candidate = |bnf: &Bnf, (unsettled, rule, production): (usize, usize, usize)| {
            let symbols = (unsettled == 0).then(|| &bnf.rules[rule].productions[production])?;
            Some(Reverse((bnf.shortest_length(symbols)?, rule, production)))
        };
        let mut candidates: BinaryHeap<_> = waiting.iter().filter_map(|&it| candidate(self, it)).collect();
        while let Some(Reverse((length, rule, production))) = candidates.pop() {
            if self.rules[rule].shortest.is_none() {
                self.rules[rule].shortest = Some(Shortest { length, production });
                for &user in &users[rule] {
                    waiting[user].0 -= 1;
                    candidates.extend(candidate(self, waiting[user]));
                }
            }
        }
    }

    fn drop_unproductive(&mut self) {
        for rule in 0..self.rules.len() {
            let mut productions = std::mem::take(&mut self.rules[rule].productions);
            let is_productive = |symbols: &Vec<Symbol>| self.shortest_length(symbols).is_some();
            let shortest = self.rules[rule].shortest.map(|shortest| {
                let production =
                    productions[..shortest.production].iter().filter(|it| is_productive(it)).count();
                Shortest { production, ..shortest }
            });
            productions.retain(is_productive);
            self.rules[rule].productions = productions;
            self.rules[rule].shortest = shortest;
        }
    }
}
