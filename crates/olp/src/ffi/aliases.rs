//! The names that Herwig calls when it was built for VBFNLO 3.

use super::evaluate::{OLP_EvalSubProcess2, OLP_Polvec};
use super::setup::{OLP_GetParameter, OLP_Order, OLP_SetParameter, OLP_Start};
use std::ffi::{c_char, c_int};

macro_rules! aliases {
    ($($alias:ident = $function:ident($($argument:ident: $type:ty),*);)*) => {$(
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $alias($($argument: $type),*) {
            // SAFETY: both names promise the same.
            unsafe { $function($($argument),*) }
        }
    )*};
}

aliases! {
    OLP_Order_VBFNLO = OLP_Order(order: *const c_char, contract: *const c_char, status: *mut c_int);
    OLP_Start_VBFNLO = OLP_Start(file: *const c_char, status: *mut c_int);
    OLP_SetParameter_VBFNLO =
        OLP_SetParameter(name: *const c_char, re: *const f64, im: *const f64, status: *mut c_int);
    OLP_GetParameter_VBFNLO =
        OLP_GetParameter(name: *const c_char, re: *mut f64, im: *mut f64, status: *mut c_int);
    OLP_EvalSubProcess2_VBFNLO = OLP_EvalSubProcess2(
        label: *const c_int, p: *const f64, mu: *const f64, rval: *mut f64, acc: *mut f64
    );
    OLP_Polvec_VBFNLO = OLP_Polvec(p: *const [f64; 4], q: *const [f64; 4], eps: *mut [f64; 8]);
}
