//! The library inside somebody else's program, and the faults that other libraries have had.

#![allow(
    unsafe_code,
    reason = "these tests act as a C host and call the C library"
)]

#[path = "../common/mod.rs"]
mod common;

#[path = "../common/allocator.rs"]
mod allocator;
mod c_host;
mod every_call;
mod floating_point;
mod limits;
mod memory;
mod own_process;
mod reported_faults;
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
mod routines;
mod sharing;
mod threads;
