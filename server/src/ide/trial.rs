//! Tries a text against an induced grammar.

use std::time::Duration;

use sag_engine::grammar::{Grammar, Node, Recognizer, Rejection};
use sag_engine::{Budget, Error};

/// The user is typing the text, and a request holds a thread while it runs.
const TIMEOUT: Duration = Duration::from_secs(5);

pub(crate) enum Trial {
    /// The parse tree in preorder.
    Accepted(Vec<Node>),
    Rejected(Rejection),
}

pub(crate) fn try_text(grammar: &Grammar, text: &str) -> Result<Trial, Error> {
    let budget = Budget::default().with_timeout(TIMEOUT);
    if let Some(rejection) = Recognizer::new(grammar).recognize(text, &budget)? {
        return Ok(Trial::Rejected(rejection));
    }
    let tree = grammar.parse(text, &budget)?;
    tree.map(Trial::Accepted).ok_or_else(|| Error::Internal("an accepted text has no parse tree".to_owned()))
}
