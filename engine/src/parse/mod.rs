//! Semiring parsing: from a text to the formula that says which grammars derive it.
//!
//! The parser follows all parses at once, on a graph-structured stack as GLL and GLR parsers do. Each parse
//! has a *weight*: the condition on the optional productions under which it exists. Going on multiplies
//! weights (and), and meeting adds them (or). A plain recogniser is the case where every weight is true.
//!
//! Nothing in the graph names a position in the text. So a situation that recurs is the same value, and each
//! step is worked out once and then looked up, as in a lazy DFA.
//!
//! # Words
//!
//! | Word | Meaning | File |
//! | --- | --- | --- |
//! | class | characters that the grammar cannot tell apart | `alphabet` |
//! | point | a place in a rule, written `·` below | `network` |
//! | moves | the reads and calls that can come first from a point | `closure` |
//! | thread | a point, and the frame that its rule returns to | `frames` |
//! | frame | a set of callers: for each rule called, the thread that goes on after it | `frames` |
//! | situation | the weighted threads after some text, and when that text is accepted | `stacks` |
//! | step | from one situation to the next, by one class | `step` |
//! | row | a situation's line in the table of known steps | `automaton` |
//! | world | one way to make the few choices that guards ask about | `worlds` |
//!
//! # An example
//!
//! ```text
//! S -> Cell ("," Cell)*.
//! Cell -> ? Digit+ as Number ? (Digit | Letter)+ as Word.
//! ```
//!
//! Take `Digit` and `Letter` for classes and `S` for the root, and read `12,x,y`.
//!
//! | Read | Threads | Accepts | The step requires |
//! | --- | --- | --- | --- |
//! | | A: `S -> · Cell …` on the bottom | never | |
//! | `1` | B: `Digit · Digit*` on F if Number, the same in the second production if Word, and `Cell · ("," …` | Number or Word | |
//! | `2` | B again | Number or Word | |
//! | `,` | C: `"," · Cell` on the bottom | never | Number or Word |
//! | `x` | D: the second production on F, and `Cell · ("," …` | always | Word |
//! | `,` | C again | never | |
//! | `y` | D again, from the table | always | Word |
//!
//! - At `1`, the thread of A calls `Cell`. That makes the frame F = {when `Cell` returns, go on at
//!   `Cell · ("," …`}. Both productions can start with a digit, so both get a thread on F. Either may end at
//!   once, so the caller goes on as well, with the sum of their weights.
//! - At the first `,` one thread is left. What all threads share is taken out of them and becomes the weight of
//!   the step. That is why C does not remember how its cell was read, and recurs after `x`.
//! - At `x`, `Cell` is called with the same callers as before. Frames are interned, so this is F again.
//!
//! The text's condition is the product of what its steps require and what the last situation accepts:
//! (Number or Word) and Word, which is Word. Further cells like these cost one look-up a byte.
//!
//! # Costs
//!
//! A new step takes time in proportion to its threads and the callers that they return to. Left recursion
//! stays in one frame and right recursion is a tail call, so only nesting makes stacks deep. A grammar that does
//! not nest has finitely many situations. One that reads a text in many nested ways has new ones at every
//! character, and then costs what an Earley parser would. The table is a cache: when it is full, all that the
//! current situation does not stand on is forgotten.

mod alphabet;
mod automaton;
mod closure;
mod frames;
mod ids;
mod network;
mod provenance;
mod semiring;
mod stacks;
mod step;
mod worlds;

pub(crate) use alphabet::{Alphabet, CharSet, indistinguishable};
pub(crate) use automaton::{Automaton, Progress};
pub(crate) use network::{Alternatives, Network, productive};
pub(crate) use provenance::{Parser, Provenance, Reading};
pub(crate) use stacks::Expected;
