//! Generates the Python bindings and runs `bindings/tests/python` against the real library.

use std::{
    env::{
        self,
        consts::{DLL_PREFIX, DLL_SUFFIX},
    },
    fs,
    path::Path,
    process::Command,
};

#[test]
fn the_python_tests_pass_through_the_generated_bindings() {
    if !sinode_testkit::has_tool("python3", &["--version"]) {
        return;
    }
    let run = |command: &mut Command| {
        let output = command.output().unwrap();
        let report = String::from_utf8_lossy(&output.stderr).into_owned();
        assert!(output.status.success(), "{report}");
        report
    };
    // Cargo builds the library beside this test, because it is a dev-dependency.
    let name = format!("{DLL_PREFIX}sinode_bindings{DLL_SUFFIX}");
    let folder = tempfile::tempdir().unwrap();
    let library = folder.path().join(&name);
    fs::copy(env::current_exe().unwrap().with_file_name(&name), &library).unwrap();

    run(Command::new(env!("CARGO_BIN_EXE_sinode-bindgen"))
        .args([
            "generate",
            "--language=python",
            "--no-format",
            "--metadata-no-deps",
        ])
        .arg("--out-dir")
        .args([folder.path(), &library]));
    let report = run(Command::new("python3")
        .args(["-B", "-m", "unittest", "--verbose"])
        .current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/python"))
        .env("PYTHONPATH", folder.path()));
    println!("{report}");
    assert!(!report.contains("Ran 0 tests"));
}
