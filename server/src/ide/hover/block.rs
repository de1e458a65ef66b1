//! The hover on a block's header: all that its lenses say, for editors that draw none.

use super::MAX_LINES;
use crate::ide::lenses::{verdict, verdict_title};
use crate::ide::markup::{Markup, code, literal};
use crate::ide::{rivals, summary};
use crate::wording;
use crate::workspace::{BlockReport, Snapshot};

pub(super) fn describe(snapshot: &Snapshot, block: &BlockReport, markup: &mut Markup) {
    markup.prose(&format!("**{}**", verdict_title(block)));
    if let Some(job) = block.job(None) {
        if block.run.as_ref().is_some_and(|run| run.per_file) {
            markup.prose(&format!("{}: {}", code(&job.name), verdict(job)));
        }
        let mut emits: Vec<_> =
            job.emits().iter().take(MAX_LINES).map(|it| format!("- {}", code(it))).collect();
        let left_off = job.emits().len() - emits.len();
        emits.extend((left_off > 0).then(|| format!("- and {left_off} more")));
        markup.prose(&emits.join("\n"));
    }
    let question = rivals::question(block).map(|it| format!("Is {} valid?", wording::excerpt(&it.text)));
    for remark in summary::remarks(snapshot, block, None).into_iter().chain(question) {
        markup.prose(&literal(&remark));
    }
}
