//! What the user can configure in an editor.

use std::time::Duration;

use sag_engine::Options;
use serde_json::{Map, Value};

/// When `examples` blocks run.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Trigger {
    Change,
    Save,
    Demand,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Settings {
    pub(crate) run: Trigger,
    /// For each job.
    pub(crate) timeout: Duration,
    pub(crate) options: Options,
    pub(crate) inlay_hints: bool,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            run: Trigger::Change,
            timeout: Duration::from_secs(20),
            options: Options::default(),
            inlay_hints: true,
        }
    }
}

/// A way in which a client gives settings. A later one overrides an earlier one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Layer {
    /// Given once, at the start.
    Initial,
    /// Sent by the client when they change.
    Sent,
    /// The client's reply to the server's question.
    Fetched,
}

/// What each [`Layer`] last said. Keeping them apart is what lets a removed setting fall back.
#[derive(Default)]
pub(crate) struct Layers([Map<String, Value>; 3]);

impl Layers {
    /// Replaces all that a layer says. A setting with a bad value keeps its old one, and gives a complaint.
    pub(crate) fn replace(&mut self, layer: Layer, json: &Value) -> Vec<String> {
        let mut old = std::mem::take(&mut self.0[layer as usize]);
        let mut complaints = Vec::new();
        for (name, value) in json.as_object().into_iter().flatten().filter(|(_, value)| !value.is_null()) {
            if let Err(expected) = Settings::default().set(name, value) {
                complaints
                    .push(format!("The setting sag.{name} is ignored: it must be {expected}, not {value}."));
                self.0[layer as usize].extend(old.remove_entry(name));
                continue;
            }
            // What is sent holds at once, without waiting for the next reply.
            self.0[Layer::Fetched as usize].remove(name);
            self.0[layer as usize].insert(name.clone(), value.clone());
        }
        complaints
    }

    pub(crate) fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        for (name, value) in self.0.iter().flatten() {
            let accepted = settings.set(name, value);
            debug_assert!(accepted.is_ok(), "a layer holds good values only");
        }
        settings
    }
}

impl Settings {
    fn set(&mut self, name: &str, value: &Value) -> Result<(), &'static str> {
        let bound = || {
            let number = value.as_u64().and_then(|number| u32::try_from(number).ok());
            number.filter(|&number| number > 0).ok_or("a whole number above 0")
        };
        match name {
            "run" => {
                self.run = match value.as_str() {
                    Some("onChange") => Trigger::Change,
                    Some("onSave") => Trigger::Save,
                    Some("onDemand") => Trigger::Demand,
                    _ => return Err(r#""onChange", "onSave" or "onDemand""#),
                }
            }
            "timeout" => {
                let timeout = value.as_f64().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
                self.timeout = timeout.filter(|it| !it.is_zero()).ok_or("a number of seconds above 0")?;
            }
            "bound" => self.options.bound = bound()?,
            "maxBound" => self.options.max_bound = bound()?,
            "inlayHints" => self.inlay_hints = value.as_bool().ok_or("true or false")?,
            // Plugins keep settings of their own in the same section.
            _ => {}
        }
        Ok(())
    }
}
