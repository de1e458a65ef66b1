//! What the user can configure in an editor.

use std::time::Duration;

use sag_engine::Options;
use serde_json::Value;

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

impl Settings {
    /// Takes the settings that `json` has. One with a bad value keeps its old value, and gives a complaint.
    pub(crate) fn update(&mut self, json: &Value) -> Vec<String> {
        let given = json.as_object().into_iter().flatten().filter(|(_, value)| !value.is_null());
        let complaints = given.filter_map(|(name, value)| {
            let expected = self.set(name, value).err()?;
            Some(format!("The setting sag.{name} is ignored: it must be {expected}, not {value}."))
        });
        complaints.collect()
    }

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
