//! The statuses under their C names.

use crate::error::Status;

/// The call succeeded.
pub const BORNITE_OK: i32 = 0;
/// A pointer that must not be NULL was.
pub const BORNITE_NULL_POINTER: i32 = 1;
/// An index, array length or other argument is out of range.
pub const BORNITE_INVALID_ARGUMENT: i32 = 2;
/// The model has no parameter of this name.
pub const BORNITE_UNKNOWN_PARAMETER: i32 = 3;
/// The parameter cannot take this value.
pub const BORNITE_INVALID_VALUE: i32 = 4;
/// A particle name or PDG code is not known.
pub const BORNITE_UNKNOWN_PARTICLE: i32 = 5;
/// The process is not of the form "a b > c d ...".
pub const BORNITE_MALFORMED_PROCESS: i32 = 6;
/// The process has no tree amplitude in the Standard Model: it may be taken as zero.
pub const BORNITE_NO_TREE_AMPLITUDE: i32 = 7;
/// The request makes sense but lies outside the library: it must not be taken as zero.
pub const BORNITE_UNSUPPORTED: i32 = 8;
/// At least one point is not valid. Its outputs are NaN; the others were computed.
pub const BORNITE_BAD_POINT: i32 = 9;
/// The process needs more memory than the model's `memory_limit`.
pub const BORNITE_MEMORY_LIMIT: i32 = 10;
/// The system has no memory left.
pub const BORNITE_OUT_OF_MEMORY: i32 = 11;
/// A file cannot be opened, read or written.
pub const BORNITE_FILE_ACCESS: i32 = 12;
/// A file's content is malformed.
pub const BORNITE_FILE_FORMAT: i32 = 13;
/// The call met a fault in bornite itself.
pub const BORNITE_INTERNAL: i32 = 14;

// cbindgen needs literals; this keeps them equal to the Rust values.
const _: () = {
    assert!(BORNITE_OK == Status::Ok as i32);
    assert!(BORNITE_NULL_POINTER == Status::NullPointer as i32);
    assert!(BORNITE_INVALID_ARGUMENT == Status::InvalidArgument as i32);
    assert!(BORNITE_UNKNOWN_PARAMETER == Status::UnknownParameter as i32);
    assert!(BORNITE_INVALID_VALUE == Status::InvalidValue as i32);
    assert!(BORNITE_UNKNOWN_PARTICLE == Status::UnknownParticle as i32);
    assert!(BORNITE_MALFORMED_PROCESS == Status::MalformedProcess as i32);
    assert!(BORNITE_NO_TREE_AMPLITUDE == Status::NoTreeAmplitude as i32);
    assert!(BORNITE_UNSUPPORTED == Status::Unsupported as i32);
    assert!(BORNITE_BAD_POINT == Status::BadPoint as i32);
    assert!(BORNITE_MEMORY_LIMIT == Status::MemoryLimit as i32);
    assert!(BORNITE_OUT_OF_MEMORY == Status::OutOfMemory as i32);
    assert!(BORNITE_FILE_ACCESS == Status::FileAccess as i32);
    assert!(BORNITE_FILE_FORMAT == Status::FileFormat as i32);
    assert!(BORNITE_INTERNAL == Status::Internal as i32);
};
