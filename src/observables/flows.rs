//! The colour flows of a single process, as Les Houches tags.

use crate::channels::ChannelSet;
use crate::colour::Flow;
use crate::error::Result;

/// The first Les Houches colour tag.
const FIRST_TAG: i32 = 501;

/// The basis of all colour flows of a process.
pub(crate) struct ColourFlows(Vec<Flow>);

impl ColourFlows {
    pub fn new(set: &ChannelSet) -> Result<Self> {
        let (basis, budget) = (set.engine().amplitude.basis, set.model.options.budget());
        budget.reserve("the colour flows", (basis.len() * size_of::<Flow>()) as f64)?;
        Ok(Self(basis.flows()))
    }

    /// Writes the Les Houches colour and anticolour of each leg in one flow. An incoming leg's colour is the
    /// anticolour of its crossed leg.
    pub fn write_tags(&self, set: &ChannelSet, flow: usize, tags: &mut [[i32; 2]]) {
        let (legs, basis) = (
            &set.engine().crossings[0].legs,
            set.engine().amplitude.basis,
        );
        tags.fill([0; 2]);
        for (colour, &anticolour) in self.0[flow][..basis.indices()].iter().enumerate() {
            let anticolour = usize::from(anticolour);
            let end = anticolour + basis.lines * usize::from(anticolour >= basis.gluons);
            for (leg, side) in [(usize::from(legs[colour]), 0), (usize::from(legs[end]), 1)] {
                tags[leg][side ^ usize::from(leg < set.n_in)] = FIRST_TAG + colour as i32;
            }
        }
        let mut tag = FIRST_TAG + basis.indices() as i32;
        for pair in set.engine().amplitude.roster.sealed_pairs() {
            let [quark, antiquark] = pair.map(|at| usize::from(legs[at]));
            if tags[quark][0] == 0 {
                (tags[quark][0], tags[antiquark][1], tag) = (tag, tag, tag + 1);
            }
        }
    }
}
