//! Eight and nine legs, as far as that is quick. `examples/many_legs.rs` has the rest.

use crate::common::factorisation::each_kind_of_limit;
use crate::common::parke_taylor::{self, MANY_COLOURS, with_negative};
use crate::common::{SUMMED, assert_close, by_helicity, changed, model, point, process};

#[test]
fn parke_taylor() {
    for (text, n) in [
        ("g g > g g g g g g", 2.0),
        ("u u~ > g g g g g g", 2.0),
        ("g g > g g g g g g g", MANY_COLOURS),
    ] {
        let process = process(&changed(model(SUMMED), &[("n_colours", n)]), text);
        let (p, helicities) = (point(&process, 1), with_negative(&process, 0, 4));
        let expected = parke_taylor::squared(&process, &p, &helicities);
        assert_close(
            by_helicity(&process, &p, &helicities)[0],
            expected,
            1e-9,
            text,
        );
    }
}

#[test]
fn soft_and_collinear_limits_against_the_correlators_of_one_leg_fewer() {
    for text in [
        "g g > g g g g g g",
        "u d > u d s s~ g g",
        "u d > u d s s~ c c~ g",
        "u u~ > e+ e- d d~ g g g",
    ] {
        for (limit, off) in each_kind_of_limit(&process(&model(SUMMED), text), 1) {
            assert!(off.abs() < 1e-5, "{text}, {limit}: {off:e}");
        }
    }
}
