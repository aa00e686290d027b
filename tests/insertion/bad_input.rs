//! Refused calls leave their outputs alone; bad points get NaN and spoil no other.

use crate::tools::{Born, assert_within, model};
use bornite::{Momentum, Process, Result, Status};

const UNTOUCHED: f64 = -7.0;

/// The arguments and the outputs of both calls.
#[derive(Clone)]
struct Batch {
    process: Process,
    momenta: Vec<Momentum>,
    alpha_s: Vec<f64>,
    mu: Vec<f64>,
    beam: usize,
    eta: Vec<f64>,
    x: Vec<f64>,
    i: Vec<f64>,
    shifted: Vec<f64>,
    unshifted: Vec<f64>,
}

impl Batch {
    /// Points that differ in every argument.
    fn new(text: &str, parameters: &[(&str, f64)], points: usize) -> Self {
        let process = Process::new(&model(parameters), text).unwrap();
        let energy = if process.n_incoming() == 1 {
            process.masses()[0]
        } else {
            1000.0
        };
        let point = |seed| process.random_point(energy, seed as u64).unwrap();
        let ramp = |from: f64, step: f64| (0..points).map(|i| from + step * i as f64).collect();
        Self {
            momenta: (0..points).flat_map(point).collect(),
            alpha_s: ramp(0.1, 1e-4),
            mu: ramp(50.0, 1.0),
            beam: 0,
            eta: ramp(0.05, 1e-3),
            x: ramp(0.3, 4e-3),
            i: vec![UNTOUCHED; 3 * points],
            shifted: vec![UNTOUCHED; 13 * points],
            unshifted: vec![UNTOUCHED; points],
            process,
        }
    }

    fn call_i(&mut self) -> Result<()> {
        let alpha_s = Some(&self.alpha_s[..]);
        self.process
            .insertion_i(&self.momenta, alpha_s, &self.mu, &mut self.i)
    }

    fn call_kp(&mut self) -> Result<()> {
        let (alpha_s, beam) = (Some(&self.alpha_s[..]), self.beam);
        let (shifted, unshifted) = (&mut self.shifted, &mut self.unshifted);
        let (mu, eta, x) = (&self.mu, &self.eta, &self.x);
        self.process
            .insertion_kp(&self.momenta, alpha_s, mu, beam, eta, x, shifted, unshifted)
    }

    fn is_untouched(&self) -> bool {
        let outputs = [&self.i, &self.shifted, &self.unshifted];
        outputs
            .into_iter()
            .flatten()
            .all(|&value| value == UNTOUCHED)
    }
}

#[track_caller]
fn assert_fails(result: Result<()>, status: Status, words: &[&str]) {
    let error = result.unwrap_err();
    assert_eq!(error.status(), status, "{error}");
    for word in words {
        assert!(error.to_string().contains(word), "no {word:?} in: {error}");
    }
}

/// `found` is NaN for the point `bad`, and as `clean` elsewhere.
#[track_caller]
fn assert_only_spoiled(found: &[f64], clean: &[f64], each: usize, bad: usize) {
    for (index, (&found, &clean)) in found.iter().zip(clean).enumerate() {
        if index / each == bad {
            assert!(found.is_nan(), "entry {index} is {found}");
        } else {
            assert_within(found, clean, 1e-10 * clean.abs(), index);
        }
    }
}

type Spoil = fn(&mut Batch, f64);

#[test]
fn a_long_batch_equals_its_single_points() {
    let mut batch = Batch::new("g g > t t~ g", &[("dipole_alpha", 0.2)], 131);
    batch.call_i().unwrap();
    batch.call_kp().unwrap();
    for (index, point) in batch.momenta.chunks(5).enumerate() {
        let parameters = [("dipole_alpha", 0.2), ("alpha_s", batch.alpha_s[index])];
        let process = Process::new(&model(&parameters), "g g > t t~ g").unwrap();
        let born = Born {
            process,
            point: point.to_vec(),
        };
        let (shifted, unshifted) = born.kp(batch.mu[index], 0, batch.eta[index], batch.x[index]);
        let single = [&born.i(batch.mu[index])[..], &shifted, &[unshifted]].concat();
        let (i, shifted) = (
            &batch.i[3 * index..][..3],
            &batch.shifted[13 * index..][..13],
        );
        let batched = [i, shifted, &[batch.unshifted[index]]].concat();
        for (found, expected) in batched.into_iter().zip(single) {
            assert_within(found, expected, 1e-10 * born.value(), index);
        }
    }
}

#[test]
fn a_bad_argument_spoils_only_its_point() {
    const BAD: usize = 66;
    let fresh = Batch::new("u u~ > d d~", &[], 70);
    let mut clean = fresh.clone();
    clean.call_i().unwrap();
    clean.call_kp().unwrap();
    let (nan, infinity) = (f64::NAN, f64::INFINITY);
    let cases: [(Spoil, &[f64], &str, bool); 7] = [
        (
            |b, v| b.mu[BAD] = v,
            &[0.0, -91.0, nan, infinity],
            "= {} is not positive",
            true,
        ),
        (|b, v| b.alpha_s[BAD] = v, &[-0.1, nan], "alpha_s", true),
        (
            |b, v| b.momenta[4 * BAD + 2][1] = v,
            &[nan, infinity],
            "leg 2",
            true,
        ),
        (
            |b, v| b.momenta[4 * BAD + 3][0] += v,
            &[1.0],
            "momentum_tolerance",
            true,
        ),
        (
            |b, v| b.eta[BAD] = v,
            &[0.0, 1.0, -0.1, 2.0, nan],
            "eta = {} is not",
            false,
        ),
        (
            |b, v| b.x[BAD] = v,
            &[0.0, 1.0, -0.1, 2.0, nan],
            "x = {} is not",
            false,
        ),
        (
            |b, v| b.x[BAD] = v,
            &[0.01],
            "x = {} is below eta = 0.116",
            false,
        ),
    ];
    for (spoil, values, words, reaches_i) in cases {
        for &value in values {
            let mut batch = fresh.clone();
            spoil(&mut batch, value);
            let words = &words.replace("{}", &format!("{value:?}"));
            assert_fails(batch.call_kp(), Status::BadPoint, &["point 66", words]);
            assert_only_spoiled(&batch.shifted, &clean.shifted, 13, BAD);
            assert_only_spoiled(&batch.unshifted, &clean.unshifted, 1, BAD);
            if reaches_i {
                assert_fails(batch.call_i(), Status::BadPoint, &["point 66", words]);
                assert_only_spoiled(&batch.i, &clean.i, 3, BAD);
            }
        }
    }
}

#[test]
fn collinear_partons_are_singular_even_where_the_born_is_not() {
    for text in ["u u~ > d d~", "g g > g g"] {
        let mut batch = Batch::new(text, &[], 1);
        batch.momenta.copy_within(..2, 2);
        assert_fails(batch.call_i(), Status::BadPoint, &["singular"]);
        assert_fails(batch.call_kp(), Status::BadPoint, &["singular"]);
        assert!(
            batch
                .i
                .iter()
                .chain(&batch.shifted)
                .all(|value| value.is_nan())
        );
    }
}

#[test]
fn the_edges_of_the_valid_range_are_computed() {
    let below_one = 1.0 - f64::EPSILON / 2.0;
    for alpha in [1.0, 1e-9] {
        let parameters = [("dipole_alpha", alpha), ("dipole_massive_splitting", 1.0)];
        let mut born = Born::new("g g > t t~ g", &parameters);
        for (eta, x) in [
            (0.3, 0.3),
            (1e-12, 1e-12),
            (0.1, below_one),
            (below_one, below_one),
        ] {
            let (shifted, unshifted) = born.kp(91.0, 1, eta, x);
            assert!(shifted[6].is_finite() && unshifted.is_finite(), "{eta} {x}");
        }
        born = Born::new("g g > t t~", &parameters);
        let at_rest = [173.0, 0.0, 0.0, 0.0];
        born.point = vec![
            [173.0, 0.0, 0.0, 173.0],
            [173.0, 0.0, 0.0, -173.0],
            at_rest,
            at_rest,
        ];
        assert!(
            born.i(1e-200)
                .iter()
                .chain(&born.i(1e200))
                .all(|i| i.is_finite())
        );
    }
}

#[test]
fn a_beam_without_a_parton_is_refused() {
    for (text, beam, words) in [
        ("e- u > e- u", 0, "holds e-"),
        ("e+ e- > u u~", 1, "holds e-"),
        ("g g > g g", 2, "beam = 2"),
        ("g g > g g", usize::MAX, "out of range"),
        ("z > u u~", 0, "decay"),
    ] {
        let mut batch = Batch::new(text, &[], 2);
        batch.beam = beam;
        assert_fails(batch.call_kp(), Status::InvalidArgument, &[words]);
        assert!(batch.is_untouched());
    }
}

#[test]
fn models_that_the_formalism_does_not_cover_are_refused() {
    let light_and_heavy = [
        ("mass(5)", 4.7),
        ("n_f", 5.0),
        ("dipole_massive_splitting", 1.0),
    ];
    for (text, parameters, status, words) in [
        (
            "g b > g b",
            &light_and_heavy[..1],
            Status::Unsupported,
            "incoming b",
        ),
        (
            "g g > g g",
            &light_and_heavy[..],
            Status::InvalidValue,
            "light and heavy",
        ),
    ] {
        let mut batch = Batch::new(text, parameters, 2);
        assert_fails(batch.call_i(), status, &[words]);
        assert_fails(batch.call_kp(), status, &[words]);
        assert!(batch.is_untouched());
    }
    let mut decay = Batch::new("t > b w+", &[], 1);
    assert_fails(decay.call_i(), Status::Unsupported, &["incoming t"]);
}

#[test]
fn arrays_of_the_wrong_length_are_refused() {
    type Array = fn(&mut Batch) -> &mut Vec<f64>;
    let arrays: [(Array, &str); 6] = [
        (|b| &mut b.alpha_s, "alpha_s has"),
        (|b| &mut b.mu, "mu_f has"),
        (|b| &mut b.eta, "eta has"),
        (|b| &mut b.x, "x has"),
        (|b| &mut b.shifted, "shifted has"),
        (|b| &mut b.unshifted, "unshifted has"),
    ];
    let fresh = Batch::new("u u~ > e+ e-", &[], 3);
    for (array, words) in arrays {
        let mut batch = fresh.clone();
        array(&mut batch).pop();
        assert_fails(batch.call_kp(), Status::InvalidArgument, &[words]);
        assert!(batch.is_untouched());
    }
    for (array, words) in [(arrays[1].0, "mu_r has"), (|b| &mut b.i, "out has")] {
        let mut batch = fresh.clone();
        array(&mut batch).pop();
        assert_fails(batch.call_i(), Status::InvalidArgument, &[words]);
        assert!(batch.is_untouched());
    }
    let mut empty = Batch::new("u u~ > e+ e-", &[], 0);
    assert_eq!((empty.call_i(), empty.call_kp()), (Ok(()), Ok(())));
}
