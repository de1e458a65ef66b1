//! The short way from a metagrammar and some texts to a grammar that matches others.

use std::path::Path;
use std::time::Duration;

use crate::files::line_starts;
use crate::grammar::{Grammar, Recognizer, Rejection};
use crate::{
    Answer, Budget, DiskSources, Error, Example, Inducer, Metagrammar, Options, Source, SourceId, Sources,
    Task, Tolerance, Verdict,
};

/// One induction job: a metagrammar and examples. For many jobs on one metagrammar an [`Inducer`] is faster.
///
/// ```
/// use sag_engine::{Induction, Tolerance};
///
/// let column = ["25/12/2020", "31/01/2021", "n/a", "14/07/2021"];
/// let dates = Induction::bundled("Date").positive(column).tolerate(Tolerance::Count(1)).run()?;
/// assert_eq!(dates.emits()[0], "%d/%m/%Y");
/// assert_eq!(dates.answer().outliers[0].position, 2);
/// # Ok::<(), sag_engine::InductionError>(())
/// ```
#[derive(Debug, Clone)]
#[must_use = "an induction does nothing until it is run"]
pub struct Induction {
    id: SourceId,
    text: Option<String>,
    examples: Vec<Example>,
    tolerance: Tolerance,
    timeout: Option<Duration>,
}

/// The best grammar for the examples of an [`Induction`], ready to match texts.
#[derive(Debug)]
pub struct Induced {
    answer: Answer,
    recognizer: Recognizer,
}

/// Why an [`Induction`] gave no grammar.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum InductionError {
    /// The metagrammar cannot be read or has an error. The text says where and why.
    #[error("{0}")]
    Unusable(String),
    /// No grammar fits the examples. The text says why.
    #[error("no grammar fits: {0}")]
    NoGrammar(String),
    /// Time or the bounds on `nat` ran out before any grammar was found.
    #[error("no grammar was found: {0}")]
    Undecided(String),
    /// The engine failed, or the job is over a limit.
    #[error(transparent)]
    Engine(#[from] Error),
}

impl Induction {
    /// For a metagrammar of the bundled library, such as `Date` or `Csv`.
    pub fn bundled(name: &str) -> Induction {
        Induction::of(SourceId::Bundled(name.to_owned()), None)
    }

    /// For a `.sag` file.
    pub fn file(path: impl AsRef<Path>) -> Induction {
        Induction::of(SourceId::disk(path.as_ref()), None)
    }

    /// For a metagrammar given as text, which may import bundled ones.
    ///
    /// ```
    /// use sag_engine::Induction;
    ///
    /// let prices = r#"S -> ["0"-"9"]+ Mark ["0"-"9"]+. Mark -> ? "." ? ","."#;
    /// let mut price = Induction::text(prices).positive(["3,50"]).run()?;
    /// let rejection = price.rejection("3.50")?.expect("only the comma was kept");
    /// assert_eq!(rejection.to_string(), r#"found ".", expected "," or "0"-"9""#);
    /// # Ok::<(), sag_engine::InductionError>(())
    /// ```
    pub fn text(text: impl Into<String>) -> Induction {
        Induction::of(SourceId::Untitled("metagrammar".to_owned()), Some(text.into()))
    }

    fn of(id: SourceId, text: Option<String>) -> Induction {
        Induction { id, text, examples: Vec::new(), tolerance: Tolerance::NONE, timeout: None }
    }

    /// Adds texts that the grammar must accept.
    pub fn positive(mut self, texts: impl IntoIterator<Item = impl AsRef<str>>) -> Induction {
        self.examples.extend(texts.into_iter().map(|text| Example::positive(text.as_ref())));
        self
    }

    /// Adds texts that it must reject.
    pub fn negative(mut self, texts: impl IntoIterator<Item = impl AsRef<str>>) -> Induction {
        self.examples.extend(texts.into_iter().map(|text| Example::negative(text.as_ref())));
        self
    }

    /// Lets the grammar get some examples wrong. [`Answer::outliers`] lists them.
    pub fn tolerate(self, tolerance: Tolerance) -> Induction {
        Induction { tolerance, ..self }
    }

    /// Stops after this long with the best grammar so far, for which [`Answer::optimal`] is false. Without it
    /// there is no limit.
    pub fn timeout(self, timeout: Duration) -> Induction {
        Induction { timeout: Some(timeout), ..self }
    }

    /// Loads the metagrammar and finds its best grammar. Its own `examples` blocks play no part.
    pub fn run(&self) -> Result<Induced, InductionError> {
        let metagrammar = self.load().map_err(InductionError::Unusable)?;
        let budget = self.timeout.map_or_else(Budget::default, |it| Budget::default().with_timeout(it));
        let task = Task::new(&self.examples).tolerating(self.tolerance);
        match Inducer::new(metagrammar.program().clone(), Options::default()).run(task, &budget)?.verdict {
            Verdict::Found(answer) => {
                Ok(Induced { recognizer: Recognizer::new(&answer.grammar), answer: *answer })
            }
            Verdict::None(reason) => Err(InductionError::NoGrammar(reason)),
            Verdict::Unknown(reason) => Err(InductionError::Undecided(reason)),
        }
    }

    fn load(&self) -> Result<Metagrammar, String> {
        let source = match &self.text {
            Some(text) => Source::new(self.id.clone(), text),
            None => {
                DiskSources.read(&self.id).map_err(|error| format!("cannot read {}: {error}", self.id))?
            }
        };
        let metagrammar = Metagrammar::load(source, &DiskSources);
        let Some(error) = metagrammar.diagnostics().iter().find(|it| it.is_error()) else {
            return Ok(metagrammar);
        };
        let text = metagrammar.source(&error.span.file).map_or("", Source::text);
        let before = text.get(..error.span.range.start().into()).unwrap_or_default();
        Err(format!("{}:{}: {}", error.span.file, line_starts(before).count() + 1, error.message))
    }
}

impl Induced {
    /// What the metagrammar says of the examples, such as a date's pattern or a table's delimiter.
    pub fn emits(&self) -> &[String] {
        &self.answer.emits
    }

    /// Whether the grammar accepts the whole of `text`. Only a text over one of the parser's limits fails.
    pub fn matches(&mut self, text: &str) -> Result<bool, Error> {
        self.recognizer.accepts(text, &Budget::default())
    }

    /// Where and why the grammar rejects `text`, if it does.
    pub fn rejection(&mut self, text: &str) -> Result<Option<Rejection>, Error> {
        self.recognizer.recognize(text, &Budget::default())
    }

    /// The grammar, to print, simplify, sample, parse with or export.
    pub fn grammar(&self) -> &Grammar {
        &self.answer.grammar
    }

    /// The whole answer, with its labels, variables and outliers.
    pub fn answer(&self) -> &Answer {
        &self.answer
    }
}
