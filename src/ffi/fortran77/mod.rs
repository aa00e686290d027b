//! The C functions as Fortran 77 subroutines, for codes that cannot `use` a module.
//!
//! Each symbol is the C name with the underscore that Fortran compilers append. Arguments come by
//! reference, and Fortran cannot pass a null one; the length of a string follows them by value.
//! Handles are integers, legs count from 1, and the last argument receives the status.
//!
//! The build script generates the subroutines from the signatures of the C functions, by the rules
//! in `codegen/fortran77.rs`. Each looks up its handle and hands the host's arrays on to C.

#![allow(clippy::too_many_arguments, reason = "the C signatures, and a status")]

mod arguments;
mod handles;
mod irregular;

use super::status::{BORNITE_BAD_POINT, BORNITE_OK};
use super::{channels::*, counterterms::*, dipoles::*, evaluate::*, events::*};
use super::{insertion::*, model::*, notes::*, process::*, sets::*};
use arguments::{forward, from_zero, narrow, non_negative, read_text, transpose, write_text};
use std::ffi::c_char;

include!(concat!(env!("OUT_DIR"), "/fortran77.rs"));
