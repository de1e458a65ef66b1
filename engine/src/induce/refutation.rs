//! How it was shown that there is no solution.

use rustc_hash::FxHashSet;

use super::Attempt;
use crate::grammar::excerpt;
use crate::limits::grouped;

/// Examples are known by their positions among the distinct ones.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Refutation {
    /// This positive example is a negative one too.
    TwoSided(usize),
    /// No grammar fits this example, and it is one too many of those. Some get past so many of its bytes.
    Hopeless { example: usize, reached: usize },
    /// It took the solver.
    #[default]
    Unsatisfiable,
}

impl Refutation {
    /// One that needs no grammar at all.
    pub(super) fn at_sight(&Attempt { examples, tolerated, .. }: &Attempt) -> Option<Refutation> {
        let negatives = examples.iter().filter(|it| !it.example.positive && it.count > tolerated);
        let negatives: FxHashSet<&str> = negatives.map(|it| &*it.example.text).collect();
        let two_sided = examples.iter().position(|it| {
            it.example.positive && it.count > tolerated && negatives.contains(&*it.example.text)
        });
        two_sided.map(Refutation::TwoSided)
    }

    pub(super) fn reason(self, &Attempt { examples, tolerated, .. }: &Attempt) -> String {
        let text = |number: usize| excerpt(&examples[number].example.text);
        match self {
            Refutation::TwoSided(number) => format!("{} is both a positive and a negative example", text(number)),
            _ if tolerated > 0 => format!(
                "every grammar that meets the constraints gets more than {} of the examples wrong",
                grouped(tolerated)
            ),
            Refutation::Hopeless { example: number, .. } if examples[number].example.positive => {
                format!("no grammar that meets the constraints accepts the positive example {}", text(number))
            }
            Refutation::Hopeless { example: number, .. } => {
                format!("every grammar that meets the constraints accepts the negative example {}", text(number))
            }
            Refutation::Unsatisfiable => {
                "no grammar meets the constraints, accepts every positive example and rejects every negative one"
                    .to_owned()
            }
        }
    }
}
