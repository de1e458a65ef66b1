//! A job's verdict and its explanation, as text.
//!
//! In a pipe everything but the grammar is a comment, so the output is a `.sag` file. A terminal gets what was asked
//! for first: the emits, then any doubt, then the simplified grammar.

mod doubts;
mod faults;
mod grounds;

use std::fmt::Display;

use clap::builder::styling::Style;
use sag_engine::{Answer, Verdict};

use super::finished::{Finished, Insight};
use super::places::Places;
use super::terminal::{BAD, GOOD, STRONG, Stream, UNSURE};
use crate::text::{visible, visible_except};
use crate::wording;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Layout {
    Piped,
    Terminal { verbose: bool },
}

/// What the user asked for, which decides what goes without saying.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Occasion {
    Verdict,
    Explanation,
    Interview,
}

pub(super) struct Page<'a> {
    pub(super) places: Places<'a>,
    pub(super) finished: &'a Finished,
    pub(super) layout: Layout,
    pub(super) occasion: Occasion,
    pub(super) with_grammar: bool,
}

impl Layout {
    pub(super) fn of_output(verbose: bool) -> Layout {
        if Stream::Out.is_terminal() { Layout::Terminal { verbose } } else { Layout::Piped }
    }
}

impl Page<'_> {
    /// What is known with the verdict.
    pub(super) fn open(&self) {
        match (&self.finished.outcome.verdict, &self.finished.near_miss) {
            (Verdict::Found(answer), _) if self.layout == Layout::Piped => self.answer_as_source(answer),
            (Verdict::Found(answer), _) => self.answer_for_people(answer),
            (Verdict::None(_), Some(near_miss)) => {
                self.heading(BAD, "none", &format!(": {}", visible(&wording::near_miss(near_miss))));
                self.near_miss(near_miss);
            }
            (Verdict::None(reason), None) => self.heading(BAD, "none", &format!(": {reason}")),
            (Verdict::Unknown(reason), _) => self.heading(UNSURE, "unknown", &format!(": {reason}")),
        }
        self.finished.answer().into_iter().for_each(|answer| self.outliers(answer));
    }

    /// What came later.
    pub(super) fn close(&self, insight: &Insight) {
        self.causes(&insight.causes);
        self.doubts(insight);
        if let (Some(answer), Layout::Terminal { verbose }) = (self.finished.answer(), self.layout) {
            if self.with_grammar {
                Stream::Out.write(&visible_except(&format!("\n{}", answer.grammar.simplified()), &['\n']));
            }
            if verbose || !insight.grounds.reasons.is_empty() {
                Stream::Out.line("");
            }
            if verbose {
                self.choices_by_name(answer);
            }
        }
        self.grounds(&insight.grounds);
    }

    fn answer_as_source(&self, answer: &Answer) {
        let (style, doubt) = if answer.optimal {
            (GOOD, "")
        } else {
            (UNSURE, "; time ran out before it was proved the best")
        };
        self.heading(style, "found", &format!(", {}{doubt}", self.rank(answer)));
        if self.with_grammar {
            Stream::Out.write(&visible_except(&answer.grammar.to_string(), &['\n']));
        }
        self.choices(&answer.variables, &answer.labels);
        for emit in &answer.emits {
            self.line(&format!("emit: {}", Stream::Out.paint(STRONG, visible(emit))));
        }
    }

    fn answer_for_people(&self, answer: &Answer) {
        if answer.emits.is_empty() || self.places.job.name().is_some() {
            self.heading(if answer.optimal { GOOD } else { UNSURE }, "found", "");
        }
        answer.emits.iter().for_each(|emit| self.line(&Stream::Out.paint(STRONG, visible(emit))));
        if !answer.optimal {
            self.titled(
                UNSURE,
                "unproved",
                "time ran out, and there may be a better grammar; raise --timeout",
            );
        }
    }

    fn choices_by_name(&self, answer: &Answer) {
        let others = answer.ranks.iter().filter(|&&(priority, sum)| priority != 0 && sum != 0);
        let others: String =
            others.map(|(priority, sum)| format!("; {sum} at priority {priority}")).collect();
        self.remark(&(self.rank(answer) + &others));
        self.choices(&answer.shown_variables, &answer.shown_labels);
    }

    fn rank(&self, answer: &Answer) -> String {
        let bound = self.finished.outcome.bound.map(|bound| format!(", bound {bound}")).unwrap_or_default();
        format!("rank {}{bound}", answer.rank)
    }

    fn choices(&self, variables: &[(String, impl Display)], labels: &[String]) {
        let variables: Vec<_> = variables.iter().map(|(name, value)| format!("{name} = {value}")).collect();
        for (title, list) in [("variables", &variables[..]), ("labels", labels)] {
            if !list.is_empty() {
                self.remark(&format!("{title}: {}", list.join(", ")));
            }
        }
    }

    fn heading(&self, style: Style, word: &str, detail: &str) {
        let name =
            self.places.job.name().map(|name| format!("{}: ", Stream::Out.paint(STRONG, visible(&name))));
        let text = format!(
            "{}{}{}",
            name.unwrap_or_default(),
            Stream::Out.paint(style, word),
            visible_except(detail, &['\n'])
        );
        text.split('\n').for_each(|line| self.line(line));
    }

    fn titled(&self, style: Style, title: &str, text: &str) {
        self.line(&format!("{}: {}", Stream::Out.paint(style, title), visible(text)));
    }

    fn remark(&self, text: &str) {
        self.line(&visible(text));
    }

    /// Writes `text` as it is.
    fn line(&self, text: &str) {
        Stream::Out.line(format_args!("{}{text}", if self.layout == Layout::Piped { "// " } else { "" }));
    }
}
