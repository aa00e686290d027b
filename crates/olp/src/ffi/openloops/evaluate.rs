//! OpenLoops' own evaluations. Each takes any label, whatever type it was ordered with.

use crate::colour_basis;
use crate::error::{Error, Result};
use crate::evaluate::{HostLegs, Point};
use crate::ffi::evaluate::{BAD_ACCURACY, Results, with_legs};
use crate::ffi::{input, output};
use crate::loops::{self, Call};
use crate::parameters::Scale;
use crate::session::{self, Meaning};
use std::ffi::c_int;

/// The fewest legs of a process, for the length of results that no label tells.
const FEWEST_LEGS: usize = 3;

/// Runs `work` on a point with results of `length(legs)` doubles.
///
/// # Safety
/// As for [`with_legs`].
unsafe fn with_point<T>(
    id: c_int,
    momenta: *const f64,
    (pointer, length): (*mut f64, fn(usize) -> usize),
    work: impl FnOnce(&Point, &mut [f64]) -> Result<T>,
) -> Option<T> {
    let results = Results {
        pointer,
        length: |meaning: &Meaning| length(meaning.channel.pdg.len()),
        least: length(FEWEST_LEGS),
    };
    // SAFETY: the caller passes the host's pointers, which are as the header says.
    unsafe {
        with_legs(Ok(id), momenta, results, |meaning, legs, out| {
            work(&Point::new(meaning, legs.momenta, meaning.alpha_s())?, out)
        })
    }
}

/// Runs `work` on a point with `per_flow` doubles of results for each colour flow.
///
/// # Safety
/// As for [`with_legs`].
unsafe fn with_flows<T>(
    id: c_int,
    momenta: *const f64,
    (pointer, per_flow): (*mut f64, fn(&[i32]) -> usize),
    work: impl FnOnce(&Point, &mut [f64]) -> Result<T>,
) -> Option<T> {
    let length = |meaning: &Meaning| {
        let flows = meaning
            .compiled()
            .map_or(0, |c| c.0.process.n_colour_flows());
        flows * per_flow(&meaning.channel.pdg)
    };
    let least = 0;
    // SAFETY: the caller passes the host's pointers, which are as the header says.
    unsafe {
        with_legs(
            Ok(id),
            momenta,
            Results {
                pointer,
                length,
                least,
            },
            |meaning, legs, out| work(&Point::new(meaning, legs.momenta, meaning.alpha_s())?, out),
        )
    }
}

/// Fills the results of a function that bornite lacks with NaN.
///
/// # Safety
/// As for [`with_legs`].
unsafe fn refuse(id: c_int, momenta: *const f64, results: (*mut f64, fn(usize) -> usize)) {
    let lacks = Error::Lacks("squared loops and no associated electroweak terms");
    // SAFETY: the caller passes the host's pointers, which are as the header says.
    unsafe { with_point::<()>(id, momenta, results, |_, _| Err(lacks)) };
}

/// Writes the tree beside a colour correlator, and the entry that OpenLoops keeps at zero.
///
/// # Safety
/// Both are NULL or can be written.
unsafe fn output_tree(found: Option<f64>, tree: *mut f64, unused: *mut f64) {
    // SAFETY: the caller passes the host's pointers, which are as the header says.
    unsafe {
        output(tree, found.unwrap_or(f64::NAN));
        output(unused, 0.0);
    }
}

fn pairs(legs: usize) -> usize {
    legs * (legs - 1) / 2
}

export!(
    fn ol_evaluate_tree(id: c_int, momenta: *const f64, tree: *mut f64) {
        let work = |point: &Point, out: &mut [f64]| point.tree().map(|tree| out[0] = tree);
        // SAFETY: the host's pointers are as the header says.
        unsafe { with_point(id, momenta, (tree, |_| 1), work) };
    }

    fn ol_evaluate_cc(id: c_int, momenta: *const f64, tree: *mut f64, cc: *mut f64, ew: *mut f64) {
        let work = |point: &Point, out: &mut [f64]| point.colour_pairs(out);
        // SAFETY: the host's pointers are as the header says.
        unsafe { output_tree(with_point(id, momenta, (cc, pairs), work), tree, ew) }
    }

    fn ol_evaluate_ccmatrix(
        id: c_int,
        momenta: *const f64,
        tree: *mut f64,
        cc: *mut f64,
        ew: *mut f64,
    ) {
        let work = |point: &Point, out: &mut [f64]| point.colour_matrix(out);
        // SAFETY: the host's pointers are as the header says.
        unsafe { output_tree(with_point(id, momenta, (cc, |n| n * n), work), tree, ew) }
    }

    fn ol_evaluate_ccewmatrix(id: c_int, momenta: *const f64, tree: *mut f64, cc: *mut f64) {
        let work = |point: &Point, out: &mut [f64]| point.charge_matrix(out);
        // SAFETY: the host's pointers are as the header says.
        unsafe {
            output(
                tree,
                with_point(id, momenta, (cc, |n| n * n), work).unwrap_or(f64::NAN),
            )
        }
    }

    fn ol_evaluate_sc(
        id: c_int,
        momenta: *const f64,
        emitter: c_int,
        k: *const [f64; 4],
        res: *mut f64,
    ) {
        // SAFETY: the host's pointers are as the header says.
        unsafe {
            let k = input("the spin vector", k);
            with_point(id, momenta, (res, |n| n), |point, out| {
                point.spin_by_vector(emitter, &k?, out)
            });
        }
    }

    #[also(ol_evaluate_stensor)]
    fn ol_evaluate_scpowheg(
        id: c_int,
        momenta: *const f64,
        emitter: c_int,
        born: *mut f64,
        res: *mut f64,
    ) {
        let work = |point: &Point, out: &mut [f64]| {
            let (tree, tensor) = point.spin_tensor(emitter)?;
            out.copy_from_slice(&tensor);
            Ok(tree)
        };
        // SAFETY: the host's pointers are as the header says.
        unsafe {
            output(
                born,
                with_point(id, momenta, (res, |_| 16), work).unwrap_or(f64::NAN),
            )
        }
    }

    fn ol_evaluate_tree_colvect(
        id: c_int,
        momenta: *const f64,
        amplitudes: *mut f64,
        count: *mut c_int,
    ) {
        let per_flow = |pdg: &[i32]| 2 * colour_basis::helicities(pdg).len();
        let work = |point: &Point, out: &mut [f64]| {
            out.fill(0.0);
            let (mut free, mut count) = (out.iter_mut(), 0);
            point.for_each_helicity(|amplitudes| {
                if amplitudes.iter().any(|a| a.norm_sqr() > 0.0) {
                    let parts = amplitudes.iter().flat_map(|a| [a.re, a.im]);
                    parts.zip(&mut free).for_each(|(part, slot)| *slot = part);
                    count += 1;
                }
            })?;
            Ok(count)
        };
        // SAFETY: the host's pointers are as the header says.
        unsafe {
            output(
                count,
                with_flows(id, momenta, (amplitudes, per_flow), work).unwrap_or(0),
            )
        }
    }

    fn ol_evaluate_tree_colvect2(id: c_int, momenta: *const f64, squares: *mut f64) {
        let work = |point: &Point, out: &mut [f64]| point.flow_squares(out);
        // SAFETY: the host's pointers are as the header says.
        unsafe { with_flows(id, momenta, (squares, |_| 1), work) };
    }

    fn ol_evaluate_loop(
        id: c_int,
        momenta: *const f64,
        tree: *mut f64,
        terms: *mut f64,
        acc: *mut f64,
    ) {
        let results = Results {
            pointer: terms,
            length: |_: &Meaning| 3,
            least: 3,
        };
        let work = |meaning: &Meaning, legs: HostLegs, out: &mut [f64]| {
            let call = Call {
                mu: session::scale(Scale::Renormalisation),
                regulator: session::scale(Scale::Regulator),
                alpha_s: meaning.alpha_s(),
                is_blha1: false,
            };
            let ([double, single, finite, born], accuracy) = loops::evaluate(meaning, legs, call)?;
            out.copy_from_slice(&[finite, single, double]);
            Ok((born, accuracy))
        };
        // SAFETY: the host's pointers are as the header says.
        unsafe {
            let found = with_legs(Ok(id), momenta, results, work);
            let (born, accuracy) = found.unwrap_or((f64::NAN, BAD_ACCURACY));
            output(tree, born);
            output(acc, accuracy);
        }
    }

    fn ol_evaluate_loop2(id: c_int, momenta: *const f64, square: *mut f64, acc: *mut f64) {
        // SAFETY: the host's pointers are as the header says.
        unsafe {
            refuse(id, momenta, (square, |_| 1));
            output(acc, BAD_ACCURACY);
        }
    }

    fn ol_evaluate_associated(id: c_int, momenta: *const f64, _level: c_int, res: *mut f64) {
        // SAFETY: the host's pointers are as the header says.
        unsafe { refuse(id, momenta, (res, |_| 1)) }
    }

    fn ol_evaluate_sc2(
        id: c_int,
        momenta: *const f64,
        _emitter: c_int,
        _k: *const f64,
        res: *mut f64,
    ) {
        // SAFETY: the host's pointers are as the header says.
        unsafe { refuse(id, momenta, (res, |n| n)) }
    }

    fn ol_evaluate_cc2(
        id: c_int,
        momenta: *const f64,
        square: *mut f64,
        cc: *mut f64,
        ew: *mut f64,
    ) {
        // SAFETY: the host's pointers are as the header says.
        unsafe {
            refuse(id, momenta, (cc, pairs));
            output_tree(None, square, ew);
        }
    }

    fn ol_evaluate_ccmatrix2(
        id: c_int,
        momenta: *const f64,
        square: *mut f64,
        cc: *mut f64,
        ew: *mut f64,
    ) {
        // SAFETY: the host's pointers are as the header says.
        unsafe {
            refuse(id, momenta, (cc, |n| n * n));
            output_tree(None, square, ew);
        }
    }
);
