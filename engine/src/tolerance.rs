//! How many examples a solution may get wrong.

use std::fmt;
use std::str::FromStr;

/// A share is held in millionths, which is a percentage with four decimals.
const MILLION: u32 = 1_000_000;
const DECIMALS: usize = 4;

/// How many outliers a job allows: positive examples that the answer rejects, or negative ones that it accepts.
///
/// ```
/// use sag_engine::Tolerance;
///
/// assert_eq!(Tolerance::Count(3).of(5000), 3);
/// assert_eq!("2%".parse::<Tolerance>()?.of(149), 2);
/// # Ok::<(), String>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Tolerance {
    /// At most so many. Repeated examples count each time.
    Count(usize),
    /// At most so many in a million of the job's examples, rounded down.
    PerMillion(u32),
}

impl Tolerance {
    /// Nothing is tolerated.
    pub const NONE: Tolerance = Tolerance::Count(0);

    /// The most outliers among so many examples.
    pub fn of(self, examples: usize) -> usize {
        match self {
            Tolerance::Count(count) => count.min(examples),
            Tolerance::PerMillion(share) => {
                (examples as u128 * u128::from(share.min(MILLION)) / u128::from(MILLION)) as usize
            }
        }
    }
}

impl Default for Tolerance {
    fn default() -> Tolerance {
        Tolerance::NONE
    }
}

/// Reads `3`, `2%` or `0.5%`.
impl FromStr for Tolerance {
    type Err = String;

    fn from_str(text: &str) -> Result<Tolerance, String> {
        let malformed = || "write a count such as 3, or a share such as 2% or 0.5%".to_owned();
        let is_number = |digits: &str| !digits.is_empty() && digits.bytes().all(|it| it.is_ascii_digit());
        let Some(share) = text.strip_suffix('%') else {
            let count = is_number(text).then(|| text.parse().unwrap_or(usize::MAX));
            return count.map(Tolerance::Count).ok_or_else(malformed);
        };
        let (whole, decimals) = share.split_once('.').unwrap_or((share, "0"));
        if !is_number(whole) || !is_number(decimals) {
            return Err(malformed());
        }
        if decimals.len() > DECIMALS {
            return Err(format!("a share has at most {DECIMALS} decimals"));
        }
        let share = format!("{whole}{decimals:0<DECIMALS$}").parse().ok().filter(|&share| share <= MILLION);
        share.map(Tolerance::PerMillion).ok_or_else(|| "a share is at most 100%".to_owned())
    }
}

impl fmt::Display for Tolerance {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Tolerance::Count(count) => write!(out, "{count}"),
            Tolerance::PerMillion(share) => write!(out, "{}%", f64::from(share) * 100.0 / f64::from(MILLION)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_what_it_writes() {
        for text in ["0", "300", "2%", "0.5%", "0.0001%", "100%"] {
            assert_eq!(text.parse::<Tolerance>().unwrap().to_string(), text);
        }
        for text in ["", "-1", "1.5", "%", "1.%", "101%", "0.00001%", "99999999999%"] {
            assert!(text.parse::<Tolerance>().is_err(), "{text}");
        }
    }
}
