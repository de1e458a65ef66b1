//! Finds the recipes for a cell under several readings at once, at one look-up a character.
//!
//! Texts on which a matcher takes the same steps at the same offsets have the same recipe. So a second automaton
//! runs ahead of the matchers, whose *nodes* know each matcher's state and all steps so far. With
//! `day: D+ "." month: D+`:
//!
//! | Text | Steps | Node |
//! | --- | --- | --- |
//! | `5.11`, `7.12` | open at 0, close at 1, open at 2 | one, with the recipe `0..1`, `2..4` |
//! | `15.1` | open at 0, close at 2, open at 3 | another |
//!
//! The first text that ends in a node is parsed in full, and the node keeps its recipes. A column of a million
//! dates has a handful of such nodes.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::candidate::Candidate;
use super::extract::Extractor;
use super::matcher::{NO_CHANGE, STUCK};
use super::recipe::Recipe;
use super::shortcut::Shortcut;
use crate::{Budget, Error};

/// Beyond these, a text that leaves the known nodes is parsed in full.
const MAX_NODES: usize = 4096;
const MAX_WIDE_EDGES: usize = 16_384;
const MAX_LENGTH: usize = 128;

/// An entry of the table that is not worked out. It is a row too, which leads nowhere else.
const UNKNOWN: u32 = 0;

/// The column of the table for the bytes of other characters than ASCII, which is never filled, and the one
/// for a node's recipes.
const WIDE: u8 = 0;
const RECIPES: usize = 1;
const FIRST_CLASS: usize = 2;

/// What each reading makes of one text. `None` is a rejection.
#[derive(Debug, Default)]
pub(super) struct Recipes {
    pub(super) distinct: Vec<Option<Recipe>>,
    /// By reading: its entry of `distinct`.
    pub(super) entries: Vec<usize>,
    /// For the recipe that all readings share.
    pub(super) shortcut: Option<Shortcut>,
}

impl Recipes {
    pub(super) fn of(&self, reading: usize) -> Option<&Recipe> {
        self.distinct[self.entries[reading]].as_ref()
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
struct Node {
    /// By reading: its matcher's state, unless that is stuck.
    rows: Box<[Option<u32>]>,
    length: usize,
    /// An entry of the histories, unless no step changed anything.
    history: Option<usize>,
}

/// The steps of all matchers at an offset, after an earlier history.
type History = (Option<usize>, usize, Box<[u32]>);

#[derive(Debug)]
pub(super) struct Converter {
    extractors: Vec<Extractor>,
    /// The column for each byte. ASCII characters share one if no reading tells them apart.
    columns: [u8; 256],
    width: usize,
    /// A row for each node, after that of [`UNKNOWN`]. A node is known by where its row starts.
    table: Vec<u32>,
    wide_edges: FxHashMap<(u32, char), u32>,
    nodes: IndexSet<Node, FxBuildHasher>,
    histories: IndexSet<History, FxBuildHasher>,
    /// The first are those of the last text that no node stands for.
    recipes: Vec<Recipes>,
}

impl Converter {
    pub(super) fn new(readings: &[Arc<Candidate>]) -> Result<Converter, Error> {
        let extractors: Vec<Extractor> =
            readings.iter().map(|it| Extractor::new(&it.grammar)).collect::<Result<_, _>>()?;
        let (mut columns, mut classes) = ([WIDE; 256], IndexSet::<Vec<u32>, FxBuildHasher>::default());
        for byte in 0..128_u8 {
            let class = extractors.iter().map(|it| it.matcher.class_of(byte.into())).collect();
            columns[usize::from(byte)] = (FIRST_CLASS + classes.insert_full(class).0) as u8;
        }
        let width = FIRST_CLASS + classes.len();
        let start = Node { rows: vec![Some(0); readings.len()].into(), length: 0, history: None };
        Ok(Converter {
            extractors,
            columns,
            width,
            table: vec![UNKNOWN; 2 * width],
            wide_edges: FxHashMap::default(),
            nodes: IndexSet::from_iter([start]),
            histories: IndexSet::default(),
            recipes: vec![Recipes::default()],
        })
    }

    #[inline]
    pub(super) fn recipes(&mut self, text: &str, budget: &Budget) -> Result<&Recipes, Error> {
        let (table, columns) = (&self.table[..], &self.columns);
        let follow = |node: usize, byte: u8| table[node + usize::from(columns[usize::from(byte)])] as usize;
        let entry = match table[text.bytes().fold(self.width, follow) + RECIPES] {
            UNKNOWN => self.find(text, budget)?,
            entry => entry as usize,
        };
        Ok(&self.recipes[entry])
    }

    /// The entry of the recipes for a text that is new, or not ASCII.
    #[inline(never)]
    fn find(&mut self, text: &str, budget: &Budget) -> Result<usize, Error> {
        let mut node = (text.len() <= MAX_LENGTH).then_some(self.width as u32);
        for character in text.chars() {
            let Some(from) = node else { break };
            node = self.follow(from, character, budget)?;
        }
        let Some(slot) = node.map(|node| node as usize + RECIPES) else {
            self.recipes[0] = self.parse(text, budget)?;
            return Ok(0);
        };
        if self.table[slot] == UNKNOWN {
            let mut recipes = self.parse(text, budget)?;
            if let [Some(shared)] = &recipes.distinct[..] {
                recipes.shortcut = Shortcut::new(shared, text);
            }
            self.table[slot] = self.recipes.len() as u32;
            self.recipes.push(recipes);
        }
        Ok(self.table[slot] as usize)
    }

    fn parse(&mut self, text: &str, budget: &Budget) -> Result<Recipes, Error> {
        let mut recipes = Recipes::default();
        for extractor in &mut self.extractors {
            let recipe = extractor.recipe(text, budget)?;
            let known = recipes.distinct.iter().position(|other| *other == recipe);
            recipes.entries.push(known.unwrap_or(recipes.distinct.len()));
            recipes.distinct.extend(known.is_none().then_some(recipe));
        }
        Ok(recipes)
    }

    fn follow(&mut self, from: u32, character: char, budget: &Budget) -> Result<Option<u32>, Error> {
        let slot =
            character.is_ascii().then(|| from as usize + usize::from(self.columns[character as usize]));
        let known =
            slot.map(|slot| self.table[slot]).or_else(|| self.wide_edges.get(&(from, character)).copied());
        if let Some(next) = known.filter(|&next| next != UNKNOWN) {
            return Ok(Some(next));
        }
        if self.nodes.len() >= MAX_NODES || self.wide_edges.len() >= MAX_WIDE_EDGES {
            return Ok(None);
        }
        let Some(node) = self.after(from, character, budget)? else { return Ok(None) };
        let next = ((self.nodes.insert_full(node).0 + 1) * self.width) as u32;
        self.table.resize((self.nodes.len() + 1) * self.width, UNKNOWN);
        match slot {
            Some(slot) => self.table[slot] = next,
            None => _ = self.wide_edges.insert((from, character), next),
        }
        Ok(Some(next))
    }

    /// `None` once a matcher has dropped the states that the nodes name.
    fn after(&mut self, from: u32, character: char, budget: &Budget) -> Result<Option<Node>, Error> {
        let mut node = self.nodes[from as usize / self.width - 1].clone();
        let mut steps = vec![NO_CHANGE; node.rows.len()];
        for ((row, step), Extractor { matcher, .. }) in
            node.rows.iter_mut().zip(&mut steps).zip(&mut self.extractors)
        {
            let Some(state) = row.filter(|_| !matcher.has_forgotten) else { continue };
            match matcher.edge(state as usize, character, budget)? {
                STUCK => *row = None,
                edge => (*row, *step) = (Some(edge.row), edge.step),
            }
        }
        if steps.iter().any(|&step| step != NO_CHANGE) {
            node.history = Some(self.histories.insert_full((node.history, node.length, steps.into())).0);
        }
        node.length += character.len_utf8();
        // All rejected texts share one node.
        if node.rows.iter().all(Option::is_none) {
            (node.length, node.history) = (0, None);
        }
        Ok(self.extractors.iter().all(|it| !it.matcher.has_forgotten).then_some(node))
    }
}
