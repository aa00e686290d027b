//! Handles that differ only in the values of their parameters share what is compiled.

use crate::allocator::{live_bytes, peak_bytes_in};
use crate::common::{born, borns, model, point, points, process};
use crate::own_process::alone;
use bornite::{Channels, Counterterms, Dipoles, Model};

fn with_values(step: f64) -> Model {
    model(&[
        ("mass(6)", 170.0 + step),
        ("mass(23)", 91.0 + step),
        ("width(23)", 2.0 + step),
        ("width(6)", 1.0 + step),
        ("alpha", 0.01 + 0.001 * step),
    ])
}

#[test]
fn four_thousand_top_masses_take_a_few_megabytes() {
    alone(
        "sharing::four_thousand_top_masses_take_a_few_megabytes",
        || {
            let before = live_bytes();
            let handle = |step: u32| {
                let process = process(&with_values(f64::from(step) / 1000.0), "g g > t t~ g");
                born(&process, &point(&process, 1));
                process
            };
            let handles: Vec<_> = (0..4000).map(handle).collect();
            let used = live_bytes() - before;
            assert!(used < 10_000_000, "{} handles take {used}", handles.len());
        },
    );
}

/// Compiling any of these, or recording one routine, takes far more memory than is allowed here.
#[test]
fn new_values_compile_nothing() {
    alone("sharing::new_values_compile_nothing", || {
        let handles = |step: f64| {
            let model = with_values(step);
            let real = process(&model, "u u~ > t t~ z g");
            let (dipoles, p) = (Dipoles::new(&real).unwrap(), point(&real, 1));
            dipoles
                .subtracted(&p, None, None, &mut [0.0], None)
                .unwrap();
            let set = Channels::new(&model, "p p > e+ e- j j").unwrap();
            let (terms, p) = (
                Counterterms::new(&set).unwrap(),
                set.random_point(500.0, 1).unwrap(),
            );
            let mut tables = vec![0.0; 169 * (1 + terms.len())];
            let (real, tables) = tables.split_at_mut(169);
            terms
                .evaluate(&p, None, None, Some(real), Some(tables), None)
                .unwrap();
            (dipoles, terms)
        };
        let _first = handles(0.0);
        let bytes = peak_bytes_in(|| drop(handles(1.0)));
        assert!(bytes < 100_000, "{bytes}");
    });
}

#[test]
fn a_value_has_the_same_bits_whoever_compiled_its_program() {
    alone(
        "sharing::a_value_has_the_same_bits_whoever_compiled_its_program",
        || {
            for text in ["u u~ > e+ e- g", "g g > w+ w- b b~", "e+ e- > t t~ z"] {
                let values = |step: f64| {
                    let process = process(&with_values(step), text);
                    let single = born(&process, &point(&process, 1));
                    ((single, borns(&process, &points(&process, 9))), process)
                };
                let on_its_own = values(1.0).0;
                let (others, _alive) = values(2.0);
                assert_eq!(values(1.0).0, on_its_own, "{text}");
                assert_ne!(others, on_its_own, "{text}");
            }
        },
    );
}
