//! Checks what the monitor sends against ecgAware's schema.

use std::{fs, process::Command};

use crate::mock::Post;

const SCHEMA: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/../formats/schemas/ecgaware.xsd"
);

pub fn assert_valid(posts: &[Post]) {
    if posts.is_empty() || !sinode_testkit::has_tool("xmllint", &["--version"]) {
        return;
    }
    let folder = tempfile::TempDir::new().unwrap();
    let mut xmllint = Command::new("xmllint");
    xmllint.args(["--nonet", "--noout", "--schema", SCHEMA]);
    for (index, post) in posts.iter().enumerate() {
        let path = folder.path().join(format!("{index}.xml"));
        fs::write(&path, &post.body).unwrap();
        xmllint.arg(path);
    }
    let output = xmllint.output().unwrap();
    let complaints = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{complaints:.3000}");
}
