//! Exactly collinear legs are a bad point if, and only if, the matrix element has a pole there.

use crate::common::momenta::{on_shell, scaled, shifted, transverse};
use crate::common::{FAMILIES, assert_all_close, born, point, process};
use bornite::{Model, Momentum, Process, Status};

/// Turns the outgoing leg `j` to the given angle from leg `i`, and balances the point.
fn closed(process: &Process, i: usize, j: usize, angle: f64) -> Vec<Momentum> {
    let mut p = point(process, 3);
    // Balancing turns the outgoing legs against the beams, by less each time.
    for _ in 0..if i < process.n_incoming() { 60 } else { 1 } {
        let direction = shifted(scaled(1.0 / p[i][0], p[i]), angle, transverse(p[i], 1.0));
        p[j] = on_shell(scaled(p[j][0].min(100.0), direction), 0.0);
        process.put_on_shell(&mut p).unwrap();
    }
    p
}

#[test]
fn collinear_legs_are_flagged_only_on_a_pole() {
    let (mut regular, mut singular) = (0, 0);
    for text in FAMILIES {
        let process = process(&Model::new(), text);
        let n = process.n_legs();
        let massless = |&leg: &usize| process.masses()[leg] == 0.0 && n > process.n_incoming() + 2;
        for j in (process.n_incoming()..n).filter(massless) {
            for i in (0..j).filter(massless) {
                let [near, nearer] =
                    [1e-6, 1e-8].map(|a| born(&process, &closed(&process, i, j, a)));
                let (what, mut out) = (format!("{text}, legs {i} and {j}"), [0.0]);
                let outcome = process.evaluate(&closed(&process, i, j, 0.0), None, &mut out);
                if nearer > 100.0 * near {
                    singular += 1;
                    assert_eq!(outcome.expect_err(&what).status(), Status::BadPoint);
                } else {
                    regular += 1;
                    outcome.expect(&what);
                    // A charged current vanishes between collinear leptons.
                    let scale = nearer.max(born(&process, &point(&process, 3)));
                    assert_all_close(&out, &[nearer], scale, 1e-4, what);
                }
            }
        }
    }
    assert!(
        regular > 30 && singular > 30,
        "{regular} regular, {singular} singular"
    );
}
