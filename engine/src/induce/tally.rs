//! Merges repeated examples, so that each text is parsed and checked once.

use rustc_hash::FxHashMap;

use crate::{Example, Task};

/// All examples with one text and side.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Distinct<'a> {
    /// The first of them.
    pub(crate) example: &'a Example,
    pub(crate) count: usize,
}

/// A task with its repeated examples merged.
#[derive(Debug)]
pub(crate) struct Tally<'a> {
    pub(crate) task: Task<'a>,
    pub(crate) distinct: Vec<Distinct<'a>>,
    /// Per example: its position in `distinct`, unless it occurs no times.
    merged_into: Vec<Option<u32>>,
}

impl<'a> Tally<'a> {
    pub(crate) fn new(task: Task<'a>) -> Tally<'a> {
        let mut numbers: FxHashMap<(&str, bool), u32> = FxHashMap::default();
        let mut distinct: Vec<Distinct> = Vec::new();
        let merge = |(position, example): (usize, &'a Example)| {
            let count = Some(task.count(position)).filter(|&count| count > 0)?;
            let number = *numbers.entry((&example.text, example.positive)).or_insert_with(|| {
                distinct.push(Distinct { example, count: 0 });
                distinct.len() as u32 - 1
            });
            distinct[number as usize].count += count;
            Some(number)
        };
        let merged_into = task.examples().iter().enumerate().map(merge).collect();
        Tally { task, distinct, merged_into }
    }

    /// The position in [`Tally::distinct`] of the example at `position`.
    pub(crate) fn number_of(&self, position: usize) -> Option<usize> {
        Some((*self.merged_into.get(position)?)? as usize)
    }

    /// The positions of the examples behind some ascending `numbers` of distinct ones, each with the place of
    /// its number among those.
    pub(crate) fn behind<'s>(&'s self, numbers: &'s [usize]) -> impl Iterator<Item = (usize, usize)> + 's {
        let positions = 0..if numbers.is_empty() { 0 } else { self.merged_into.len() };
        positions.filter_map(|it| Some((it, numbers.binary_search(&self.number_of(it)?).ok()?)))
    }
}

/// How many examples these `numbers` among the `distinct` ones stand for.
pub(crate) fn count_of(distinct: &[Distinct], numbers: &[usize]) -> usize {
    numbers.iter().map(|&number| distinct[number].count).sum()
}
