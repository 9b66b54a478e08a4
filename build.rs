//! With the feature `header`, generates the C header into `OUT_DIR`. Only a test reads it.

/// The files of `src/ffi` that declare the interface, in the header's order.
#[cfg(feature = "header")]
const SECTIONS: [&str; 19] = [
    "codes",
    "model",
    "source",
    "tables",
    "terms",
    "functions",
    "rows",
    "stored",
    "contents",
    "bounder",
    "options",
    "node",
    "run",
    "visit",
    "results",
    "reasons",
    "many",
    "proof",
    "snapshot",
];

fn main() {
    // Unless some file is named, a change to any file of the package rebuilds the crate.
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "header")]
    {
        let out_dir = std::path::PathBuf::from(std::env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
        std::fs::write(out_dir.join("lowbound.h"), header()).expect("OUT_DIR is writable");
    }
}

#[cfg(feature = "header")]
fn header() -> String {
    println!("cargo::rerun-if-changed=cbindgen.toml");
    let config = cbindgen::Config::from_file("cbindgen.toml").expect("cbindgen.toml is valid");
    let mut builder = cbindgen::Builder::new().with_config(config);
    for section in SECTIONS {
        let source = format!("src/ffi/{section}.rs");
        println!("cargo::rerun-if-changed={source}");
        builder = builder.with_src(source);
    }
    let mut header = Vec::new();
    builder.generate().expect("src/ffi parses").write(&mut header);
    // The aliases that cbindgen.toml renames to pointers leave a space after the star.
    let tidy = |header: String, name| header.replace(&format!("{name} * "), &format!("{name} *"));
    ["model", "bounder", "snapshot"]
        .iter()
        .fold(String::from_utf8_lossy(&header).trim_start().to_owned(), tidy)
}
