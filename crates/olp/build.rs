//! Gives the plugin a soname and keeps the core's C functions out of its symbol table, so that a
//! program can load it beside any release of libbornite.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let system = std::env::var("CARGO_CFG_TARGET_OS");
    if let Ok("macos") = system.as_deref() {
        println!("cargo::rustc-link-arg=-Wl,-install_name,@rpath/libbornite_olp.dylib");
    } else if let Ok("linux" | "freebsd") = system.as_deref() {
        println!("cargo::rustc-link-arg=-Wl,-soname,libbornite_olp.so");
        println!("cargo::rustc-link-arg=-Wl,--exclude-libs,ALL");
    }
}
