//! uniffi's generator, at the version that the library is built with. It takes minutes to compile,
//! so it is a package of its own that nothing depends on.

fn main() {
    uniffi::uniffi_bindgen_main();
}
