//! Generates the Fortran bindings from the C functions and C's statuses from Rust's, and gives the
//! shared library a soname.

#[path = "codegen/fortran77.rs"]
mod fortran77;
#[path = "codegen/interfaces.rs"]
mod interfaces;
#[path = "codegen/signatures.rs"]
mod signatures;
#[path = "codegen/statuses.rs"]
mod statuses;

use std::path::{Path, PathBuf};

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-changed=src/ffi");
    println!("cargo::rerun-if-changed=src/error.rs");
    let out = PathBuf::from(std::env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    let functions = signatures::read(Path::new("src/ffi"))?;
    std::fs::write(out.join("fortran77.rs"), fortran77::subroutines(&functions))?;
    std::fs::write(out.join("c_functions.inc"), interfaces::block(&functions))?;
    let statuses = statuses::constants(Path::new("src/error.rs"))?;
    std::fs::write(out.join("statuses.rs"), statuses)?;

    // Without a soname, which cargo leaves out, programs record the path that they were linked
    // from. The name has no version because the ABI only ever grows. `rustc-link-arg-cdylib` would
    // not do, as cargo hands that on to the shared libraries of dependent crates.
    match std::env::var("CARGO_CFG_TARGET_OS").as_deref() {
        Ok("linux" | "freebsd") => println!("cargo::rustc-link-arg=-Wl,-soname,libbornite.so"),
        Ok("macos") => println!("cargo::rustc-link-arg=-Wl,-install_name,@rpath/libbornite.dylib"),
        _ => {}
    }
    Ok(())
}
