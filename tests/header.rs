//! The committed C header is the one that the sources generate.

#[test]
fn the_committed_header_is_current() {
    let generated = include_str!(concat!(env!("OUT_DIR"), "/lowbound.h"));
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/include/lowbound.h");
    if std::env::var_os("LOWBOUND_WRITE_GENERATED").is_some() {
        std::fs::write(path, generated).unwrap();
    }
    let committed = std::fs::read_to_string(path).unwrap();
    assert!(committed == generated, "include/lowbound.h is stale: run `make header`");
}
