//! Remembers the parser's steps in a table, so that a familiar character costs one look-up.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::alphabet::Class;
use super::closure::Closure;
use super::network::Network;
use super::stacks::{Expected, Situation, Stacks};
use super::worlds::{Scope, UNDIVIDED, Worlds};
use crate::limits::{MAX_FORMULA_BYTES, MAX_PARSER_BYTES, MAX_PARSER_DEPTH, PARSER_CACHE_BYTES, grouped};
use crate::logic::{Formula, Lit};
use crate::{Budget, Error};

/// A state, as the position of its row in the table. The highest values say why there is none.
type Row = u32;

/// The state before any text, for a run that does not divide.
const START: Row = 0;
const UNKNOWN: Row = u32::MAX;
const DEAD: Row = u32::MAX - 1;
/// The scope must be divided first, by the transition's weight.
const DIVIDE: Row = u32::MAX - 2;

/// Classes beyond this many are kept out of the rows. ASCII never is.
const MAX_COLUMNS: usize = 128;

/// A key and a transition, in a hash table that is half full.
const RARE_ENTRY_BYTES: usize = 2 * size_of::<((Row, Class), Transition)>();

/// How much text is read between two looks at the budget.
const STRIDE: usize = 1 << 18;

#[derive(Debug, Clone, Copy)]
struct Transition {
    next: Row,
    /// What every parse that goes on requires.
    weight: Lit,
}

/// A parse in progress.
#[derive(Debug, Clone)]
struct Run {
    row: Row,
    offset: usize,
    /// The weights of the transitions so far.
    required: Vec<Lit>,
}

/// How far a text was read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Progress {
    Whole,
    /// No parse goes on with the character at this offset.
    StuckAt(usize),
    /// The next step is new, and [`Automaton::allowance`] is used up.
    Paused,
}

#[derive(Debug)]
pub(crate) struct Automaton {
    /// How many more steps may be worked out. Looking one up is free.
    pub(super) allowance: usize,
    stacks: Stacks,
    worlds: Worlds,
    states: IndexSet<(Situation, Scope), FxBuildHasher>,
    table: Vec<Transition>,
    rare: FxHashMap<(Row, Class), Transition>,
    /// Per byte. Those beyond ASCII share the last column, which is never filled in.
    columns: [u8; 256],
    width: usize,
    situation_bytes: usize,
    capacity: usize,
    run: Run,
    /// The other halves of divided runs.
    waiting: Vec<Run>,
    /// Per literal: the number of the last run that required it.
    required_by: Vec<u64>,
    run_number: u64,
}

impl Automaton {
    pub(crate) fn new(network: Network, formula: &mut Formula, budget: &Budget) -> Result<Automaton, Error> {
        let alphabet = &network.alphabet;
        let width = alphabet.class_count().min(MAX_COLUMNS) + 1;
        let column = |byte: usize| {
            if (byte as u8).is_ascii() {
                alphabet.class_of(byte as u8 as char) as u8
            } else {
                width as u8 - 1
            }
        };
        let columns = std::array::from_fn(column);
        let mut automaton = Automaton {
            allowance: usize::MAX,
            stacks: Stacks::new(Closure::new(network, formula, budget)?),
            worlds: Worlds::default(),
            states: IndexSet::default(),
            table: Vec::new(),
            rare: FxHashMap::default(),
            columns,
            width,
            situation_bytes: 0,
            capacity: PARSER_CACHE_BYTES,
            run: Run { row: START, offset: 0, required: Vec::new() },
            waiting: Vec::new(),
            required_by: vec![0],
            run_number: 0,
        };
        automaton.row_of(automaton.stacks.start(), UNDIVIDED);
        automaton.begin();
        Ok(automaton)
    }

    pub(super) fn set_worlds(&mut self, worlds: Worlds) {
        self.worlds = worlds;
    }

    /// Names the integers, ascending, whose value a run is to remember once it is certain.
    pub(super) fn set_lasting(&mut self, integers: Vec<u32>) {
        self.stacks.lasting = integers;
    }

    /// Starts on a new text.
    pub(crate) fn begin(&mut self) {
        self.begin_in(UNDIVIDED);
    }

    /// Starts on a new text with a run that may divide.
    pub(super) fn begin_dividing(&mut self) {
        self.begin_in(self.worlds.widest_scope());
    }

    fn begin_in(&mut self, scope: Scope) {
        self.run.row = if scope == UNDIVIDED { START } else { self.row_of(self.stacks.start(), scope) };
        self.run.offset = 0;
        self.run.required.clear();
        self.waiting.clear();
        self.count_new_run();
    }

    /// Moves on to a run that was set aside when one divided, if there is any.
    pub(super) fn resume(&mut self) -> bool {
        let Some(run) = self.waiting.pop() else { return false };
        self.run = run;
        self.count_new_run();
        true
    }

    fn count_new_run(&mut self) {
        self.run_number += 1;
        self.required_by[Lit::TRUE.code()] = self.run_number;
    }

    /// The conditions for getting as far as the run has.
    pub(super) fn required(&self) -> &[Lit] {
        &self.run.required
    }

    /// The further condition for ending there.
    pub(crate) fn accepts(&self) -> Lit {
        self.situation().accepts
    }

    /// The further condition for ending there or going on.
    pub(super) fn is_alive(&self, formula: &mut Formula) -> Lit {
        self.situation().is_alive(formula)
    }

    /// Where a paused run stands in its text.
    pub(super) fn offset(&self) -> usize {
        self.run.offset
    }

    /// Equal for two texts with the same future, until the cache fills up.
    pub(crate) fn state_number(&self) -> u32 {
        self.run.row
    }

    /// What the run can go on with. The outermost rules that start here and are `named` are listed apart.
    pub(crate) fn expected(&self, formula: &mut Formula, named: &dyn Fn(usize) -> bool) -> Expected {
        self.stacks.expected(self.situation(), formula, named)
    }

    /// Reads on to the end of `text`: from its start, or from where the run paused or was set aside.
    pub(crate) fn read(
        &mut self,
        text: &str,
        formula: &mut Formula,
        budget: &Budget,
    ) -> Result<Progress, Error> {
        let mut at = std::mem::take(&mut self.run.offset);
        while at < text.len() {
            let end = text.len().min(at + STRIDE);
            while at < end {
                at = self.read_familiar(&text.as_bytes()[..end], at);
                let Some(character) = text[at..].chars().next() else { break };
                let class = self.stacks.closure.network.alphabet.class_of(character);
                let Transition { next, weight } = self.transition(class, formula, budget)?;
                match next {
                    UNKNOWN => {
                        self.run.offset = at;
                        return Ok(Progress::Paused);
                    }
                    DEAD => return Ok(Progress::StuckAt(at)),
                    DIVIDE => self.divide(weight, at),
                    _ => {
                        self.run.row = next;
                        at += character.len_utf8();
                        if std::mem::replace(&mut self.required_by[weight.code()], self.run_number)
                            != self.run_number
                        {
                            self.run.required.push(weight);
                        }
                    }
                }
            }
            if at < text.len() {
                budget.check()?;
            }
        }
        Ok(Progress::Whole)
    }

    /// The hot loop: reads while the table has the step and the step requires nothing new.
    fn read_familiar(&mut self, bytes: &[u8], mut at: usize) -> usize {
        let (table, required_by) = (&self.table[..], &self.required_by[..]);
        let mut row = self.run.row;
        while let Some(&byte) = bytes.get(at) {
            let Transition { next, weight } =
                table[row as usize + usize::from(self.columns[usize::from(byte)])];
            if next >= DIVIDE || required_by[weight.code()] != self.run_number {
                break;
            }
            row = next;
            at += 1;
        }
        self.run.row = row;
        at
    }

    fn transition(
        &mut self,
        class: Class,
        formula: &mut Formula,
        budget: &Budget,
    ) -> Result<Transition, Error> {
        let in_row = (class as usize) < self.width - 1;
        let row = self.run.row;
        let known =
            if in_row { self.table.get((row + class) as usize) } else { self.rare.get(&(row, class)) };
        if let Some(&known) = known.filter(|known| known.next != UNKNOWN) {
            return Ok(known);
        }
        let Some(left) = self.allowance.checked_sub(1) else {
            return Ok(Transition { next: UNKNOWN, weight: Lit::TRUE });
        };
        self.allowance = left;
        budget.check()?;
        self.make_room(formula)?;
        let row = self.run.row;
        let (situation, scope) = &self.states[row as usize / self.width];
        let (scope, mut viewpoint) = (*scope, self.worlds.viewpoint(*scope));
        let (after, weight) = self.stacks.step(situation, class, formula, &mut viewpoint, budget)?;
        let transition = match viewpoint.undecided {
            Some(weight) => Transition { next: DIVIDE, weight },
            None if after.is_dead() => Transition { next: DEAD, weight },
            None => Transition { next: self.row_of(after, scope), weight },
        };
        // Each node of the formula has two literals.
        self.required_by.resize(self.required_by.len().max(2 * formula.len()), 0);
        if in_row {
            self.table[(row + class) as usize] = transition;
        } else {
            self.rare.insert((row, class), transition);
        }
        Ok(transition)
    }

    /// Goes on where `lit` holds, and sets a run aside for where it does not.
    fn divide(&mut self, lit: Lit, offset: usize) {
        let (situation, scope) = self.state(self.run.row).clone();
        let [with, without] = [lit, !lit].map(|lit| {
            let narrowed = self.worlds.narrow(scope, lit);
            let required = [&self.run.required[..], &[lit]].concat();
            Run { row: self.row_of(situation.clone(), narrowed), offset, required }
        });
        self.waiting.push(without);
        self.run = Run { offset: 0, ..with };
    }

    fn situation(&self) -> &Situation {
        let (situation, _) = self.state(self.run.row);
        situation
    }

    fn state(&self, row: Row) -> &(Situation, Scope) {
        &self.states[row as usize / self.width]
    }

    fn row_of(&mut self, situation: Situation, scope: Scope) -> Row {
        let bytes = situation.bytes();
        let (state, added) = self.states.insert_full((situation, scope));
        if added {
            self.situation_bytes += bytes;
            self.table.resize(self.table.len() + self.width, Transition { next: UNKNOWN, weight: Lit::TRUE });
        }
        (state * self.width) as Row
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.table[..])
            + self.rare.len() * RARE_ENTRY_BYTES
            + self.situation_bytes
            + self.stacks.bytes()
    }

    /// When the cache is full, forgets all but what the unfinished runs stand on.
    fn make_room(&mut self, formula: &Formula) -> Result<(), Error> {
        if self.bytes() > self.capacity {
            self.forget();
        }
        let message = if self.stacks.depth(self.situation()) > MAX_PARSER_DEPTH {
            format!("a text nests deeper than the limit of {} rules", grouped(MAX_PARSER_DEPTH))
        } else if self.stacks.bytes() > MAX_PARSER_BYTES || formula.bytes() > MAX_FORMULA_BYTES {
            let (stacks, formulas) = (MAX_PARSER_BYTES >> 20, MAX_FORMULA_BYTES >> 20);
            format!(
                "parsing a text needs more than the limit of {stacks} MiB for stacks or {formulas} MiB for formulas: \
                 the grammar reads it in too many ways"
            )
        } else {
            return Ok(());
        };
        // The next text must not be refused for what this one left behind.
        self.capacity = 0;
        Err(Error::Limit { message, site: None })
    }

    fn forget(&mut self) {
        let mut runs = std::mem::take(&mut self.waiting);
        runs.push(self.run.clone());
        let (mut situations, scopes): (Vec<_>, Vec<_>) =
            runs.iter().map(|run| self.state(run.row).clone()).unzip();
        self.states.clear();
        self.table.clear();
        self.rare.clear();
        self.situation_bytes = 0;
        self.stacks.retain(&mut situations);
        self.row_of(self.stacks.start(), UNDIVIDED);
        for ((run, situation), scope) in runs.iter_mut().zip(situations).zip(scopes) {
            run.row = self.row_of(situation, scope);
        }
        self.run.row = runs.pop().map_or(START, |run| run.row);
        self.waiting = runs;
        // Deep nesting keeps its frames; growing with them keeps the copying linear.
        self.capacity = PARSER_CACHE_BYTES + self.bytes() + self.bytes() / 2;
    }
}
