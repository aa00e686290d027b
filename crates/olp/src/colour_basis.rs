//! A process's colour basis in the two forms that OpenLoops describes its own in. Legs count from
//! 1, and all are taken as incoming.

use crate::error::Result;
use bornite::Process;

/// Gives, for each flow and leg, the colour and the anticolour, or 0. A line bears the number of
/// the leg whose anticolour it is.
pub(crate) fn flows(process: &Process) -> Result<Vec<[i32; 2]>> {
    let n = process.n_legs();
    let mut flows = vec![[0; 2]; n * process.n_colour_flows()];
    process.colour_flows(&mut flows)?;
    for flow in flows.chunks_mut(n) {
        for tags in &mut flow[process.n_incoming()..] {
            tags.reverse();
        }
        let anticolours: Vec<i32> = flow.iter().map(|tags| tags[1]).collect();
        for tag in flow.as_flattened_mut().iter_mut().filter(|tag| **tag != 0) {
            let leg = anticolours.iter().position(|anticolour| anticolour == tag);
            *tag = leg.expect("a line has two ends") as i32 + 1;
        }
    }
    Ok(flows)
}

/// Counts the integers in one element of [`traces`].
pub(crate) fn element_size(pdg: &[i32]) -> usize {
    let is_coloured = |code: &&i32| matches!(code.abs(), 1..=6 | 21);
    let coloured = pdg.iter().filter(is_coloured).count();
    (coloured / 2 + coloured).saturating_sub(1)
}

/// Gives, for each flow, its strings of generators with a 0 after each: the gluons of a chain and
/// then its antiquark and its quark, or the gluons of a trace.
pub(crate) fn traces(process: &Process) -> Result<Vec<i32>> {
    let size = element_size(process.pdg());
    let mut basis = Vec::new();
    for flow in flows(process)?.chunks(process.n_legs()) {
        let legs = || (1..).zip(flow);
        let after = |leg: i32| legs().find(|(_, tags)| tags[0] == leg).map(|next| next.0);
        let mut element = Vec::new();
        for (antiquark, _) in legs().filter(|(_, tags)| tags[0] == 0 && tags[1] != 0) {
            element.extend(std::iter::successors(after(antiquark), |&leg| after(leg)));
            element.insert(element.len() - 1, antiquark);
            element.push(0);
        }
        for (first, _) in legs().filter(|(_, tags)| tags[0] != 0) {
            if !element.contains(&first) {
                let next = |&leg: &i32| after(leg).filter(|&next| next != first);
                element.extend(std::iter::successors(Some(first), next).chain([0]));
            }
        }
        element.resize(size, 0);
        basis.extend(element);
    }
    Ok(basis)
}

/// Lists every helicity configuration, also those that vanish.
pub(crate) fn helicities(pdg: &[i32]) -> impl ExactSizeIterator<Item = Vec<i32>> {
    let states = |code: &i32| match code.abs() {
        25 => &[0][..],
        23 | 24 => &[-1, 0, 1],
        _ => &[-1, 1],
    };
    let count: usize = pdg.iter().map(|code| states(code).len()).product();
    (0..count).map(move |mut index| {
        let pick = |states: &[i32]| {
            let state = states[index % states.len()];
            index /= states.len();
            state
        };
        pdg.iter().map(states).map(pick).collect()
    })
}
