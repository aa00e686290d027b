//! The operators against numerical integrals of the library's own dipoles.
//!
//! Two models whose dipoles differ by something finite must have operators that differ by its
//! integral. The real points come from `radiation`, which knows nothing of the dipole variables.

use crate::radiation::{self, Sample};
use crate::tools::{Born, assert_within, model, nodes};
use bornite::{Dipoles, Momentum, Process};

type Parameters<'a> = &'a [(&'a str, f64)];

const GLUON: i32 = 21;
const MU: f64 = 91.0;
const ALPHA: f64 = 0.15;
const ETA: f64 = 0.1;
/// Relative to |M|².
const TOLERANCE: f64 = 1e-7;

/// A Born point in two models: with `common` parameters, and with one more changed.
struct Comparison {
    before: Born,
    after: Born,
}

/// The real legs: `leg` of the Born becomes `emitter`, and `emitted` is added at the end.
#[derive(Clone, Copy)]
struct Splitting {
    leg: usize,
    emitter: i32,
    emitted: i32,
}

impl Comparison {
    fn new(text: &str, common: Parameters, change: (&str, f64)) -> Self {
        let common = [common, &[("symmetry_factor", 0.0)]].concat();
        let after = Born::new(text, &[&common[..], &[change]].concat());
        assert_ne!(after.process.model(), &model(&common));
        Self {
            before: Born::new(text, &common),
            after,
        }
    }

    fn partons(&self, incoming: bool) -> Vec<usize> {
        let process = &self.before.process;
        let is_parton = |leg: usize| matches!(process.pdg()[leg], -6..=6 | GLUON);
        let legs = 0..process.n_legs();
        legs.filter(|&leg| is_parton(leg) && (leg < process.n_incoming()) == incoming)
            .collect()
    }

    fn parameter(&self, name: &str) -> f64 {
        self.after.process.model().get(name).unwrap()
    }

    fn mass(&self, pdg: i32) -> f64 {
        self.parameter(&format!("mass({})", pdg.abs()))
    }

    /// The splittings of a final parton, each with its masses and the times that it counts.
    fn final_splittings(&self, leg: usize) -> Vec<(Splitting, [f64; 2], f64)> {
        let own = self.before.process.pdg()[leg];
        let mut kinds = vec![(own, GLUON, if own == GLUON { 0.5 } else { 1.0 })];
        if own == GLUON {
            kinds.push((3, -3, self.parameter("n_f")));
            let split = self.parameter("dipole_massive_splitting") == 1.0;
            let heavy = (1..=6).filter(|&quark| split && self.mass(quark) > 0.0);
            kinds.extend(heavy.map(|quark| (quark, -quark, 1.0)));
        }
        let describe = |(emitter, emitted, count)| {
            let masses = [self.mass(emitted), self.mass(emitter)];
            (
                Splitting {
                    leg,
                    emitter,
                    emitted,
                },
                masses,
                count,
            )
        };
        kinds.into_iter().map(describe).collect()
    }

    /// The ways in which a parton of the hadron becomes the Born's.
    fn initial_splittings(&self, leg: usize) -> [Splitting; 2] {
        let own = self.before.process.pdg()[leg];
        let other = if own == GLUON {
            (-3, -3)
        } else {
            (GLUON, -own)
        };
        [(own, GLUON), other].map(|(emitter, emitted)| Splitting {
            leg,
            emitter,
            emitted,
        })
    }

    /// The integral of the change in one dipole.
    fn integral(&self, splitting: Splitting, spectator: usize, samples: &[Sample]) -> f64 {
        let momenta: Vec<Momentum> = samples.iter().flat_map(|s| s.0.clone()).collect();
        let [before, after] = [&self.before.process, &self.after.process].map(|born| {
            let mut pdg = [born.pdg(), &[splitting.emitted]].concat();
            pdg[splitting.leg] = splitting.emitter;
            let real = Process::from_pdg(born.model(), born.n_incoming(), &pdg).unwrap();
            let dipoles = Dipoles::new(&real).unwrap();
            let legs = (splitting.leg, born.n_legs(), spectator);
            let wanted = dipoles
                .list()
                .iter()
                .map(|d| (d.emitter, d.emitted, d.spectator) == legs);
            let selected = wanted.collect::<Vec<bool>>().repeat(samples.len());
            let mut values = vec![0.0; selected.len()];
            dipoles
                .evaluate_selected(&momenta, None, &selected, None, Some(&mut values))
                .unwrap();
            let points = values.chunks(dipoles.len().max(1)).zip(samples);
            points
                .map(|(values, (_, weight))| weight * values.iter().sum::<f64>())
                .sum::<f64>()
        });
        after - before
    }

    /// The change in all final-final dipoles; α = 0 stands for those of massive pairs alone.
    fn final_final(&self, alpha: f64) -> f64 {
        let mut sum = 0.0;
        for j in self.partons(false) {
            for (splitting, masses, count) in self.final_splittings(j) {
                for k in self.partons(false) {
                    if k != j && (alpha > 0.0 || masses[0] > 0.0) {
                        let samples = radiation::final_final(&self.before, j, k, masses, alpha);
                        sum += count * self.integral(splitting, k, &samples);
                    }
                }
            }
        }
        sum
    }

    /// Checks the change in `shifted` by the final-initial dipoles.
    fn check_final_initial(&self, xs: &[f64]) {
        for (beam, &x) in self
            .partons(true)
            .into_iter()
            .flat_map(|b| xs.iter().map(move |x| (b, x)))
        {
            let mut sum = 0.0;
            for j in self.partons(false) {
                for (splitting, masses, count) in self.final_splittings(j) {
                    let samples = radiation::with_beam(&self.before, j, beam, masses, x, 0.0);
                    sum += count * self.integral(splitting, beam, &samples);
                }
            }
            self.assert_shifted(beam, x, self.before.process.pdg()[beam], sum);
        }
    }

    #[track_caller]
    fn assert_shifted(&self, beam: usize, x: f64, parent: i32, integral: f64) {
        let place = (6 + parent % GLUON) as usize;
        let [before, after] = [&self.before, &self.after].map(|b| b.kp(MU, beam, ETA, x).0[place]);
        let case = (&self.before.process, beam, x, parent);
        assert_within(
            x * (after - before),
            integral,
            TOLERANCE * self.before.value(),
            case,
        );
    }

    fn change_in_i(&self) -> f64 {
        let (before, after) = (self.before.i(MU), self.after.i(MU));
        assert_eq!(before[..2], after[..2]);
        after[2] - before[2]
    }
}

#[test]
fn final_final_dipoles_integrate_to_i() {
    let heavy = [
        ("mass(5)", 20.0),
        ("dipole_massive_splitting", 1.0),
        ("dipole_kappa", 0.2),
    ];
    let cases: [(&str, Parameters); 4] = [
        ("e+ e- > u u~ g", &[("n_colours", 4.0)]),
        ("g g > t t~ g", &[("dipole_kappa", 0.0)]),
        ("w+ > u d~ g", &[("mass(1)", 5.0), ("mass(2)", 20.0)]),
        ("e+ e- > t t~ g", &heavy),
    ];
    for (text, common) in cases {
        let models = Comparison::new(text, common, ("dipole_alpha_ff", ALPHA));
        let error = TOLERANCE * models.before.value();
        assert_within(models.change_in_i(), models.final_final(ALPHA), error, text);
    }
}

#[test]
fn final_initial_dipoles_integrate_to_k() {
    let heavy = [("mass(5)", 20.0), ("dipole_massive_splitting", 1.0)];
    let cases: [(&str, Parameters); 2] = [("u g > t t~ u", &[]), ("e- u > e- u g", &heavy)];
    for (text, common) in cases {
        let models = Comparison::new(text, common, ("dipole_alpha_fi", ALPHA));
        models.check_final_initial(&[0.15, 0.84, 0.86]);
        assert_eq!(models.change_in_i(), 0.0);
    }
}

#[test]
fn initial_final_dipoles_integrate_to_k() {
    for (text, n_colours) in [("u g > t t~ u", 3.0), ("d~ g > z d~", 4.0)] {
        let models = Comparison::new(
            text,
            &[("n_colours", n_colours)],
            ("dipole_alpha_if", ALPHA),
        );
        for (beam, x) in [(0, 0.2), (0, 0.93), (1, 0.3), (1, 0.93), (1, 0.99)] {
            for splitting in models.initial_splittings(beam) {
                let one_spectator = |k: usize| {
                    let masses = [0.0, models.before.process.masses()[k]];
                    let samples = radiation::with_beam(&models.before, k, beam, masses, x, ALPHA);
                    models.integral(splitting, k, &samples)
                };
                let sum = models.partons(false).into_iter().map(one_spectator).sum();
                models.assert_shifted(beam, x, splitting.emitter, sum);
            }
        }
    }
}

#[test]
fn initial_initial_dipoles_integrate_to_k() {
    for text in ["u g > t t~ u", "u d~ > e+ ve"] {
        let models = Comparison::new(text, &[], ("dipole_alpha_ii", ALPHA));
        for (beam, x) in [(0, 0.2), (0, 0.8), (1, 0.3), (1, 0.84), (1, 0.9)] {
            for splitting in models.initial_splittings(beam) {
                let samples = radiation::initial_initial(&models.before, beam, x, ALPHA);
                let integral = models.integral(splitting, 1 - beam, &samples);
                models.assert_shifted(beam, x, splitting.emitter, integral);
            }
        }
    }
}

/// What I holds for a gluon with an incoming spectator, the end point of K must take back.
#[test]
fn the_dipoles_of_massive_pairs_integrate_to_i_and_k() {
    for alpha in [1.0, 0.4] {
        let common = [("mass(5)", 20.0), ("dipole_alpha_fi", alpha)];
        let models = Comparison::new("e- u > e- u g", &common, ("dipole_massive_splitting", 1.0));
        models.check_final_initial(&[0.15, 0.7, 0.97]);

        let s = models.before.s(1, 4);
        let thresholds = [20.0, 173.0].map(|mass| s / (s + 4.0 * mass * mass));
        let mut edges = [ETA, 1.0, 1.0 - alpha, thresholds[0], thresholds[1]].map(|x| x.max(ETA));
        edges.sort_by(f64::total_cmp);
        let [before, after] = [&models.before, &models.after].map(|born| {
            let term = |(x, weight): (f64, f64)| weight * born.kp(MU, 1, ETA, x).1;
            nodes(&edges, 60, 1).into_iter().map(term).sum::<f64>()
        });
        let found = models.change_in_i() + after - before;
        assert_within(
            found,
            models.final_final(0.0),
            TOLERANCE * models.before.value(),
            alpha,
        );
    }
}
