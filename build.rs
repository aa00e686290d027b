//! Gives the shared library a soname, which cargo leaves out. Without one, programs record the
//! path that they were linked from. The name has no version because the ABI only ever grows.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // Not `rustc-link-arg-cdylib`: cargo hands that on to the shared libraries of dependent crates.
    match std::env::var("CARGO_CFG_TARGET_OS").as_deref() {
        Ok("linux" | "freebsd") => println!("cargo::rustc-link-arg=-Wl,-soname,libbornite.so"),
        Ok("macos") => println!("cargo::rustc-link-arg=-Wl,-install_name,@rpath/libbornite.dylib"),
        _ => {}
    }
}
