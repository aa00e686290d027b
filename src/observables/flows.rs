//! The colour flows of a single process: their basis, their amplitudes and the squares of those.

use super::helicities::Helicities;
use crate::channels::ChannelSet;
use crate::colour::Flow;
use crate::driver::{Calculation, Call, Chunk, Output};
use crate::engine::{Colour, Observable, Spin};
use crate::error::{Result, fail};
use crate::simd::Vectorised;
use num_complex::Complex64;

/// The first Les Houches colour tag.
const FIRST_TAG: i32 = 501;

/// The basis of all colour flows of a process.
pub(crate) struct ColourFlows(Vec<Flow>);

impl ColourFlows {
    pub fn new(set: &ChannelSet) -> Result<Self> {
        let basis = set.families[0].engine.amplitude.basis;
        let bytes = (basis.len() * size_of::<Flow>()) as f64;
        set.model
            .options
            .budget()
            .reserve("the colour flows", bytes)?;
        Ok(Self(basis.flows()))
    }

    /// Writes the Les Houches colour and anticolour of each leg in one flow. An incoming leg's colour is the
    /// anticolour of its crossed leg.
    pub fn write_tags(&self, set: &ChannelSet, flow: usize, tags: &mut [[i32; 2]]) {
        let engine = &set.families[0].engine;
        let (legs, basis) = (&engine.crossings[0].legs, engine.amplitude.basis);
        tags.fill([0; 2]);
        for (colour, &anticolour) in self.0[flow][..basis.indices()].iter().enumerate() {
            let anticolour = usize::from(anticolour);
            let end = anticolour
                + if anticolour < basis.gluons {
                    0
                } else {
                    basis.lines
                };
            for (leg, side) in [(usize::from(legs[colour]), 0), (usize::from(legs[end]), 1)] {
                tags[leg][side ^ usize::from(leg < set.n_in)] = FIRST_TAG + colour as i32;
            }
        }
    }
}

/// The number of flows, for a process that is the square of one amplitude.
fn count_flows(set: &ChannelSet) -> Result<usize> {
    let amplitude = &set.families[0].engine.amplitude;
    if !amplitude.is_whole_square() {
        fail!(
            Unsupported,
            "\"{}\" is not the square of one amplitude; name the order of each amplitude instead",
            set.name
        );
    }
    Ok(amplitude.basis.len())
}

struct Amplitudes<'a>(Helicities<'a>, Output<'a, Complex64>);

impl Calculation for Amplitudes<'_> {
    fn compute<R: Vectorised>(&mut self, chunk: &mut Chunk<R>) -> Result<()> {
        let observable = Observable::new(Colour::Amplitudes, Spin::Helicity);
        chunk.evaluate(observable, &(self.0, chunk.rows), |crossed| {
            let coupling = crossed.coupling.to_f64().sqrt();
            let part = |result: usize| coupling * crossed.values.get(result, 0).to_f64();
            for (flow, out) in self.1.row(crossed.row).iter_mut().enumerate() {
                *out = Complex64::new(part(2 * flow), part(2 * flow + 1));
            }
        })?;
        chunk.trust_where_the_sum_is_good()
    }

    fn spoil(&mut self, row: usize) {
        self.1.row(row).fill(Complex64::new(f64::NAN, f64::NAN));
    }
}

pub(crate) fn amplitudes(call: &Call, helicities: &[i32], out: &mut [Complex64]) -> Result<()> {
    let out = call.output("out", Some(out), count_flows(call.set)?)?;
    call.run(&mut Amplitudes(Helicities::new(call, helicities)?, out))
}

struct Squares<'a>(Output<'a>);

impl Calculation for Squares<'_> {
    fn compute<R: Vectorised>(&mut self, chunk: &mut Chunk<R>) -> Result<()> {
        chunk.evaluate(Observable::new(Colour::Flows, Spin::Sum), &(), |crossed| {
            for (flow, out) in self.0.row(crossed.row).iter_mut().enumerate() {
                *out = (crossed.coupling * crossed.values.get(flow, 0)).to_f64();
            }
        })?;
        chunk.trust_where_the_sum_is_good()
    }

    fn spoil(&mut self, row: usize) {
        self.0.row(row).fill(f64::NAN);
    }
}

pub(crate) fn flow_squares(call: &Call, out: &mut [f64]) -> Result<()> {
    call.run(&mut Squares(call.output(
        "out",
        Some(out),
        count_flows(call.set)?,
    )?))
}
