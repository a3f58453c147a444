//! A file of patient data: it appears whole or not at all, private to its owner, never over an input.

use std::{
    fs,
    io::{self, Write},
    path::{self, Path, PathBuf},
};

use anyhow::{Error, Result, anyhow, bail};
use tempfile::NamedTempFile;

/// It has a temporary name, and vanishes unless it is finished.
pub struct Output {
    path: PathBuf,
    staged: NamedTempFile,
}

impl Output {
    pub fn begin(path: &Path, inputs: &[PathBuf]) -> Result<Self> {
        let name = path.display();
        // Renaming would replace a device or a pipe, not write to it.
        if fs::metadata(path).is_ok_and(|existing| !existing.is_file()) {
            bail!("{name}: is a folder, a pipe or a device; name a file with --out");
        }
        let mut inputs = inputs.iter().flat_map(fs::canonicalize);
        if fs::canonicalize(path).is_ok_and(|real| inputs.any(|input| input == real)) {
            bail!("{name}: is the input or a part of it, and is not replaced; choose another name");
        }
        let staged = path::absolute(path)
            .and_then(|whole| NamedTempFile::new_in(whole.parent().unwrap_or(&whole)));
        Ok(Self {
            path: path.to_owned(),
            staged: staged.map_err(|error| failed(path, &error))?,
        })
    }

    pub fn finish(self, content: &[u8]) -> Result<PathBuf> {
        let Self { path, mut staged } = self;
        let written = (staged.write_all(content))
            .and_then(|()| staged.as_file().sync_all())
            .and_then(|()| Ok(staged.persist(&path)?));
        written.map_err(|error| failed(&path, &error))?;
        Ok(path)
    }
}

fn failed(path: &Path, error: &io::Error) -> Error {
    let cause = match error.kind() {
        io::ErrorKind::NotFound => "its folder does not exist".into(),
        kind => kind.to_string(),
    };
    let name = path.display();
    anyhow!("{name}: cannot be written: {cause}; choose another place with --out")
}
