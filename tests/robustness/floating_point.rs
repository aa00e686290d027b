//! The host's floating-point traps, flags and rounding mode.

use crate::c_host::Host;
use crate::common::{assert_all_close, on_each_backend, points, process};
use crate::every_call::{CALLS, EveryCall};
use crate::own_process::alone;
use crate::reported_faults::{FOUR_GLUONS, POINT_A};
use bornite::{Backend, Momentum};
use std::ffi::c_int;

/// FE_INVALID, FE_DIVBYZERO and FE_OVERFLOW.
const EXCEPTIONS: c_int = if cfg!(target_arch = "x86_64") {
    0b1101
} else {
    0b111
};
/// FE_TOWARDZERO.
const TOWARD_ZERO: c_int = if cfg!(target_arch = "x86_64") {
    0xc00
} else {
    0xc0_0000
};

unsafe extern "C" {
    safe fn feclearexcept(exceptions: c_int) -> c_int;
    safe fn fetestexcept(exceptions: c_int) -> c_int;
    safe fn fegetround() -> c_int;
    fn fesetround(mode: c_int) -> c_int;
    fn feenableexcept(exceptions: c_int) -> c_int;
    fn fedisableexcept(exceptions: c_int) -> c_int;
}

/// The traps that are on for vector instructions, which glibc's `fegetexcept` does not read.
#[cfg(target_arch = "x86_64")]
fn vector_traps() -> c_int {
    let mut word: c_int = 0;
    // SAFETY: stores the four bytes of MXCSR in a local.
    unsafe { std::arch::asm!("stmxcsr [{}]", in(reg) &raw mut word) };
    !(word >> 7) & EXCEPTIONS
}

#[test]
fn traps_and_padding_lanes() {
    alone("floating_point::traps_and_padding_lanes", || {
        let mut collinear = POINT_A;
        collinear.copy_within(..2, 2);
        // SAFETY: this process has one test, which does no arithmetic of its own that could trap.
        let trapping = unsafe { feenableexcept(EXCEPTIONS) } >= 0;
        // Most Arm processors have no traps; the test of the flags covers them.
        assert!(trapping || cfg!(target_arch = "aarch64"));
        for backend in Backend::available() {
            let host = Host::new(c"g g > g g", backend);
            for count in [1, 3, 5, 9] {
                let mut out = [-1.0; 24];
                assert_eq!(host.evaluate(&vec![POINT_A; count], &mut out), 0);
                assert_all_close(
                    &out[..count],
                    &vec![FOUR_GLUONS; count],
                    100.0,
                    1e-13,
                    backend,
                );
                assert!(out[count..].iter().all(|&x| x == -1.0));
            }
            for bad in [collinear, [[f64::NAN; 4]; 4], [[1e300; 4]; 4]] {
                assert_eq!(
                    host.evaluate(&[bad], &mut [0.0]),
                    bornite::Status::BadPoint as i32
                );
            }
        }
        #[cfg(target_arch = "x86_64")]
        assert_eq!(vector_traps(), EXCEPTIONS);
        // SAFETY: returns to the state that Rust assumes.
        unsafe { fedisableexcept(EXCEPTIONS) };
    });
}

#[test]
fn the_hosts_rounding_mode_changes_no_bit_and_is_kept() {
    let host = Host::new(c"g g > g g", Backend::available()[0]);
    let (mut usual, mut truncating) = ([0.0], [0.0]);
    host.evaluate(&[POINT_A], &mut usual);
    // SAFETY: the mode is this thread's, and is restored before the test's next arithmetic.
    let kept = unsafe {
        fesetround(TOWARD_ZERO);
        host.evaluate(&[POINT_A], &mut truncating);
        let kept = fegetround();
        fesetround(0);
        kept
    };
    assert_eq!((truncating, kept), (usual, TOWARD_ZERO));
}

fn assert_no_flag(calls: &mut EveryCall, counts: &[usize], what: &str) {
    for (name, &count) in CALLS
        .iter()
        .flat_map(|name| counts.iter().map(move |c| (name, c)))
    {
        feclearexcept(EXCEPTIONS);
        let outcome = calls.call(name, count);
        let raised = fetestexcept(EXCEPTIONS);
        assert_eq!(
            (outcome, raised),
            (Ok(()), 0),
            "{name} of {what}, {count} points"
        );
    }
}

/// Hosts read the flags too: gfortran reports them when the program stops.
#[test]
fn valid_points_raise_no_flag() {
    for precision in [0.0, 1.0, 2.0] {
        for model in on_each_backend(&[("precision", precision), ("width(6)", 0.0)]) {
            for text in [
                "g g > g g g",
                "u u > u u g",
                "g g > t t~ g",
                "u g > e+ ve d g",
                "u u~ > z g",
                "z > b b~ g",
                "g g > t b~ w-",
                "u u~ > w+ e- ve~ g",
            ] {
                let process = process(&model, text);
                let what = format!("{text} on {}, precision {precision}", process.backend());
                assert_no_flag(&mut EveryCall::new(&process, 9), &[1, 3, 5, 9], &what);
            }
        }
    }
}

#[test]
fn legs_along_the_axes_or_at_rest_and_extreme_energies_raise_no_flag() {
    let along = |axis: usize, energy: f64, length: f64| -> [Momentum; 2] {
        [length, -length]
            .map(|x| std::array::from_fn(|mu| [energy, x * f64::from(mu == axis)][mu.min(1)]))
    };
    for model in on_each_backend(&[("mass(6)", 180.0)]) {
        let gluons = process(&model, "g g > g g g g");
        let rescaled = |factor: f64| {
            points(&gluons, 1)
                .iter()
                .map(|p| p.map(|x| x * factor))
                .collect()
        };
        for (text, point) in [
            (
                "g g > g g",
                [along(3, 5.0, 5.0), along(1, 5.0, 5.0)].concat(),
            ),
            (
                "u g > u g",
                [along(2, 5.0, -5.0), along(3, 5.0, -5.0)].concat(),
            ),
            (
                "g g > t t~",
                [along(3, 180.0, 180.0), along(3, 180.0, 0.0)].concat(),
            ),
            (
                "g g > t t~",
                [along(3, 300.0, 300.0), along(3, 300.0, -240.0)].concat(),
            ),
            ("g g > g g g g", rescaled(1e-14)),
            ("g g > g g g g", rescaled(1e12)),
        ] {
            let mut calls = EveryCall::at(&process(&model, text), point.repeat(3));
            assert_no_flag(&mut calls, &[1, 3], &format!("{text} at {point:?}"));
        }
    }
}

#[test]
fn a_bad_point_leaves_nothing_that_raises_a_flag_later() {
    for model in on_each_backend(&[]) {
        let process = process(&model, "g g > g g");
        let mut forward = POINT_A;
        forward.copy_within(..2, 2);
        for bad in [forward, [[f64::INFINITY; 4]; 4]] {
            let mut calls = EveryCall::new(&process, 3);
            process
                .evaluate(&bad.repeat(16), None, &mut [0.0; 16])
                .unwrap_err();
            assert_no_flag(&mut calls, &[3, 1], "g g > g g");
        }
    }
}
