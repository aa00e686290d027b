//! An event file is refused with a message, or its header and blocks are the whole file. What is
//! read of an event is finite, and reads the same once a weight has been added.

#![no_main]

use bornite_cli::lhe::{Event, NewWeights, Reader};

type Point = Vec<[f64; 4]>;

/// The legs of each event that is well formed, and the file with a new weight.
fn read(bytes: &[u8]) -> Option<(Vec<Point>, Option<Vec<u8>>)> {
    let (header, mut reader) = Reader::new(Box::new(bytes)).ok()?;
    let _ = (header.has_card(), header.is_nlo());
    let mut new = NewWeights::declare(&header, &[("a<b", "&")]).ok();
    let (mut whole, mut event, mut events) = (header.text, Event::default(), Vec::new());
    while let Some(block) = reader.block().ok()? {
        whole.extend(&block.text);
        for record in &block.records {
            if event.read(&block, record).is_err() {
                new = None;
                continue;
            }
            let momenta: Vec<_> = event.legs.iter().map(|leg| leg.momentum).collect();
            assert!(momenta.iter().flatten().all(|x| x.is_finite()));
            assert!(event.n_in <= momenta.len());
            event.decays(&mut Vec::new());
            events.push(momenta);
        }
        if let Some((weights, text)) = &mut new {
            text.extend(weights.add(&block, &vec![1.0; block.records.len()]));
        }
    }
    assert_eq!(whole, bytes);
    Some((events, new.map(|(_, text)| text)))
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some((events, Some(reweighted))) = read(bytes)
        && let Some((again, _)) = read(&reweighted)
    {
        assert_eq!(again, events);
    }
});
