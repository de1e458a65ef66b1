//! A job's verdict and its explanation, for programs.

use sag_engine::explain::{Culprit, NearMiss, Rarity, Rival, Support};
use sag_engine::{Answer, Diagnostic, Tolerance, Verdict};
use serde_json::{Value, json};

use super::finished::{Finished, Insight};
use super::places::Places;
use super::report::Report;
use crate::inquiry::{Causes, Contenders};
use crate::wording::{self, MAX_RIVALS};

pub(super) fn verdict(places: Places, finished: &Finished, contradictions: &[Diagnostic]) -> Value {
    let (name, bound) = (places.job.name(), finished.outcome.bound);
    let unfound = |status, reason| json!({ "job": name, "status": status, "bound": bound, "reason": reason });
    let mut line = match &finished.outcome.verdict {
        Verdict::Found(answer) => json!({
            "job": name,
            "status": "found",
            "optimal": answer.optimal,
            "rank": answer.rank,
            "bound": bound,
            "variables": variables(answer),
            "labels": answer.labels,
            "grammar": answer.grammar.to_string(),
            "simplified": answer.grammar.simplified().to_string(),
            "emits": answer.emits,
        }),
        Verdict::None(reason) => {
            let report = Report::new(places.loaded);
            let causes = contradictions.iter().map(|it| format!("\n{}", report.summary(it)));
            unfound("none", reason.clone() + &causes.collect::<String>())
        }
        Verdict::Unknown(reason) => unfound("unknown", reason.clone()),
    };
    add_outliers(&mut line, places, finished);
    line
}

/// Adds those of the answer if the job has a tolerance, or else the near miss if one was found.
pub(super) fn add_outliers(line: &mut Value, places: Places, finished: &Finished) {
    let outliers = |answer: &Answer| -> Value {
        answer.outliers.iter().map(|outlier| places.culprit_json(&Culprit::from(outlier))).collect()
    };
    if let Some(answer) = finished.answer().filter(|_| finished.input.tolerance != Tolerance::NONE) {
        line["outliers"] = outliers(answer);
    }
    if let Some(NearMiss { tolerance, answer, .. }) = &finished.near_miss {
        line["near_miss"] =
            json!({ "tolerate": tolerance, "emits": answer.emits, "outliers": outliers(answer) });
    }
}

/// Adds the fields of `--explain`.
pub(super) fn add_insight(line: &mut Value, places: Places, finished: &Finished, insight: &Insight) {
    add_causes(line, places, &insight.causes);
    if finished.answer().is_none() {
        return;
    }
    add_contenders(line, insight.contenders.as_ref().unwrap_or(&Contenders::default()));
    let support = |Support { site, instance, element, count, .. }: &Support| {
        let mut value = places.site_json(*site);
        value["rule"] = json!(instance);
        value["production"] = json!(wording::source_text(&places.loaded.metagrammar, *site));
        element.iter().for_each(|element| value["element"] = json!(element));
        value["count"] = json!(count);
        value
    };
    let rarity = |Rarity { what, examples, .. }: &Rarity| json!({ "what": what, "examples": Value::from_iter(examples.iter().map(|it| places.example_json(it))) });
    line["support"] = insight.grounds.support.iter().map(support).collect();
    line["rare"] = insight.rarities.iter().map(rarity).collect();
}

fn add_causes(line: &mut Value, places: Places, causes: &Causes) {
    if let Some(conflict) = causes.conflicts.first() {
        line["conflict"] = conflict.culprits.iter().map(|it| places.culprit_json(it)).collect();
        line["conflict_constraints"] =
            conflict.constraints.iter().map(|&site| places.site_json(site)).collect();
        line["conflict_minimal"] = json!(conflict.minimal);
    }
    if let Some(fault) = &causes.common_fault {
        line["common_fault"] = json!({ "count": fault.count, "alike": fault.alike, "example": places.culprit_json(&fault.culprit) });
    }
}

fn add_contenders(line: &mut Value, Contenders { next_bound, rivals, .. }: &Contenders) {
    let other = |answer: &Answer, difference: &str| {
        let grammar = answer.grammar.to_string();
        json!({ "labels": answer.labels, "emits": answer.emits, "grammar": grammar, "difference": difference })
    };
    let shown = rivals.found.iter().take(MAX_RIVALS);
    line["rivals"] = shown.map(|Rival { answer, difference, .. }| other(answer, difference)).collect();
    line["rivals_complete"] = json!(rivals.complete && rivals.found.len() <= MAX_RIVALS);
    if let Some(next) = next_bound {
        line["next_bound"] = other(&next.answer, &next.difference);
        line["next_bound"]["bound"] = json!(next.bound);
        line["next_bound"]["variables"] = variables(&next.answer);
    }
}

fn variables(answer: &Answer) -> Value {
    answer.variables.iter().cloned().collect()
}
