#![allow(unsafe_code, reason = "an allocator and the C boundary need it")]

use crate::host::{Host, MASSLESS, OLP_EvalSubProcess2, OLP_SetParameter};
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local! {
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: every request goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller's promise.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller's promise.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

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
        let before = ALLOCATIONS.get();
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
        ALLOCATIONS.get() - before
    };
    assert!(count(0.1) > 0);
    assert_eq!(count(0.2), 0);
}
