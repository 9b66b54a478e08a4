//! The committed C header is the one that the sources generate.

fn generated() -> String {
    std::fs::read_to_string(concat!(env!("OUT_DIR"), "/lowbound.h")).unwrap()
}

#[test]
#[cfg_attr(not(feature = "header"), ignore = "it needs `--features header`, as `make test` gives")]
fn the_header_declares_every_exported_function() {
    let header = generated();
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/src/ffi")).unwrap();
    let sources: String = files.map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap()).collect();
    let names: Vec<_> =
        sources.split("extern \"C\" fn ").skip(1).filter_map(|rest| rest.split('(').next()).collect();
    assert!(names.len() > 50);
    for name in names {
        assert!(header.contains(&format!("{name}(")), "{name} is missing: is its file listed in build.rs?");
    }
}

#[test]
#[cfg_attr(not(feature = "header"), ignore = "it needs `--features header`, as `make test` gives")]
fn the_committed_header_is_current() {
    let generated = generated();
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/include/lowbound.h");
    if std::env::var_os("LOWBOUND_WRITE_GENERATED").is_some() {
        std::fs::write(path, &generated).unwrap();
    }
    let committed = std::fs::read_to_string(path).unwrap();
    assert!(committed == generated, "include/lowbound.h is stale: run `make header`");
}
