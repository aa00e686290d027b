//! A host that calls through the C ABI.

use bornite::{Backend, Momentum};
use std::ffi::{CStr, CString, c_char, c_void};
use std::ptr::{null, null_mut};

type Handle = *mut c_void;

unsafe extern "C" {
    safe fn bornite_last_error() -> *const c_char;
    fn bornite_model_init(out: *mut Handle) -> i32;
    fn bornite_model_set(model: Handle, name: *const c_char, value: f64) -> i32;
    fn bornite_model_set_backend(model: Handle, name: *const c_char) -> i32;
    fn bornite_model_read_slha(model: Handle, path: *const c_char) -> i32;
    fn bornite_model_free(model: Handle);
    fn bornite_process_init(model: Handle, text: *const c_char, out: *mut Handle) -> i32;
    fn bornite_process_free(process: Handle);
    pub fn bornite_evaluate(
        process: Handle,
        n_points: usize,
        momenta: *const Momentum,
        alpha_s: *const f64,
        born: *mut f64,
    ) -> i32;
}

pub fn last_error() -> String {
    // SAFETY: the message is never NULL, and lives until this thread's next failure.
    unsafe { CStr::from_ptr(bornite_last_error()) }
        .to_string_lossy()
        .into()
}

/// A model with g = 1 and no symmetry factor, and a process of it.
pub struct Host {
    model: Handle,
    pub process: Handle,
}

impl Host {
    pub fn new(text: &CStr, backend: Backend) -> Self {
        let (mut model, mut process) = (null_mut(), null_mut());
        let backend = CString::new(backend.to_string()).unwrap();
        // SAFETY: the pointers are to live locals and to strings that end in NUL.
        let statuses = unsafe {
            [
                bornite_model_init(&mut model),
                bornite_model_set(model, c"alpha_s".as_ptr(), crate::common::UNIT_COUPLING),
                bornite_model_set(model, c"symmetry_factor".as_ptr(), 0.0),
                bornite_model_set_backend(model, backend.as_ptr()),
                bornite_process_init(model, text.as_ptr(), &mut process),
            ]
        };
        // Here the library shares our run time, and its silent hook would hide a test's message.
        drop(std::panic::take_hook());
        assert_eq!(statuses, [0; 5], "{}", last_error());
        Self { model, process }
    }

    pub fn read_card(&self, path: &CStr) -> i32 {
        // SAFETY: the model is live and the path ends in NUL.
        unsafe { bornite_model_read_slha(self.model, path.as_ptr()) }
    }

    /// Evaluates points of four legs into the start of `out`.
    pub fn evaluate(&self, points: &[[Momentum; 4]], out: &mut [f64]) -> i32 {
        assert!(out.len() >= points.len());
        let (momenta, out) = (points.as_ptr().cast(), out.as_mut_ptr());
        // SAFETY: the process is live and both arrays are long enough.
        unsafe { bornite_evaluate(self.process, points.len(), momenta, null(), out) }
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        // SAFETY: both handles are live and are not used again.
        unsafe {
            bornite_model_free(self.model);
            bornite_process_free(self.process);
        }
    }
}
