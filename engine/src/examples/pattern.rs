//! Matches one name against a glob, by characters. The `globset` crate goes by bytes, so that its `?` is half
//! of an `é`; the `glob` crate lacks `{a,b}` and escapes.

use std::ops::RangeInclusive;

/// No file system has names as long.
const MAX_BYTES: usize = 1000;
/// Groups nest, and are matched by recursion.
const MAX_GROUPS: usize = 32;

pub(super) struct Pattern(Vec<Piece>);

enum Piece {
    /// `*`
    Run,
    /// A plain character, `?` or `[…]`.
    One { ranges: Vec<RangeInclusive<char>>, negated: bool },
    /// `{a,b}`
    Group(Vec<Pattern>),
}

impl Pattern {
    pub(super) fn new(glob: &str) -> Result<Pattern, String> {
        if glob.len() > MAX_BYTES || glob.matches('{').count() > MAX_GROUPS {
            return Err("it is too long to be a glob".to_owned());
        }
        let characters: Vec<char> = glob.chars().collect();
        Pattern::read(&mut &characters[..], false).map_err(|fault| format!("it is not a valid glob: {fault}"))
    }

    /// Reads to the end or, in a group, up to the next `,` or `}`.
    fn read(rest: &mut &[char], in_group: bool) -> Result<Pattern, String> {
        let plain = |character| Piece::One { ranges: vec![character..=character], negated: false };
        let mut pieces = Vec::new();
        while !(in_group && matches!(rest, [',' | '}', ..])) {
            pieces.push(match rest.split_off_first() {
                None => break,
                Some('*') => Piece::Run,
                Some('?') => Piece::One { ranges: Vec::new(), negated: true },
                Some('[') => read_class(rest)?.unwrap_or_else(|| plain('[')),
                Some('{') => read_group(rest)?,
                Some('}') => return Err("a `}` has no `{`".to_owned()),
                Some('\\') => plain(*rest.split_off_first().ok_or("it ends in a backslash")?),
                Some(&character) => plain(character),
            });
        }
        Ok(Pattern(pieces))
    }

    pub(super) fn matches(&self, name: &str) -> bool {
        let name: Vec<char> = name.chars().collect();
        let start = (0..=name.len()).map(|place| place == 0).collect();
        self.advance(&name, start)[name.len()]
    }

    /// From the places in `name` where a match may begin, those where it may end. All are followed at once, so
    /// no pattern makes it backtrack.
    fn advance(&self, name: &[char], places: Vec<bool>) -> Vec<bool> {
        self.0.iter().fold(places, |places, piece| match piece {
            Piece::Run => {
                let first = places.iter().position(|&reached| reached).unwrap_or(places.len());
                (0..places.len()).map(|place| place >= first).collect()
            }
            Piece::One { ranges, negated } => {
                let fits = |character| ranges.iter().any(|range| range.contains(character)) != *negated;
                let steps = name.iter().zip(places).map(|(character, reached)| reached && fits(character));
                std::iter::once(false).chain(steps).collect()
            }
            Piece::Group(choices) => {
                let ends: Vec<_> =
                    choices.iter().map(|choice| choice.advance(name, places.clone())).collect();
                (0..places.len()).map(|place| ends.iter().any(|ends| ends[place])).collect()
            }
        })
    }
}

fn read_group(rest: &mut &[char]) -> Result<Piece, String> {
    let mut choices = Vec::new();
    loop {
        choices.push(Pattern::read(rest, true)?);
        if *rest.split_off_first().ok_or("a `{` has no `}`")? == '}' {
            return Ok(Piece::Group(choices));
        }
    }
}

/// `None` if no `]` closes it. As in a shell, one that comes first is a member.
fn read_class(rest: &mut &[char]) -> Result<Option<Piece>, String> {
    let negated = matches!(rest, ['!' | '^', ..]);
    let inside = &rest[usize::from(negated)..];
    let Some(length) = (1..inside.len()).find(|&place| inside[place] == ']') else { return Ok(None) };
    let (mut members, mut ranges) = (&inside[..length], Vec::new());
    loop {
        let (range, others) = match *members {
            [first, '-', last, ..] if first > last => {
                return Err(format!("invalid range; {first:?} > {last:?}"));
            }
            [first, '-', last, ref others @ ..] => (first..=last, others),
            [only, ref others @ ..] => (only..=only, others),
            [] => break,
        };
        ranges.push(range);
        members = others;
    }
    *rest = &inside[length + 1..];
    Ok(Some(Piece::One { ranges, negated }))
}

#[cfg(test)]
mod tests {
    use super::Pattern;

    #[test]
    fn wildcards_stand_for_characters() {
        let cases = [
            ("?.txt", "é.txt 語.txt 😀.txt a.txt", ".txt ab.txt"),
            ("??.txt", "éé.txt", "é.txt"),
            ("[à-ï]", "é", "ô e"),
            ("[!é]", "è e", "é"),
            ("[^a-c]*", "d éa", "a"),
            ("[]-]", "] -", "a"),
            ("[a", "[a", "a"),
            ("a**b*", "ab aéb abé", "ba"),
            ("x{,é,b{c,?d}}", "x xé xbc xbéd", "xb xd"),
            (r"a\*,", "a*,", "ab,"),
        ];
        for (glob, matching, others) in cases {
            let pattern = Pattern::new(glob).unwrap();
            matching.split(' ').for_each(|name| assert!(pattern.matches(name), "{glob} {name}"));
            others.split(' ').for_each(|name| assert!(!pattern.matches(name), "{glob} {name}"));
        }
        assert!(!Pattern::new(&format!("{}b", "{*a,a*}".repeat(32))).unwrap().matches(&"a".repeat(255)));
    }

    #[test]
    fn a_malformed_glob_is_refused() {
        for glob in ["{a,b", "a}", "a\\", "[z-a]"] {
            assert!(Pattern::new(glob).is_err(), "{glob}");
        }
    }
}
