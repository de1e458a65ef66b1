//! Checking any text ends, and every range that it gives lies within its file.

#![no_main]

use std::time::Duration;

use sag_engine::{Budget, Span, analyze};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let metagrammar = sag_fuzz::load(text);
    let text_at = |span: &Span| &metagrammar.source(&span.file).unwrap().text()[span.range];
    for occurrence in metagrammar.occurrences().take(20) {
        let (symbol, offset) = (occurrence.symbol, occurrence.range.start());
        assert_eq!(text[occurrence.range], metagrammar.name(symbol).text);
        let definitions = metagrammar.definitions(offset);
        assert!(
            !definitions.is_empty()
                && definitions.iter().all(|span| text_at(span) == &text[occurrence.range])
        );
        metagrammar.doc(symbol);
        metagrammar.scope_at(offset);
    }
    let budget = Budget::default().with_timeout(Duration::from_millis(50));
    let findings = analyze(metagrammar.program(), &budget).unwrap_or_default();
    for diagnostic in metagrammar.report(&findings) {
        assert!(!text_at(&diagnostic.span).is_empty());
        assert!(diagnostic.related.iter().all(|(span, _)| !text_at(span).is_empty()));
    }
});
