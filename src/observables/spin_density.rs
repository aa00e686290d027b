//! The spin-density matrix of two legs or resonances, ρ = Σ M M* over all other spins and all colours.
//!
//! One pass gives the amplitudes of every helicity of the legs. A resonance has no helicity in that pass, so each of
//! its states is a process of its own, in which the resonance is polarised.

use crate::channels::{By, ChannelSet};
use crate::description::Polarisation;
use crate::driver::{Calculation, Call, Chunk, Output};
use crate::engine::Engine;
use crate::error::{Result, fail};
use crate::scratch::grow;
use crate::simd::{MOST_LANES, Vectorised};
use num_complex::Complex64;

/// Each of the two has the helicities −1, 0 and +1.
pub(crate) const STATES: usize = 9;

/// What is compiled for one pair. Its members count the legs, and then the resonances.
pub(crate) struct SpinDensity {
    pair: [usize; 2],
    /// The helicities of the resonances in the pair, with the process that has those. Two legs need none.
    polarised: Vec<([i32; 2], ChannelSet)>,
}

/// The amplitudes of one configuration of helicities. They sort so that those which interfere come together.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Configuration {
    /// The helicities of the other legs, as the digits of a number.
    others: u64,
    state: usize,
    number: usize,
}

/// The configurations, and their amplitudes as `[point][configuration][colour]`.
#[derive(Default)]
struct Memory(Vec<Configuration>, Vec<Complex64>);

impl SpinDensity {
    pub fn new(set: &ChannelSet, pair: [usize; 2]) -> Result<Self> {
        let name = &set.name;
        if pair[0] == pair[1] {
            fail!(
                InvalidArgument,
                "a spin density needs two different legs or resonances"
            );
        }
        set.check_whole_square()?;
        let mut variants = vec![([0; 2], set.channels[0].clone())];
        let resonances =
            (0..2).filter_map(|side| Some((side, pair[side].checked_sub(set.n_legs())?)));
        for (side, number) in resonances.clone() {
            let own = &set.channels[0].selection.resonances[number];
            let listed = own
                .particle
                .helicities()
                .iter()
                .filter(|&&helicity| own.polarisation.has(helicity));
            let mut all = Vec::new();
            for (variant, &helicity) in variants
                .iter()
                .flat_map(|one| listed.clone().map(move |h| (one, h)))
            {
                let (mut helicities, mut channel) = variant.clone();
                helicities[side] = helicity;
                if own.particle.helicities().len() > 1 {
                    channel.selection.resonances[number].polarisation =
                        Polarisation::only(helicity);
                }
                all.push((helicities, channel));
            }
            if own.polarisation.has_auxiliary() {
                fail!(
                    Unsupported,
                    "\"{name}\" has no spin density of {}: the state {{A}} is no helicity",
                    own.particle
                );
            }
            variants = all;
        }
        let compile = |(helicities, channel)| Ok((helicities, set.process_of(&channel)?));
        variants.retain(|_| resonances.clone().count() > 0);
        let polarised = variants.into_iter().map(compile).collect::<Result<_>>()?;
        Ok(Self { pair, polarised })
    }

    pub fn evaluate(&self, call: &Call, out: &mut [Complex64]) -> Result<()> {
        call.run(&mut (self, call.output("out", Some(out), STATES * STATES)?))
    }

    /// The processes whose amplitudes are needed, with the helicities of the resonances in each.
    fn parts<'a>(
        &'a self,
        whole: &'a ChannelSet,
    ) -> impl Iterator<Item = ([i32; 2], &'a ChannelSet)> {
        let polarised = self
            .polarised
            .iter()
            .map(|(helicities, set)| (*helicities, set));
        polarised.chain(self.polarised.is_empty().then_some(([0; 2], whole)))
    }

    /// Lists the configurations of all parts, and gives the number of colours of each.
    fn list<R>(
        &self,
        whole: &ChannelSet,
        bounded: bool,
        list: &mut Vec<Configuration>,
    ) -> Result<usize> {
        let (mut helicities, mut colours) = ([0; u32::BITS as usize], 0);
        list.clear();
        for (of_resonances, set) in self.parts(whole) {
            let configurations = set
                .engine()
                .configurations::<R>(Engine::EACH_AMPLITUDE, bounded)?;
            for own in 0..configurations.len() {
                configurations.helicities(own, &set.engine().crossings[0], &mut helicities);
                let digit = |helicity: i32| (helicity + 1) as usize;
                let of = |side: usize| match self.pair[side] {
                    leg if leg < set.n_legs() => digit(helicities[leg]),
                    _ => digit(of_resonances[side]),
                };
                let others = (0..set.n_legs()).filter(|leg| !self.pair.contains(leg));
                let others = others.fold(0, |all, leg| 3 * all + digit(helicities[leg]) as u64);
                let (state, number) = (3 * of(0) + of(1), list.len());
                list.push(Configuration {
                    others,
                    state,
                    number,
                });
            }
            colours = set.engine().colour_roots();
        }
        list.sort_unstable();
        Ok(colours)
    }
}

impl Calculation for (&SpinDensity, Output<'_, Complex64>) {
    fn chunk(&self) -> usize {
        MOST_LANES
    }

    fn compute<R: Vectorised>(&mut self, chunk: &mut Chunk<R>) -> Result<()> {
        let (density, whole) = (self.0, chunk.set);
        whole.scratch.with(|Memory(list, amplitudes)| {
            let colours = density.list::<R>(whole, chunk.bounded, list)?;
            let (length, mut first) = (list.len() * colours, 0);
            grow(amplitudes, MOST_LANES * length, Complex64::ZERO)?;
            for (_, set) in density.parts(whole) {
                let configurations = set
                    .engine()
                    .configurations::<R>(Engine::EACH_AMPLITUDE, chunk.bounded)?;
                chunk.evaluate_in(set, Engine::EACH_AMPLITUDE, &(), |crossed| {
                    let out = &mut amplitudes[crossed.point * length + first..]
                        [..configurations.len() * colours];
                    configurations.amplitudes(
                        crossed.values,
                        crossed.coupling.to_f64().sqrt(),
                        out,
                    );
                })?;
                first += configurations.len() * colours;
            }
            let weight = whole.families[0].entries(0, By::Channel)[0]
                .weight
                .parts()
                .0;
            for point in 0..chunk.rows.len() {
                let of = |own: &Configuration| {
                    &amplitudes[point * length + own.number * colours..][..colours]
                };
                let out = self.1.row(chunk.rows.row(point));
                out.fill(Complex64::ZERO);
                for same in list.chunk_by(|a, b| a.others == b.others) {
                    for (a, b) in same.iter().flat_map(|a| same.iter().map(move |b| (a, b))) {
                        let products = of(a).iter().zip(of(b)).map(|(a, b)| a * b.conj());
                        out[STATES * a.state + b.state] += products.sum::<Complex64>();
                    }
                }
                let momenta = &chunk.momenta[point * whole.n_legs()..][..whole.n_legs()];
                let [one, other] = density.pair.map(|leg| match momenta.get(leg) {
                    Some(p) => Engine::helicity_phases(
                        whole.channels[0][leg],
                        leg < whole.n_in,
                        p.map(R::to_f64),
                    ),
                    None => [Complex64::ONE; 3],
                });
                let phases: [Complex64; STATES] =
                    std::array::from_fn(|state| one[state / 3] * other[state % 3]);
                for (at, entry) in out.iter_mut().enumerate() {
                    *entry *= phases[at / STATES] * phases[at % STATES].conj() * weight;
                }
            }
            Ok(())
        })?;
        chunk.trust_where_the_sum_is_good()
    }

    fn spoil(&mut self, row: usize) {
        self.1.row(row).fill(Complex64::new(f64::NAN, f64::NAN));
    }
}
