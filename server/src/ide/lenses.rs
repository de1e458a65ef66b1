//! The lenses on `examples` blocks: the verdict, the emits, and what can be done.

use rustc_hash::FxHashSet;
use sag_engine::read::has_fields;
use sag_engine::{Answer, SourceId};
use sag_syntax::TextRange;

use super::remedy::remedy;
use super::{rivals, summary};
use crate::text::{counted, duration, inert, shortened};
use crate::workspace::{BlockReport, BlockState, JobResult, JobVerdict, Run, Snapshot};

/// More emits or answers than this would push the actions off the screen.
const MAX_LISTED: usize = 3;
const MAX_TITLE_CHARACTERS: usize = 60;
const MAX_REMARK_CHARACTERS: usize = 110;

pub(crate) struct Lens {
    pub(crate) range: TextRange,
    pub(crate) title: String,
    /// The position of the block.
    pub(crate) block: usize,
    pub(crate) action: Action,
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Action {
    Preview,
    Records,
    /// Make the block active, with this job of it if one is given.
    Select(Option<usize>),
    Run,
    Cancel,
    /// Apply the block's remedy.
    Mend,
    /// Say whether the text in the block's question is valid, or have the editor ask.
    Reply(Option<bool>),
}

pub(crate) fn lenses(snapshot: &Snapshot, id: &SourceId) -> Vec<Lens> {
    let Some(report) = snapshot.report(id) else { return Vec::new() };
    let (mut lenses, gives_records) = (Vec::new(), gives_records(snapshot, id));
    for (position, block) in report.blocks.iter().enumerate() {
        let active = position == report.active;
        let mut titles = vec![(verdict_title(block), Action::Preview)];
        titles.extend(gives_records.then(|| ("records".to_owned(), Action::Records)));
        // Editors cut a long row of lenses off, so these get the block's last line.
        let mut below = rivals::question_lenses(block);
        match &block.run {
            Some(run) if run.per_file => below.extend(answers(run, active.then_some(block.selected))),
            _ => titles.extend(block.job(None).into_iter().flat_map(emits)),
        }
        // After the emits, which are the answer.
        let mut doubts = summary::doubts(block).into_iter();
        let first =
            summary::near_miss(block).or_else(|| summary::culprit(snapshot, block)).or_else(|| doubts.next());
        titles.extend(first.map(|remark| (inert(&elided(&remark)), Action::Preview)));
        titles.extend(
            (doubts.len() > 0).then(|| (format!("+{}", counted(doubts.len(), "doubt")), Action::Preview)),
        );
        let remedy = snapshot.file(id).and_then(|file| remedy(&file, block));
        titles.extend(remedy.map(|it| (format!("write “{}”", it.statement), Action::Mend)));
        if report.blocks.len() > 1 && block.job(None).is_some_and(|job| job.answer().is_some()) {
            titles.push((
                if active { "● shown inline" } else { "○ show inline" }.to_owned(),
                Action::Select(None),
            ));
        }
        match block.state {
            BlockState::Running => titles.push(("cancel".to_owned(), Action::Cancel)),
            BlockState::Done => titles.push(("rerun".to_owned(), Action::Run)),
            BlockState::Idle | BlockState::Cancelled => titles.push(("run".to_owned(), Action::Run)),
            BlockState::Blocked => {}
        }
        for (row, range) in [(titles, block.header), (below, TextRange::empty(block.range.end()))] {
            lenses.extend(row.into_iter().map(|(title, action)| Lens {
                range,
                title,
                block: position,
                action,
            }));
        }
    }
    lenses
}

/// Whether a document's grammar has fields.
pub(crate) fn gives_records(snapshot: &Snapshot, id: &SourceId) -> bool {
    snapshot.metagrammar(id).is_some_and(|it| !it.blocks().is_empty() && has_fields(&it))
}

/// The state of a block and its doubts on one line.
pub(crate) fn full_title(block: &BlockReport) -> String {
    summary::doubts(block)
        .iter()
        .fold(verdict_title(block), |title, doubt| format!("{title} · {}", inert(doubt)))
}

/// The state of a block on one line.
pub(crate) fn verdict_title(block: &BlockReport) -> String {
    let Some(run) = &block.run else {
        return match block.state {
            BlockState::Running => "running…",
            BlockState::Cancelled => "cancelled",
            BlockState::Blocked => "not run: fix the errors first",
            BlockState::Idle | BlockState::Done => "not run yet",
        }
        .to_owned();
    };
    let passes = block.failures.is_empty();
    let mut title = match run.jobs.as_slice() {
        [] => "✗ could not run".to_owned(),
        jobs if run.per_file => {
            let answers = run.groups.iter().filter(|group| jobs[group[0]].answer().is_some()).count();
            let counts = format!("{}, {}", counted(jobs.len(), "file"), counted(answers, "distinct answer"));
            format!("{} {counts}", if passes { '✓' } else { '✗' })
        }
        [job, ..] => match (job.verdict(), passes) {
            (JobVerdict::Unknown, _) => format!("? {}", verdict(job)),
            (JobVerdict::Found, false) => format!("✗ {}, not as expected", verdict(job)),
            (JobVerdict::None, true) => format!("✓ {}, as expected", verdict(job)),
            (_, true) => format!("✓ {}", verdict(job)),
            (_, false) => format!("✗ {}", verdict(job)),
        },
    };
    let outliers: usize = run.jobs.iter().filter_map(JobResult::answer).map(Answer::outlier_count).sum();
    if outliers > 0 {
        title += &format!(", {}", counted(outliers, "outlier"));
    }
    if let Some(next) = &block.explanation.next_bound {
        title += &format!(", a better one at bound {}", next.bound);
    }
    if !run.jobs.is_empty() {
        title += &format!(" · {}", duration(run.elapsed()));
    }
    title
        + match block.state {
            BlockState::Done => "",
            BlockState::Cancelled => " (stale, cancelled)",
            _ => " (stale)",
        }
}

pub(super) fn verdict(job: &JobResult) -> &'static str {
    match job.verdict() {
        JobVerdict::Found if job.answer().is_some_and(|answer| answer.optimal) => "grammar found",
        JobVerdict::Found => "grammar found, not proved best",
        JobVerdict::None => "no grammar",
        JobVerdict::Unknown => "undecided",
        JobVerdict::Error => "could not run",
    }
}

fn emits(job: &JobResult) -> Vec<(String, Action)> {
    let titles: Vec<_> = job.emits().iter().filter(|emit| !emit.trim().is_empty()).collect();
    listed(titles.into_iter().map(|emit| (title(emit), Action::Preview)), Action::Preview)
}

/// One lens per distinct result. Each click selects the next file that it stands for.
fn answers(run: &Run, selected: Option<usize>) -> Vec<(String, Action)> {
    let next = |jobs: &[usize]| {
        let after_selected =
            jobs.iter().position(|&job| Some(job) == selected).map_or(0, |position| position + 1);
        Action::Select(jobs.iter().cycle().nth(after_selected).copied())
    };
    let answered = run.groups.iter().map(|group| &run.jobs[group[0]]).filter(|job| job.answer().is_some());
    let answered: Vec<FxHashSet<&String>> = answered.map(|job| job.emits().iter().collect()).collect();
    let lens = |group: &Vec<usize>| {
        let job = &run.jobs[selected.filter(|it| group.contains(it)).unwrap_or(group[0])];
        // A title has room for few emits, so those that tell the answers apart come first.
        let mut emits: Vec<&String> = job.emits().iter().collect();
        emits.sort_by_cached_key(|emit| answered.iter().all(|other| other.contains(emit)));
        let emits: Vec<&str> = emits.into_iter().map(String::as_str).collect();
        let result = if emits.is_empty() { verdict(job).to_owned() } else { emits.join(", ") };
        let marker = selected.filter(|it| group.contains(it)).map(|_| format!(" ● {}", title(&job.name)));
        let text =
            format!("{}: {}{}", counted(group.len(), "file"), title(&result), marker.unwrap_or_default());
        (text, next(group))
    };
    let unlisted: Vec<usize> = run.groups.iter().skip(MAX_LISTED).map(|group| group[0]).collect();
    listed(run.groups.iter().map(lens), next(&unlisted))
}

fn listed(titles: impl ExactSizeIterator<Item = (String, Action)>, more: Action) -> Vec<(String, Action)> {
    let left_off = titles.len().saturating_sub(MAX_LISTED);
    titles.take(MAX_LISTED).chain((left_off > 0).then(|| (format!("+{left_off} more"), more))).collect()
}

/// A remark starts with its place and ends with its point, so a long one loses its middle.
fn elided(remark: &str) -> String {
    let length = remark.chars().count();
    if length <= MAX_REMARK_CHARACTERS {
        return remark.to_owned();
    }
    let start = shortened(remark, MAX_REMARK_CHARACTERS * 2 / 5);
    start.chars().chain(remark.chars().skip(length - MAX_REMARK_CHARACTERS * 3 / 5)).collect()
}

fn title(text: &str) -> String {
    inert(&shortened(text, MAX_TITLE_CHARACTERS))
}

#[cfg(test)]
mod tests {
    use expect_test::{Expect, expect};

    use super::*;
    use crate::ide::fixture::Fixture;

    fn check(fixture: &Fixture, expect: Expect) {
        let lenses = lenses(fixture.snapshot(), &fixture.file).into_iter().map(|lens| {
            let without_time = lens.title.split(" · ").next().unwrap();
            format!("{}: {without_time} → {:?}\n", &fixture.text()[lens.range], lens.action)
        });
        expect.assert_eq(&lenses.collect::<String>());
    }

    #[test]
    fn verdicts_and_emits() {
        let fixture = r#"
S -> ? "a" ? "b".
forall (i : [1, 5]) : emit "emit " + str(i).
examples found { positive "a". }
examples surprise { positive "a". expect none. }
examples impossible { positive "c". }
examples foreseen { positive "c". expect none. }
examples missing { positive files "gone". }
"#;
        check(
            &Fixture::solved(fixture),
            expect![[r#"
                examples found: ✓ grammar found → Preview
                examples found: emit 1 → Preview
                examples found: emit 2 → Preview
                examples found: emit 3 → Preview
                examples found: +2 more → Preview
                examples found: ● shown inline → Select(None)
                examples found: rerun → Run
                examples surprise: ✗ grammar found, not as expected → Preview
                examples surprise: emit 1 → Preview
                examples surprise: emit 2 → Preview
                examples surprise: emit 3 → Preview
                examples surprise: +2 more → Preview
                examples surprise: ○ show inline → Select(None)
                examples surprise: rerun → Run
                examples impossible: ✗ no grammar → Preview
                examples impossible: main.sag:5: no grammar accepts this positive example: found "c", expected "a"-"b" → Preview
                examples impossible: rerun → Run
                examples foreseen: ✓ no grammar, as expected → Preview
                examples foreseen: rerun → Run
                examples missing: ✗ could not run → Preview
                examples missing: rerun → Run
            "#]],
        );
    }

    #[test]
    fn each_file_counts_the_files_per_answer_and_steps_through_them() {
        let mut fixture = Fixture::solved(
            r#"
S -> ? "a" as A ? "b" ? "c".
emit "a letter".
emit "has a" if A.
examples { positive each file "*.txt". }
//- 1.txt
b
//- 2.txt
a
//- 3.txt
a
//- 4.txt
nothing fits
//- 5.txt
c
"#,
        );
        fixture.jobs.select(&fixture.file, 0, Some(1));
        fixture.update();
        check(
            &fixture,
            expect![[r#"
                examples: ✗ 5 files, 3 distinct answers → Preview
                examples: 4.txt:1: no grammar accepts this positive example: found "n", expected "a"-"c" → Preview
                examples: rerun → Run
                : 2 files: has a, a letter ● 2.txt → Select(Some(2))
                : 1 file: a letter → Select(Some(0))
                : 1 file: no grammar → Select(Some(3))
                : +1 more → Select(Some(4))
            "#]],
        );
    }

    #[test]
    fn text_cannot_become_an_icon_a_link_or_a_second_line() {
        let fixture = r#"
S -> "a".
emit "$(trash) [run](command:evil)\n\u{1b}[31m\u{202e}".
emit "long long long long long long long long long long long long long long".
examples { positive "a". }
"#;
        check(
            &Fixture::solved(fixture),
            expect![[r#"
            examples: ✓ grammar found → Preview
            examples: $ (trash) [run] (command:evil)\n\u{1b}[31m\u{202e} → Preview
            examples: long long long long long long long long long long long long… → Preview
            examples: rerun → Run
        "#]],
        );
    }

    #[test]
    fn errors_block_the_job() {
        check(
            &Fixture::solved("S -> Gone.\nexamples { positive \"a\". }"),
            expect![[r#"
            examples: not run: fix the errors first → Preview
        "#]],
        );
    }
}
