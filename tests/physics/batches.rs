//! A batch against single calls, at every length around the vector widths, on each back end.

use crate::common::momenta::transverse;
use crate::common::{
    Random, all_helicities, assert_all_close, assert_close, born, by_helicity, correlators, gluons,
    on_each_backend, point, points, process, spin_colour,
};
use bornite::{Backend, Model, Momentum, Process};

const LONGEST: usize = 19;
const CANARY: f64 = -7.25;

const PROCESSES: [&str; 7] = [
    "g g > g g",
    "g g > g g g",
    "u u > u u g",
    "g g > t t~ g",
    "u g > e+ e- u g",
    "u d~ > w+ g g",
    "t > b w+ g",
];

/// Checks that `call` on the first points gives `singles`, whose α_s is the model's, rescaled to
/// each point's own α_s, and that it writes nothing further.
fn check_lengths(
    process: &Process,
    name: &str,
    singles: &[Vec<f64>],
    call: impl Fn(&[Momentum], &[f64], &mut [f64]) -> bornite::Result<()>,
) {
    let (n, width, momenta) = (process.n_legs(), singles[0].len(), points(process, LONGEST));
    let scales: Vec<f64> = momenta.chunks(n).map(|p| born(process, p)).collect();
    let alpha_s: Vec<f64> = (0..LONGEST).map(|i| 0.08 + 0.01 * i as f64).collect();
    for length in 0..=LONGEST {
        let what = format!(
            "{name} of {process} on {}, {length} points",
            process.backend()
        );
        let mut out = vec![CANARY; (length + 8) * width];
        let (used, beyond) = out.split_at_mut(length * width);
        call(&momenta[..length * n], &alpha_s[..length], used).expect(&what);
        assert!(beyond.iter().all(|&x| x == CANARY), "{what}");
        for (i, found) in used.chunks(width).enumerate() {
            let factor = (alpha_s[i] / 0.118).powi(process.alpha_s_power() as i32);
            let expected: Vec<f64> = singles[i].iter().map(|x| x * factor).collect();
            assert_all_close(found, &expected, factor * scales[i], 1e-11, &what);
        }
    }
}

fn for_each_process(check: impl Fn(&Process, &[Vec<Momentum>])) {
    for model in on_each_backend(&[]) {
        for text in PROCESSES {
            let process = process(&model, text);
            let each: Vec<_> = (0..LONGEST as u64).map(|s| point(&process, s)).collect();
            check(&process, &each);
        }
    }
}

#[test]
fn borns() {
    for_each_process(|process, each| {
        let singles: Vec<_> = each.iter().map(|p| vec![born(process, p)]).collect();
        check_lengths(process, "evaluate", &singles, |p, a, out| {
            process.evaluate(p, Some(a), out)
        });
        check_lengths(process, "with accuracy", &singles, |p, a, out| {
            process.evaluate_with_accuracy(p, Some(a), out, &mut vec![0.0; a.len()])
        });
        check_lengths(process, "born", &singles, |p, a, out| {
            process.correlators(p, Some(a), Some(out), None, None)
        });
    });
}

#[test]
fn colour_and_spin_correlators_each_asked_for_alone() {
    for_each_process(|process, each| {
        let all = each.iter().map(|p| correlators(process, p));
        let (colour, spin): (Vec<_>, Vec<_>) = all.map(|c| (c.colour, c.spin)).unzip();
        check_lengths(process, "colour", &colour, |p, a, out| {
            process.correlators(p, Some(a), None, Some(out), None)
        });
        check_lengths(process, "spin", &spin, |p, a, out| {
            process.correlators(p, Some(a), None, None, Some(out))
        });
    });
}

#[test]
fn spin_colour_correlators_with_a_vector_for_each_point() {
    for_each_process(|process, each| {
        let leg = *gluons(process).last().unwrap();
        let v: Vec<Momentum> = each.iter().map(|p| transverse(p[leg], p[leg][0])).collect();
        let single = |(p, &v): (&Vec<Momentum>, _)| spin_colour(process, p, leg, &[v]);
        let singles: Vec<_> = each.iter().zip(&v).map(single).collect();
        check_lengths(process, "spin-colour", &singles, |p, a, out| {
            process.spin_colour_correlators(p, Some(a), leg, &v[..a.len()], out)
        });
    });
}

#[test]
fn helicities_that_differ_from_point_to_point() {
    for_each_process(|process, each| {
        let (all, mut random) = (all_helicities(process), Random::new(1));
        let chosen: Vec<_> = each
            .iter()
            .map(|_| all[random.below(all.len())].clone())
            .collect();
        let single = |(p, h): (&Vec<Momentum>, &Vec<i32>)| by_helicity(process, p, h);
        let singles: Vec<_> = each.iter().zip(&chosen).map(single).collect();
        check_lengths(process, "helicity", &singles, |p, a, out| {
            process.evaluate_helicity(p, Some(a), &chosen[..a.len()].concat(), out)
        });
    });
}

#[test]
fn every_back_end_is_the_one_asked_for_and_agrees_with_the_default() {
    assert!(Backend::available().contains(&Backend::Scalar));
    for (model, backend) in on_each_backend(&[]).iter().zip(Backend::available()) {
        for text in PROCESSES {
            let (forced, default) = (process(model, text), process(&Model::new(), text));
            let p = point(&default, 1);
            assert_eq!(forced.backend(), backend);
            assert_close(born(&forced, &p), born(&default, &p), 1e-12, text);
        }
    }
}

/// With six permuted gluons the vector back ends work in blocks, and one lane takes every product.
#[test]
fn correlators_of_the_large_bases_agree_between_back_ends() {
    for (text, n_colours) in [("g g > g g g g g g", 3.0), ("g u > g g u g g g", 4.0)] {
        let models = on_each_backend(&[]);
        let results = models.into_iter().map(|mut model| {
            model.set("n_colours", n_colours).unwrap();
            let process = process(&model, text);
            let p = point(&process, 3);
            (born(&process, &p), correlators(&process, &p).colour)
        });
        let results: Vec<_> = results.collect();
        let (scale, plain) = results.last().unwrap();
        for (_, colour) in &results {
            assert_all_close(colour, plain, *scale, 1e-12, text);
        }
    }
}
