//! The model.

use super::handles::MODELS;
use super::{forward, read_text};
use crate::ffi::model::{
    bornite_model_get, bornite_model_init, bornite_model_read_slha, bornite_model_set,
    bornite_model_set_backend,
};
use std::ffi::c_char;

/// Fortran 77: `call bornite_model_init(model, status)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_model_init_(model: &mut i32, status: &mut i32) {
    // SAFETY: a table gives only live objects, and `create` a place for the new one.
    *status = forward(|| unsafe { MODELS.create(model, |out| Ok(bornite_model_init(out))) });
}

/// Fortran 77: `call bornite_model_set(model, name, value, status)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_model_set_(
    model: &i32,
    name: *const c_char,
    value: &f64,
    status: &mut i32,
    length: usize,
) {
    // SAFETY: the table gives only live objects, and the compiler passes the string's length.
    *status = forward(|| unsafe {
        let name = read_text(name, length)?;
        Ok(bornite_model_set(
            MODELS.get(*model)?,
            name.as_ptr(),
            *value,
        ))
    });
}

/// Fortran 77: `call bornite_model_get(model, name, value, status)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_model_get_(
    model: &i32,
    name: *const c_char,
    value: &mut f64,
    status: &mut i32,
    length: usize,
) {
    // SAFETY: the table gives only live objects, and the compiler passes the string's length.
    *status = forward(|| unsafe {
        let name = read_text(name, length)?;
        Ok(bornite_model_get(MODELS.get(*model)?, name.as_ptr(), value))
    });
}

/// Fortran 77: `call bornite_model_read_slha(model, path, status)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_model_read_slha_(
    model: &i32,
    path: *const c_char,
    status: &mut i32,
    length: usize,
) {
    // SAFETY: the table gives only live objects, and the compiler passes the string's length.
    *status = forward(|| unsafe {
        let path = read_text(path, length)?;
        Ok(bornite_model_read_slha(MODELS.get(*model)?, path.as_ptr()))
    });
}

/// Fortran 77: `call bornite_model_set_backend(model, name, status)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_model_set_backend_(
    model: &i32,
    name: *const c_char,
    status: &mut i32,
    length: usize,
) {
    // SAFETY: the table gives only live objects, and the compiler passes the string's length.
    *status = forward(|| unsafe {
        let name = read_text(name, length)?;
        Ok(bornite_model_set_backend(
            MODELS.get(*model)?,
            name.as_ptr(),
        ))
    });
}

/// Fortran 77: `call bornite_model_free(model)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_model_free_(model: &i32) {
    // SAFETY: the table frees only what it holds, and the host has finished with it.
    unsafe { MODELS.free(*model) }
}
