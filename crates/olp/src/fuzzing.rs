//! Entry points for the fuzzers, which write no file and check what must hold for any text.

use crate::order::{Labels, Order, OrderFile, Purpose};
use crate::parameters::Parameters;
use std::path::Path;

fn judged(bytes: &[u8], labels: Labels) -> Option<(OrderFile, Order)> {
    let text = bornite::decode_text(bytes).ok()?;
    let source = OrderFile::parse(Path::new("fuzzed"), &text).ok()?;
    // The barred keywords would open other files, or lift the limit that keeps each run short.
    let is_barred =
        |keyword: String| ["modelfile", "loopprovider", "memory_limit"].contains(&&*keyword);
    if source.requests().any(|line| is_barred(line.setting().0)) {
        return None;
    }
    let mut parameters = Parameters::default();
    parameters.set("memory_limit", 1.0, 0.0).unwrap();
    let order = Order::answer(&source, parameters, labels, Purpose::Sign);
    Some((source, order))
}

/// Signs an order. Its contract has no blank line, and opens with the same verdict and labels.
pub fn sign(bytes: &[u8]) {
    let Some((source, order)) = judged(bytes, Labels::From(1)) else {
        return;
    };
    let text = order.contract(&source);
    assert!(text.lines().all(|line| !line.trim().is_empty()), "{text}");
    let opened = judged(text.as_bytes(), Labels::Recorded);
    let accepted = opened.filter(|(source, order)| order.verdict(source).is_ok());
    assert_eq!(accepted.is_some(), order.verdict(&source).is_ok(), "{text}");
    if let Some((_, opened)) = accepted {
        assert_eq!(opened.subprocesses, order.subprocesses, "{text}");
        assert_eq!(opened.channels, order.channels, "{text}");
        assert_eq!(opened.parameters, order.parameters, "{text}");
    }
}

/// Opens a contract. If it is accepted, each subprocess has a label of its own.
pub fn open(bytes: &[u8]) {
    if let Some((source, order)) = judged(bytes, Labels::Recorded)
        && order.verdict(&source).is_ok()
    {
        let labels: std::collections::BTreeSet<i32> =
            order.subprocesses.iter().map(|s| s.label).collect();
        let lines = source.requests().filter(|line| line.is_subprocess());
        assert_eq!(labels.len(), lines.count());
    }
}
