//! Matches a whole file with the `regex` crate, for comparison with `sag match`.

use std::error::Error;
use std::process::ExitCode;

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let [_, pattern, file] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: regex-peer PATTERN FILE".into());
    };
    let text = std::fs::read_to_string(file)?;
    let accepted = regex::Regex::new(pattern)?.is_match(text.trim_end_matches('\n'));
    Ok(if accepted { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
