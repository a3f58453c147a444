//! The folder that `--out` names, and each recording's `NAME.json`, `NAME.beats` and `NAME.waves`.

use std::{
    collections::{HashMap, HashSet},
    fs,
    io::{self, Read},
    path::{Path, PathBuf},
};

use anyhow::{Error, Result, anyhow, bail};
use sinode_formats::{Recording, copy_whole};
use tempfile::SpooledTempFile;

use super::summary::Summary;

pub struct Folder {
    path: PathBuf,
    /// The real paths of the files that the call names.
    inputs: HashSet<PathBuf>,
}

/// Where one recording's results go.
pub struct Place {
    /// The real path of the recording.
    source: PathBuf,
    /// For the beats, the waves and the JSON.
    files: [PathBuf; 3],
}

/// Which recording each name's results belong to.
#[derive(Default)]
pub struct Owners(HashMap<String, (PathBuf, String)>);

impl Folder {
    pub fn create(path: &Path, inputs: &[PathBuf]) -> Result<Self> {
        fs::create_dir_all(path).map_err(|error| {
            let (folder, cause) = (path.display(), error.kind());
            anyhow!("cannot make the folder {folder}: {cause}; choose another with --out")
        })?;
        Ok(Self {
            path: path.to_owned(),
            inputs: inputs.iter().flat_map(fs::canonicalize).collect(),
        })
    }

    /// Refuses a recording whose results would replace an input.
    pub fn place(&self, recording: &Recording) -> Result<Place> {
        let files = [".beats", ".waves", ".json"].map(|extension| {
            let mut path = self.path.join(recording.name()).into_os_string();
            path.push(extension);
            PathBuf::from(path)
        });
        let is_input =
            |file: &&PathBuf| fs::canonicalize(file).is_ok_and(|real| self.inputs.contains(&real));
        if let Some(input) = files.iter().find(is_input) {
            bail!(
                "{}: its results would overwrite the input {}; analyse it with another --out",
                recording.path().display(),
                input.display()
            );
        }
        let source = fs::canonicalize(recording.path());
        let source = source.unwrap_or_else(|_| recording.path().to_owned());
        Ok(Place { source, files })
    }
}

impl Place {
    /// Writes the results, unless another recording of this call has written under their name.
    pub fn write(
        self,
        summary: &Summary,
        [mut beats, mut waves]: [SpooledTempFile; 2],
        owners: &mut Owners,
    ) -> Result<()> {
        // Many file systems ignore letter case.
        let name = self.files[0].to_string_lossy().to_lowercase();
        let claim = || (self.source.clone(), summary.file.clone());
        let (source, owner) = owners.0.entry(name).or_insert_with(claim);
        if *source != self.source {
            bail!(
                "{}: its results would overwrite those of {owner}; analyse it with another --out",
                summary.file
            );
        }
        let mut json = io::Cursor::new(summary.to_json() + "\n");
        let contents: [&mut dyn Read; 3] = [&mut beats, &mut waves, &mut json];
        let paths = self.files.iter().map(PathBuf::as_path);
        Ok(copy_whole(paths.zip(contents))?)
    }
}

pub fn no_room(error: io::Error) -> Error {
    anyhow!(
        "the beats cannot be kept in a temporary file: {}; set TMPDIR to a writable folder with room",
        error.kind()
    )
}
