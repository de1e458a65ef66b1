//! `sag read --describe`

use sag_engine::read::{Description, Doubt, Field, Summary};
use serde_json::{Value, json};

use super::table::{aligned, widths};
use crate::cli::terminal::{STRONG, Stream, UNSURE};
use crate::records::remarks::{self, Remark};
use crate::text::{counted, grouped, visible};

pub(super) fn show(description: &Description, summary: Summary) {
    let Description { layout, emits, records, fields, .. } = description;
    let facts = [counted(*records, "record")].into_iter().chain(emits.iter().map(|emit| visible(emit)));
    Stream::Out.line(format_args!(
        "{}: {}\n",
        Stream::Out.paint(STRONG, visible(layout)),
        facts.collect::<Vec<_>>().join(", ")
    ));
    let row = |field: &Field| {
        let kind =
            field.unit.as_ref().map_or(field.kind.to_string(), |unit| format!("{} ({unit})", field.kind));
        let texts = [field.name.clone(), kind, field.format.clone().unwrap_or_default()];
        let counts = [field.values, field.missing, field.outlier_count].map(grouped);
        texts
            .into_iter()
            .chain(counts)
            .chain([field.missing_marks.join(" ")])
            .map(|cell| visible(&cell))
            .collect()
    };
    let titles =
        ["field", "type", "format", "values", "missing", "outliers", "missing marks"].map(str::to_owned);
    let rows: Vec<Vec<String>> = [titles.to_vec()].into_iter().chain(fields.iter().map(row)).collect();
    let widths = widths(&rows);
    for row in &rows {
        Stream::Out.line(aligned(row, &widths, &[false, false, false, true, true, true, false]));
    }
    let remarks = remarks::of(description, summary);
    if !remarks.is_empty() {
        Stream::Out.line("");
    }
    remarks.iter().for_each(|remark| show_remark(remark, Stream::Out));
}

pub(super) fn show_remark(remark: &Remark, stream: Stream) {
    let (title, text) = match remark {
        Remark::Warning(text) => (stream.paint(UNSURE, "warning"), text),
        Remark::Note(text) => (stream.paint(STRONG, "note"), text),
    };
    stream.line(format_args!("{title}: {}", visible(text)));
}

pub(super) fn json(description: &Description, summary: Summary) -> Value {
    let set_aside = description
        .set_aside
        .iter()
        .map(|it| json!({ "reason": it.reason, "count": it.count, "lines": it.lines }));
    let uneven = description
        .uneven
        .iter()
        .map(|it| json!({ "cells": it.cells, "usual": it.usual, "count": it.count, "lines": it.lines }));
    json!({
        "layout": description.layout,
        "emits": description.emits,
        "records": description.records,
        "warnings": description.warnings,
        "doubt": description.doubt.as_ref().map(doubt),
        "set_aside": set_aside.collect::<Value>(),
        "uneven": uneven.collect::<Value>(),
        "totals": summary.totals,
        "fields": description.fields.iter().map(field).collect::<Value>(),
    })
}

fn field(field: &Field) -> Value {
    let outliers =
        field.outliers.iter().map(|it| json!({ "text": it.text, "line": it.line, "count": it.count }));
    json!({
        "name": field.name,
        "type": field.kind.to_string(),
        "format": field.format,
        "unit": field.unit,
        "values": field.values,
        "missing": field.missing,
        "missing_marks": field.missing_marks,
        "outlier_count": field.outlier_count,
        "outliers": outliers.collect::<Value>(),
        "warnings": field.warnings,
        "doubt": field.doubt.as_ref().map(doubt),
    })
}

fn doubt(doubt: &Doubt) -> Value {
    let readings = doubt.readings.iter().map(|it| json!({ "choice": it.choice, "result": it.result }));
    json!({ "line": doubt.line, "text": doubt.text, "readings": readings.collect::<Value>() })
}
