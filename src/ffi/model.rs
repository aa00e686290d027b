//! The model functions.

use super::{bytes, create, destroy, given, guard, text};
use crate::error::Result;
use crate::model::Model;
use std::ffi::{OsStr, c_char};
use std::os::unix::ffi::OsStrExt;

/// Parameters and options.
pub struct bornite_model(pub(super) Model);

/// Makes a model with every parameter at its default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_model_init(out: *mut *mut bornite_model) -> i32 {
    // No panic may print. The C libraries carry their own copy of Rust's run time, so the hook of a
    // Rust host that loads them is not touched.
    static SILENCE: std::sync::Once = std::sync::Once::new();
    SILENCE.call_once(|| std::panic::set_hook(Box::new(|_| {})));
    // SAFETY: the inputs are only read, and `create` writes `out` once it has done with them.
    unsafe { create(out, || Ok(bornite_model(Model::new()))) }
}

/// Sets a parameter or option, such as "alpha_s", "mass(6)" or "ckm(2,3)". Processes that exist
/// keep the values that they were made with.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_model_set(
    model: Option<&mut bornite_model>,
    name: *const c_char,
    value: f64,
) -> i32 {
    // SAFETY: no other thread uses a model while it changes, and the string is only read.
    guard(|_| unsafe { given("model", model)?.0.set(&text("name", name)?, value) })
}

/// Reads a parameter, an option or a derived value such as "sin2_theta_w".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_model_get(
    model: Option<&bornite_model>,
    name: *const c_char,
    value: *mut f64,
) -> i32 {
    // SAFETY: the handle is only read, and the host's name and value go on as they came.
    unsafe { get(name, value, |name| given("model", model)?.0.get(name)) }
}

/// Stores in `value` what `read` finds for `name`.
pub(super) unsafe fn get(
    name: *const c_char,
    value: *mut f64,
    read: impl FnOnce(&str) -> Result<f64>,
) -> i32 {
    // SAFETY: the name has been read by the time that the value is written.
    guard(|arrays| unsafe {
        let found = read(&text("name", name)?);
        let value = arrays.output("value", value, 1)?;
        found.map(|found| value[0] = found)
    })
}

/// Reads an SLHA parameter card. A card that fails leaves the model as it was.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_model_read_slha(
    model: Option<&mut bornite_model>,
    path: *const c_char,
) -> i32 {
    // SAFETY: no other thread uses a model while it changes, and the string is only read.
    guard(|_| unsafe {
        let path = OsStr::from_bytes(bytes("path", path)?);
        given("model", model)?.0.read_slha(path.as_ref())
    })
}

/// Makes this model's processes run on "avx512", "avx2", "neon" or "scalar". Without this call
/// they take the one that the environment variable BORNITE_BACKEND names, or else the widest.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_model_set_backend(
    model: Option<&mut bornite_model>,
    name: *const c_char,
) -> i32 {
    // SAFETY: no other thread uses a model while it changes, and the string is only read.
    guard(|_| unsafe {
        let model = &mut given("model", model)?.0;
        model.set_backend(text("name", name)?.parse()?)
    })
}

/// Frees a model. NULL does nothing.
#[unsafe(no_mangle)]
pub extern "C" fn bornite_model_free(model: Option<Box<bornite_model>>) {
    destroy(model)
}
