//! An Earley chart that remembers how each item was first reached.
//!
//! Empty rules are stepped over when predicted (Aycock and Horspool), and chains of right recursion are
//! completed in one step (Leo). An item points only to earlier ones, so cycles cannot enter a tree.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::limit;
use crate::grammar::bnf::{Bnf, Symbol};
use crate::limits::grouped;
use crate::{Budget, Error};

const MAX_ITEMS: usize = 20_000_000;
/// How many steps are taken between two looks at the budget.
const STRIDE: usize = 4096;
const NONE: u32 = u32::MAX;

/// A place in a production.
#[derive(Clone, Copy)]
struct Dot {
    rule: u32,
    next: Option<Symbol>,
}

#[derive(Clone, Copy)]
struct Item {
    dot: u32,
    /// The byte offset where its production began.
    origin: u32,
    /// The item one symbol earlier.
    previous: u32,
    /// The finished item of the rule just passed, unless that was empty.
    cause: u32,
}

/// An item whose next symbol is `rule`.
#[derive(Clone, Copy)]
struct Waiter {
    rule: u32,
    item: u32,
    /// Once known, the outermost item that finishing `rule` here finishes with no choice on the way.
    top: u32,
}

/// A rule's part in a finished production.
pub(super) struct Child {
    pub(super) rule: usize,
    pub(super) range: Range<usize>,
    /// Its own finished item; `None` when the range is empty.
    pub(super) item: Option<u32>,
}

pub(in crate::grammar) struct Chart<'a> {
    bnf: &'a Bnf,
    text: &'a str,
    /// All productions end to end. The first is a root of its own that derives the start rule.
    dots: Vec<Dot>,
    first_dots: Vec<Vec<u32>>,
    items: Vec<Item>,
    /// By offset, then by rule.
    waiters: Vec<Waiter>,
    /// For each byte offset, where its waiters begin.
    waiters_from: Vec<u32>,
    /// The dots and origins at the current offset.
    seen: FxHashSet<(u32, u32)>,
    lookahead: Option<char>,
    /// The attempts to add an item, for all texts so far.
    steps: usize,
    max_steps: usize,
    next_look: usize,
}

impl<'a> Chart<'a> {
    pub(in crate::grammar) fn new(bnf: &'a Bnf, start: usize, max_steps: usize) -> Chart<'a> {
        let mut dots = Vec::new();
        let mut lay_out = |rule: u32, symbols: &[Symbol]| {
            let first = dots.len() as u32;
            dots.extend(symbols.iter().copied().map(Some).chain([None]).map(|next| Dot { rule, next }));
            first
        };
        lay_out(NONE, &[Symbol::Rule(start as u32)]);
        let first_dots = (bnf.rules.iter().zip(0..))
            .map(|(it, rule)| it.productions.iter().map(|symbols| lay_out(rule, symbols)).collect())
            .collect();
        Chart {
            bnf,
            text: "",
            dots,
            first_dots,
            items: Vec::new(),
            waiters: Vec::new(),
            waiters_from: Vec::new(),
            seen: FxHashSet::default(),
            lookahead: None,
            steps: 0,
            max_steps,
            next_look: STRIDE,
        }
    }

    /// Parses `text` in place of any earlier one, and returns the finished root item if it is accepted.
    pub(in crate::grammar) fn fill(&mut self, text: &'a str, budget: &Budget) -> Result<Option<u32>, Error> {
        (self.text, self.lookahead, self.waiters_from) = (text, text.chars().next(), vec![0]);
        self.items.clear();
        self.waiters.clear();
        self.seen.clear();
        let mut predicted_at = vec![NONE; self.bnf.rules.len()];
        let mut offset = 0;
        let mut index = 0;
        self.add(Item { dot: 0, origin: 0, previous: NONE, cause: NONE });
        loop {
            let mut scanning = Vec::new();
            let first_waiter = self.waiters.len();
            while let Some(&item) = self.items.get(index as usize) {
                match self.dots[item.dot as usize] {
                    Dot { next: Some(Symbol::Rule(rule)), .. } => {
                        let first = std::mem::replace(&mut predicted_at[rule as usize], offset) != offset;
                        self.predict(index, rule, offset, first);
                    }
                    Dot { next: Some(_), .. } => scanning.push(index),
                    Dot { rule: NONE, .. } if self.lookahead.is_none() => return Ok(Some(index)),
                    Dot { rule, .. } if item.origin < offset => self.complete(index, rule, item.origin),
                    Dot { .. } => {}
                }
                index += 1;
                self.check(budget)?;
            }
            let Some(character) = self.lookahead.filter(|_| !scanning.is_empty()) else { return Ok(None) };
            self.waiters[first_waiter..].sort_by_key(|waiter| waiter.rule);
            offset += character.len_utf8() as u32;
            self.waiters_from.resize(offset as usize + 1, self.waiters.len() as u32);
            self.lookahead = self.text[offset as usize..].chars().next();
            self.seen.clear();
            scanning.into_iter().for_each(|item| self.add(self.advanced(item, NONE)));
        }
    }

    /// Visits the rules of a finished item that ends at `end`, last first.
    pub(super) fn children(&mut self, item: u32, mut end: usize, mut visit: impl FnMut(Child)) {
        let mut item = self.items[item as usize];
        while item.previous != NONE {
            let previous = self.items[item.previous as usize];
            if let Some(Symbol::Rule(rule)) = self.dots[previous.dot as usize].next {
                let cause = (item.cause != NONE).then(|| self.unfold(item));
                let start = cause.map_or(end, |cause| self.items[cause as usize].origin as usize);
                visit(Child { rule: rule as usize, range: start..end, item: cause });
                end = start;
            } else {
                end = self.text.floor_char_boundary(end - 1);
            }
            item = previous;
        }
    }

    /// The direct cause of `item`, after making the items that a completion in one step passed over.
    fn unfold(&mut self, item: Item) -> u32 {
        let mut cause = item.cause;
        while let Some(waiter) = self.sole_waiter(cause).filter(|&it| self.waiters[it].item != item.previous)
        {
            self.items.push(self.advanced(self.waiters[waiter].item, cause));
            cause = self.items.len() as u32 - 1;
        }
        cause
    }

    fn predict(&mut self, item: u32, rule: u32, offset: u32, first: bool) {
        self.waiters.push(Waiter { rule, item, top: NONE });
        if first {
            for production in 0..self.first_dots[rule as usize].len() {
                let dot = self.first_dots[rule as usize][production];
                self.add(Item { dot, origin: offset, previous: NONE, cause: NONE });
            }
        }
        if self.bnf.is_nullable(rule as usize) {
            self.add(self.advanced(item, NONE));
        }
    }

    fn complete(&mut self, finished: u32, rule: u32, origin: u32) {
        let mut chain = Vec::new();
        let mut top = finished;
        while let Some(position) = self.sole_waiter(top) {
            let waiter = self.waiters[position];
            if waiter.top != NONE {
                top = waiter.top;
                break;
            }
            top = waiter.item;
            chain.push(position);
        }
        chain.into_iter().for_each(|position| self.waiters[position].top = top);
        if top != finished {
            return self.add(self.advanced(top, finished));
        }
        for position in self.waiters_for(rule, origin) {
            self.add(self.advanced(self.waiters[position].item, finished));
        }
    }

    /// The only item that waits for the rule of `item`, if that rule is the last thing it needs.
    fn sole_waiter(&self, item: u32) -> Option<usize> {
        let Item { dot, origin, .. } = self.items[item as usize];
        let waiters = self.waiters_for(self.dots[dot as usize].rule, origin);
        let dot = (waiters.len() == 1).then(|| self.items[self.waiters[waiters.start].item as usize].dot)?;
        self.dots[dot as usize + 1].next.is_none().then_some(waiters.start)
    }

    fn waiters_for(&self, rule: u32, offset: u32) -> Range<usize> {
        let from = self.waiters_from[offset as usize] as usize;
        let here = &self.waiters[from..self.waiters_from[offset as usize + 1] as usize];
        from + here.partition_point(|it| it.rule < rule)..from + here.partition_point(|it| it.rule <= rule)
    }

    fn advanced(&self, previous: u32, cause: u32) -> Item {
        let Item { dot, origin, .. } = self.items[previous as usize];
        Item { dot: dot + 1, origin, previous, cause }
    }

    /// Adds an item, unless it is known or cannot take the next character.
    fn add(&mut self, item: Item) {
        self.steps += 1;
        let viable = match self.dots[item.dot as usize].next {
            Some(Symbol::Char(wanted)) => self.lookahead == Some(wanted),
            Some(Symbol::Class(class)) => self.lookahead.is_some_and(|character| {
                self.bnf.classes[class as usize]
                    .iter()
                    .any(|&(first, last)| (first..=last).contains(&character))
            }),
            Some(Symbol::Rule(_)) | None => true,
        };
        if viable && self.seen.insert((item.dot, item.origin)) {
            self.items.push(item);
        }
    }

    fn check(&mut self, budget: &Budget) -> Result<(), Error> {
        if self.items.len() > MAX_ITEMS || self.steps > self.max_steps {
            return Err(limit(format!(
                "its parse tree needs more than the limit of {} parser items",
                grouped(MAX_ITEMS)
            )));
        }
        if self.steps > self.next_look {
            self.next_look = self.steps + STRIDE;
            budget.check()?;
        }
        Ok(())
    }
}
