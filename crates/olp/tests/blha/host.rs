//! The plugin's C functions, for one test at a time and from a clean state.

#![allow(unsafe_code, reason = "the tests call the C boundary")]

use bornite_olp::SignError;
use std::ffi::{CString, c_char, c_int};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

type Double = *const f64;

unsafe extern "C" {
    safe fn OLP_Finalize();
    fn OLP_Start(file: *const c_char, status: &mut c_int);
    pub fn OLP_SetParameter(name: *const c_char, re: &f64, im: &f64, status: &mut c_int);
    fn OLP_Option(assignment: *const c_char, status: &mut c_int);
    fn ol_getparameter_double(name: *const c_char, value: &mut f64);
    pub fn OLP_EvalSubProcess2(label: &c_int, p: Double, mu: &f64, rval: *mut f64, acc: &mut f64);
    pub safe fn OLP_Polvec(p: &[f64; 4], q: &[f64; 4], eps: &mut [f64; 8]);
}

/// Massless, with t/s = −0.2 and u/s = −0.8.
pub const MASSLESS: [[f64; 5]; 4] = [
    [500.0, 0.0, 0.0, 500.0, 0.0],
    [500.0, 0.0, 0.0, -500.0, 0.0],
    [500.0, 400.0, 0.0, 300.0, 0.0],
    [500.0, -400.0, 0.0, -300.0, 0.0],
];
/// Two top quarks of 180 GeV.
pub const MASSIVE: [[f64; 5]; 4] = [
    [300.0, 0.0, 0.0, 300.0, 0.0],
    [300.0, 0.0, 0.0, -300.0, 0.0],
    [300.0, 192.0, 0.0, 144.0, 180.0],
    [300.0, -192.0, 0.0, -144.0, 180.0],
];
/// g⁴ at the default α_s.
pub const G4: f64 = (4.0 * std::f64::consts::PI * 0.118) * (4.0 * std::f64::consts::PI * 0.118);
/// The textbook's averaged |M|² of u d → u d at `MASSLESS`, and of u ū → t t̄ at `MASSIVE`.
pub const TWO_QUARKS: f64 = G4 * 164.0 / 9.0;
pub const TOP_PAIR: f64 = G4 * 4.0 / 9.0 * (0.26 * 0.26 + 0.74 * 0.74 + 0.18);

#[track_caller]
pub fn assert_close(found: f64, expected: f64) {
    let close = (found - expected).abs() <= 1e-12 * expected.abs();
    assert!(close, "{found} is not {expected}");
}

pub struct Host {
    pub folder: PathBuf,
    _turn: MutexGuard<'static, ()>,
}

impl Host {
    pub fn new() -> Self {
        static TURN: Mutex<()> = Mutex::new(());
        let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        OLP_Finalize();
        let test = std::thread::current().name().unwrap().replace(':', "_");
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(test);
        std::fs::create_dir_all(&folder).unwrap();
        Self { folder, _turn }
    }

    pub fn save(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.folder.join(name);
        std::fs::write(&path, content).unwrap();
        path
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.folder.join(name)).unwrap()
    }

    /// The verdict and the contract.
    pub fn sign(&self, order: impl AsRef<[u8]>) -> (Result<usize, SignError>, String) {
        let contract = self.save("contract.olc", "");
        let verdict = bornite_olp::sign(&self.save("order.lh", order), &contract);
        (verdict, self.read("contract.olc"))
    }

    /// Saves an order or a contract as `started.lh` and starts it.
    pub fn start(&self, text: impl AsRef<[u8]>) -> c_int {
        let path = self.save("started.lh", text).into_os_string();
        let (path, mut status) = (CString::new(path.into_encoded_bytes()).unwrap(), -7);
        // SAFETY: the string ends in a NUL.
        unsafe { OLP_Start(path.as_ptr(), &mut status) };
        status
    }

    pub fn restart(&self, text: &str) {
        OLP_Finalize();
        assert_eq!(self.start(text), 1, "{text}");
    }

    pub fn set_complex(&self, name: &str, re: f64, im: f64) -> c_int {
        let (name, mut status) = (CString::new(name).unwrap(), -7);
        // SAFETY: the string ends in a NUL.
        unsafe { OLP_SetParameter(name.as_ptr(), &re, &im, &mut status) };
        status
    }

    pub fn set(&self, name: &str, value: f64) -> c_int {
        self.set_complex(name, value, 0.0)
    }

    pub fn option(&self, assignment: &str) -> c_int {
        let (assignment, mut status) = (CString::new(assignment).unwrap(), -7);
        // SAFETY: the string ends in a NUL.
        unsafe { OLP_Option(assignment.as_ptr(), &mut status) };
        status
    }

    pub fn get(&self, name: &str) -> f64 {
        let (name, mut value) = (CString::new(name).unwrap(), 0.0);
        // SAFETY: the string ends in a NUL.
        unsafe { ol_getparameter_double(name.as_ptr(), &mut value) };
        value
    }

    /// The doubles that a subprocess writes: a Tree, or any type for four legs.
    pub fn results(&self, label: c_int, point: &[[f64; 5]]) -> Vec<f64> {
        const UNTOUCHED: f64 = -7.0;
        let (mut rval, mut acc) = (vec![UNTOUCHED; 32], UNTOUCHED);
        // SAFETY: each test passes its subprocess's legs, and the results fit.
        unsafe {
            OLP_EvalSubProcess2(
                &label,
                point.as_ptr().cast(),
                &1.0,
                rval.as_mut_ptr(),
                &mut acc,
            )
        };
        assert_eq!(rval[0].is_nan(), !(0.0..1e-8).contains(&acc), "{acc}");
        rval.retain(|&value| value != UNTOUCHED);
        rval
    }

    pub fn tree(&self, label: c_int, point: &[[f64; 5]]) -> f64 {
        self.results(label, point)[0]
    }
}
