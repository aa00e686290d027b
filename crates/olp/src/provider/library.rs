//! Another provider's shared library, and the calls into it.

#![allow(
    unsafe_code,
    reason = "this is the C boundary towards another provider"
)]

use crate::error::{Error, Result};
use libloading::os::unix as dl;
use std::cell::Cell;
use std::ffi::{CString, c_char, c_int};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

type Chars = *const c_char;
type Doubles = *const f64;
type Start = unsafe extern "C" fn(Chars, *mut c_int);
type OrderFunction = unsafe extern "C" fn(Chars, Chars, *mut c_int);
type Info = unsafe extern "C" fn(*mut u8, *mut u8, *mut u8);
type SetNumber = unsafe extern "C" fn(Chars, Doubles, Doubles, *mut c_int);
type SetText = unsafe extern "C" fn(Chars, Chars);
type Assign = unsafe extern "C" fn(Chars, *mut c_int);
type Blha1 = unsafe extern "C" fn(c_int, Doubles, f64, Doubles, *mut f64);
type Blha2 = unsafe extern "C" fn(*const c_int, Doubles, Doubles, *mut f64, *mut f64);

/// More than any provider writes for a loop: NJet adds three accuracies to the four values.
const ROOM: usize = 64;

thread_local! {
    /// The library that this thread is in.
    static ENTERED: Cell<Option<&'static Library>> = const { Cell::new(None) };
}

/// The providers that depart from the accord.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Make {
    /// From OpenLoops 2.1 on, the scale of a call is that of α_s alone. Its BLHA1 entry takes
    /// pointers.
    OpenLoops,
    /// VBFNLO never averages, and has no symmetry factor.
    Vbfnlo,
    Other,
}

/// A provider's library is never unloaded, as a Fortran run time does not survive that.
#[derive(Debug)]
pub(crate) struct Library {
    pub path: PathBuf,
    pub make: Make,
    handle: dl::Library,
    start: Start,
    /// A provider has at least one of the entries of BLHA1 and BLHA2.
    blha1: Option<Blha1>,
    blha2: Option<Blha2>,
    order: Option<OrderFunction>,
    set_number: Option<SetNumber>,
    set_text: Option<SetText>,
    assign: Option<Assign>,
}

/// While a provider runs, the dynamic linker may bind its calls of its own exported functions to
/// the plugin's of the same name. This gives the one that it meant.
#[inline]
pub(crate) fn meant_instead(name: &str, ours: *const ()) -> Option<*const ()> {
    // SAFETY: any symbol can be read as an address.
    let theirs = unsafe { function::<*const ()>(&ENTERED.get()?.handle, name) };
    theirs.filter(|&theirs| theirs != ours)
}

/// Also under the name that VBFNLO 3 gives it.
///
/// # Safety
/// `T` is the type of the function, if there is one.
#[cold]
unsafe fn function<T: Copy>(handle: &dl::Library, name: &str) -> Option<T> {
    // SAFETY: the caller names a function of the type `T`.
    let find = |name: &str| unsafe { handle.get::<T>(name.as_bytes()) }.ok().map(|f| *f);
    find(name).or_else(|| find(&format!("{name}_VBFNLO")))
}

fn c_string(bytes: &[u8]) -> CString {
    let end = bytes.iter().position(|&byte| byte == 0);
    CString::new(&bytes[..end.unwrap_or(bytes.len())]).expect("it was cut at its first NUL")
}

fn c_path(path: &Path) -> CString {
    c_string(path.as_os_str().as_bytes())
}

fn succeeded(call: &'static str, status: c_int) -> Result<()> {
    match status {
        1 => Ok(()),
        _ => Err(Error::ProviderStatus { call, status }),
    }
}

impl Library {
    pub fn load(path: &Path) -> Result<&'static Self> {
        // SAFETY: the user names the library as a BLHA provider, so it may run, and the functions
        // that it has under the accord's names have the accord's types.
        let library = unsafe {
            let handle = dl::Library::open(Some(path), dl::RTLD_LAZY | dl::RTLD_LOCAL)
                .map_err(|error| Error::Load(error.to_string()))?;
            let [mut name, mut version, mut message] = [[0; 512]; 3];
            if let Some(info) = function::<Info>(&handle, "OLP_Info") {
                info(
                    name.as_mut_ptr(),
                    version.as_mut_ptr(),
                    message.as_mut_ptr(),
                );
            }
            let has = |symbol: &str| function::<*const ()>(&handle, symbol).is_some();
            let make = match name {
                _ if name.starts_with(b"bornite\0") => return Err(Error::ProviderIsBornite),
                _ if name.starts_with(b"VBFNLO") => Make::Vbfnlo,
                _ if name.starts_with(b"OpenLoops") || has("ol_setparameter_string") => {
                    Make::OpenLoops
                }
                _ => Make::Other,
            };
            let blha1 = function(&handle, "OLP_EvalSubProcess").filter(|_| make != Make::OpenLoops);
            let blha2 = function(&handle, "OLP_EvalSubProcess2");
            let start =
                function(&handle, "OLP_Start").ok_or(Error::MissingFunction("OLP_Start"))?;
            if blha1.is_none() && blha2.is_none() {
                return Err(Error::MissingFunction("OLP_EvalSubProcess2"));
            }
            Self {
                path: path.to_owned(),
                make,
                start,
                blha1,
                blha2,
                order: function(&handle, "OLP_Order"),
                set_number: function(&handle, "OLP_SetParameter"),
                set_text: function(&handle, "ol_setparameter_string"),
                assign: function(&handle, "OLP_Option"),
                handle,
            }
        };
        Ok(Box::leak(Box::new(library)))
    }

    /// Runs a call that writes a status, and returns that.
    fn enter(&'static self, call: impl FnOnce(&mut c_int)) -> c_int {
        let (outer, mut status) = (ENTERED.replace(Some(self)), 0);
        call(&mut status);
        ENTERED.set(outer);
        status
    }

    /// Has the provider sign an order. The result is `None` if it has no `OLP_Order`.
    pub fn order(&'static self, order: &Path, contract: &Path) -> Option<Result<()>> {
        let (function, order, contract) = (self.order?, c_path(order), c_path(contract));
        // SAFETY: both strings end in a NUL.
        let status = self.enter(|s| unsafe { function(order.as_ptr(), contract.as_ptr(), s) });
        Some(succeeded("OLP_Order", status))
    }

    pub fn start(&'static self, file: &Path) -> Result<()> {
        let file = c_path(file);
        // SAFETY: the string ends in a NUL.
        let status = self.enter(|s| unsafe { (self.start)(file.as_ptr(), s) });
        succeeded("OLP_Start", status)
    }

    /// Returns the status of `OLP_SetParameter`.
    pub fn set_number(&'static self, name: &str, real: f64, imaginary: f64) -> c_int {
        let Some(function) = self.set_number else {
            return self.assign(&format!("{name}={real:e}"));
        };
        let name = c_string(name.as_bytes());
        // SAFETY: the string ends in a NUL.
        self.enter(|s| unsafe { function(name.as_ptr(), &real, &imaginary, s) })
    }

    pub fn set_text(&'static self, name: &str, value: &str) -> c_int {
        let Some(function) = self.set_text else {
            return self.assign(&format!("{name}={value}"));
        };
        let (name, value) = (c_string(name.as_bytes()), c_string(value.as_bytes()));
        // SAFETY: both strings end in a NUL.
        self.enter(|_| unsafe { function(name.as_ptr(), value.as_ptr()) });
        2
    }

    fn assign(&'static self, assignment: &str) -> c_int {
        let (Some(function), text) = (self.assign, c_string(assignment.as_bytes())) else {
            return 2;
        };
        // SAFETY: the string ends in a NUL.
        self.enter(|s| unsafe { function(text.as_ptr(), s) })
    }

    /// Gives the coefficients of 1/ε², 1/ε and 1 and the Born, and the accuracy. `label` is one
    /// that the library gave to a loop with these legs.
    pub fn evaluate(
        &'static self,
        label: c_int,
        legs: &[[f64; 5]],
        mu: f64,
        alpha_s: f64,
        blha1: bool,
    ) -> ([f64; 4], f64) {
        let (momenta, mut results, mut accuracy) = (legs.as_ptr().cast(), [0.0; ROOM], 0.0);
        let out = results.as_mut_ptr();
        if let Some(f) = self.blha1.filter(|_| blha1 || self.blha2.is_none()) {
            // SAFETY: the label reads five doubles for each of these legs, and its results fit.
            self.enter(|_| unsafe { f(label, momenta, mu, &alpha_s, out) });
        } else if let Some(f) = self.blha2 {
            self.set_number("alphas", alpha_s, 0.0);
            // In OpenLoops `mu` sets both scales. To GoSam it would be the mass of the u quark.
            if self.make == Make::OpenLoops {
                self.set_number("mu", mu, 0.0);
            }
            // SAFETY: the momenta and the results have the lengths that the accord gives them.
            self.enter(|_| unsafe { f(&label, momenta, &mu, out, &mut accuracy) });
        }
        (std::array::from_fn(|i| results[i]), accuracy)
    }
}
