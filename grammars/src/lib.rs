//! The metagrammars bundled with `sag`.

const TABLE: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/table.rs"));

/// The text of the bundled metagrammar called `name`, such as `Date`.
pub fn get(name: &str) -> Option<&'static str> {
    all().find(|&(candidate, _)| candidate == name).map(|(_, text)| text)
}

/// The name and text of every bundled metagrammar, sorted by name.
pub fn all() -> impl Iterator<Item = (&'static str, &'static str)> {
    TABLE.iter().copied()
}

/// What a metagrammar is for: the comment on the first line of its `text`, or nothing.
pub fn description(text: &str) -> &str {
    let comment = text.trim_start().split(['\n', '\r']).next().and_then(|line| line.strip_prefix("//"));
    comment.unwrap_or_default().trim_start_matches('/').trim()
}

/// Whether a metagrammar's [`description`] says that it is only there to be imported.
pub fn is_building_block(description: &str) -> bool {
    description.starts_with("Building block")
}

#[cfg(test)]
mod tests {
    #[test]
    fn finds_a_grammar_by_its_exact_name() {
        assert_eq!(super::get("Date"), Some(include_str!("../Date.sag")));
        assert_eq!(super::get("date"), None);
    }

    #[test]
    fn every_grammar_opens_with_its_description() {
        for (name, text) in super::all() {
            assert!(
                !super::description(text).is_empty(),
                "{name}.sag needs a first-line comment for `sag list`"
            );
        }
    }
}
