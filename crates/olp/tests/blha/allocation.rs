#![allow(unsafe_code, reason = "the test calls through the C boundary")]

use crate::allocator::allocations_in;
use crate::host::{Host, MASSLESS, OLP_EvalSubProcess2, OLP_SetParameter};

#[test]
fn a_warm_point_with_its_own_alpha_s_allocates_nothing() {
    let host = Host::new();
    let types = ["Tree", "ccTree", "scTree"];
    host.restart(
        &types
            .map(|t| format!("AmplitudeType {t}\n21 21 -> 21 21\n"))
            .concat(),
    );
    let count = |alpha_s: f64| {
        allocations_in(|| {
            let (mut rval, mut acc, mut status) = ([0.0; 32], 1.0, 0);
            for label in 1..=3 {
                // SAFETY: the string ends in a NUL, and both arrays suit four legs.
                unsafe {
                    OLP_SetParameter(c"alphaS".as_ptr(), &alpha_s, &0.0, &mut status);
                    let p = MASSLESS.as_ptr().cast();
                    OLP_EvalSubProcess2(&label, p, &1.0, rval.as_mut_ptr(), &mut acc);
                }
                assert!(status == 1 && acc < 1e-8);
            }
        })
    };
    assert!(count(0.1) > 0);
    assert_eq!(count(0.2), 0);
}
