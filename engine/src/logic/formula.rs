//! A store of shared subformulas.

use std::hash::BuildHasher;
use std::ops::Not;

use indexmap::IndexMap;
use indexmap::map::RawEntryApiV1;
use indexmap::map::raw_entry_v1::RawEntryMut;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::integer::Encoding;
use super::memo::Memo;
use super::subsets::Subsets;

/// A node with its hash, its slot in the table and the header of its allocation.
const NODE_BYTES: usize = 64;

/// A node of a [`Formula`], or its negation.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Lit(u32);

impl Lit {
    pub(crate) const TRUE: Lit = Lit(0);
    pub(crate) const FALSE: Lit = Lit(1);

    pub(crate) fn constant(value: bool) -> Lit {
        Lit::TRUE.when(value)
    }

    pub(crate) fn of_node(node: usize) -> Lit {
        Lit((node as u32) << 1)
    }

    pub(crate) fn node(self) -> usize {
        (self.0 >> 1) as usize
    }

    /// A dense number that tells a literal from its negation.
    pub(crate) fn code(self) -> usize {
        self.0 as usize
    }

    pub(crate) fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    pub(crate) fn is_constant(self) -> bool {
        self.node() == 0
    }

    /// This literal if `value`, else its negation.
    pub(crate) fn when(self, value: bool) -> Lit {
        if value { self } else { !self }
    }
}

impl Not for Lit {
    type Output = Lit;

    fn not(self) -> Lit {
        Lit(self.0 ^ 1)
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    True,
    Variable(u32),
    /// Two or more literals, sorted.
    And(SmallVec<[Lit; 4]>),
    /// In a store, its bits are sorted and their weights positive.
    AtMost(Box<Inequality>),
}

/// A weighted sum that is at most `bound`.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Inequality {
    pub(crate) bits: Vec<(Lit, i64)>,
    /// Unknowns that range over all natural numbers. Only reasoning about every bound at once has them.
    pub(crate) naturals: Vec<(u32, i64)>,
    pub(crate) bound: i64,
}

impl Node {
    pub(crate) fn children(&self) -> impl Iterator<Item = Lit> + '_ {
        let (plain, weighted): (&[Lit], &[(Lit, i64)]) = match self {
            Node::True | Node::Variable(_) => (&[], &[]),
            Node::And(children) => (children, &[]),
            Node::AtMost(sum) => (&[], &sum.bits),
        };
        plain.iter().copied().chain(weighted.iter().map(|&(bit, _)| bit))
    }
}

impl Inequality {
    pub(crate) fn total(&self) -> i64 {
        self.bits.iter().map(|&(_, weight)| weight).sum()
    }

    /// The inequality that holds exactly when this one does not.
    pub(crate) fn negated(&self) -> Inequality {
        Inequality {
            bits: self.bits.iter().map(|&(bit, weight)| (!bit, weight)).collect(),
            naturals: self.naturals.iter().map(|&(natural, weight)| (natural, -weight)).collect(),
            bound: self.total() - self.bound - 1,
        }
    }

    /// Folds constants, merges repeated bits and makes their weights positive.
    pub(crate) fn normalize(&mut self) {
        let mut merged: Vec<(Lit, i64)> = Vec::with_capacity(self.bits.len());
        self.bits.sort_unstable();
        for &(bit, weight) in &self.bits {
            let signed = if bit.is_positive() { weight } else { -weight };
            if !bit.is_positive() {
                self.bound -= weight;
            }
            match merged.last_mut() {
                _ if bit.is_constant() => self.bound -= signed,
                Some((last, sum)) if last.node() == bit.node() => *sum += signed,
                _ => merged.push((Lit::of_node(bit.node()), signed)),
            }
        }
        merged.retain(|&(_, weight)| weight != 0);
        for (bit, weight) in merged.iter_mut().filter(|(_, weight)| *weight < 0) {
            (*bit, *weight) = (!*bit, -*weight);
            self.bound += *weight;
        }
        self.bits = merged;
    }
}

/// Equal nodes are stored once, and a node comes after its children, so every pass is a plain loop.
#[derive(Debug, Clone)]
pub(crate) struct Formula {
    /// A conjunction is filed under the hash of its children, so that looking for one allocates nothing.
    nodes: IndexMap<Node, (), FxBuildHasher>,
    variables: u32,
    naturals: u32,
    edges: usize,
    /// How many literals have been conjoined: a measure of effort that is the same on every machine.
    pub(crate) work: usize,
    pub(super) integers: Vec<Encoding>,
    /// Per node, as far as any has one: the integer that it is a value of.
    pub(super) value_of: Vec<Option<u32>>,
    /// For some unbounded unknowns: the integer that has their low values, and one more for all the rest.
    pub(super) low_values: FxHashMap<u32, u32>,
    pub(super) subsets: Subsets,
    /// The parser's recent products and sums.
    pub(crate) products: Memo,
    pub(crate) sums: Memo,
}

impl Default for Formula {
    fn default() -> Formula {
        let nodes = IndexMap::from_iter([(Node::True, ())]);
        Formula {
            nodes,
            variables: 0,
            naturals: 0,
            edges: 0,
            work: 0,
            integers: Vec::new(),
            value_of: Vec::new(),
            low_values: FxHashMap::default(),
            subsets: Subsets::default(),
            products: Memo::default(),
            sums: Memo::default(),
        }
    }
}

impl Formula {
    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(crate) fn node(&self, index: usize) -> &Node {
        self.nodes.get_index(index).expect("the literal is of this formula").0
    }

    pub(crate) fn nodes(&self) -> impl ExactSizeIterator<Item = &Node> + DoubleEndedIterator {
        self.nodes.keys()
    }

    pub(crate) fn variable_count(&self) -> usize {
        self.variables as usize
    }

    pub(crate) fn natural_count(&self) -> usize {
        self.naturals as usize
    }

    /// Roughly the memory in use.
    pub(crate) fn bytes(&self) -> usize {
        self.nodes.len() * NODE_BYTES + self.edges * size_of::<Lit>()
    }

    pub(crate) fn fresh_variable(&mut self) -> Lit {
        self.variable(self.variables)
    }

    pub(crate) fn variable(&mut self, number: u32) -> Lit {
        self.variables = self.variables.max(number + 1);
        self.intern(Node::Variable(number))
    }

    /// The number of the variable that `lit` is or negates.
    pub(crate) fn variable_of(&self, lit: Lit) -> Option<u32> {
        match *self.node(lit.node()) {
            Node::Variable(number) => Some(number),
            _ => None,
        }
    }

    pub(super) fn fresh_natural(&mut self) -> u32 {
        self.naturals += 1;
        self.naturals - 1
    }

    pub(crate) fn and(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        let (given, mut lits) = (lits, SmallVec::<[Lit; 16]>::new());
        given.into_iter().filter(|&lit| lit != Lit::TRUE).for_each(|lit| lits.push(lit));
        self.work += lits.len() + 1;
        lits.sort_unstable();
        lits.dedup();
        match lits[..] {
            [] => Lit::TRUE,
            [only] => only,
            [Lit::FALSE, ..] => Lit::FALSE,
            _ if lits.windows(2).any(|pair| pair[0] == !pair[1]) => Lit::FALSE,
            _ => self.conjunction(&lits),
        }
    }

    pub(crate) fn or(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        !self.and(lits.into_iter().map(Not::not))
    }

    pub(crate) fn implies(&mut self, premise: Lit, conclusion: Lit) -> Lit {
        self.or([!premise, conclusion])
    }

    pub(crate) fn xor(&mut self, left: Lit, right: Lit) -> Lit {
        let (some, both) = (self.or([left, right]), self.and([left, right]));
        self.and([some, !both])
    }

    pub(crate) fn at_most(&mut self, mut sum: Inequality) -> Lit {
        sum.normalize();
        let total = sum.total();
        if sum.bound < 0 && sum.naturals.iter().all(|&(_, weight)| weight > 0) {
            return Lit::FALSE;
        }
        if total <= sum.bound && sum.naturals.iter().all(|&(_, weight)| weight < 0) {
            return Lit::TRUE;
        }
        if sum.naturals.is_empty() {
            let lightest = sum.bits.iter().map(|&(_, weight)| weight).min().unwrap_or(0);
            if lightest > sum.bound {
                return self.and(sum.bits.iter().map(|&(bit, _)| !bit));
            }
            if total - lightest <= sum.bound {
                return self.or(sum.bits.iter().map(|&(bit, _)| !bit));
            }
        }
        // An inequality and its negation share one node.
        let upright = match (sum.naturals.first(), sum.bits.first()) {
            (Some(&(_, weight)), _) => weight > 0,
            _ => 2 * sum.bound < total,
        };
        let sum = if upright { sum } else { sum.negated() };
        self.naturals =
            sum.naturals.iter().fold(self.naturals, |count, &(natural, _)| count.max(natural + 1));
        self.intern(Node::AtMost(Box::new(sum))).when(upright)
    }

    /// The conjunction of at least two sorted literals.
    fn conjunction(&mut self, lits: &[Lit]) -> Lit {
        let hash = FxBuildHasher.hash_one(lits);
        let is_same = |node: &Node| matches!(node, Node::And(children) if children[..] == *lits);
        let entry = self.nodes.raw_entry_mut_v1().from_hash(hash, is_same);
        let index = entry.index();
        if let RawEntryMut::Vacant(place) = entry {
            place.insert_hashed_nocheck(hash, Node::And(SmallVec::from_slice(lits)), ());
            self.edges += lits.len();
        }
        Lit::of_node(index)
    }

    fn intern(&mut self, node: Node) -> Lit {
        let edges = node.children().size_hint().0;
        let (index, earlier) = self.nodes.insert_full(node, ());
        if earlier.is_none() {
            self.edges += edges;
        }
        Lit::of_node(index)
    }
}
