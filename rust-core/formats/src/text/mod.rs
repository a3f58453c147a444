//! text

pub(crate) fn open(
    path: &std::path::Path,
    _: crate::Hints,
) -> Result<crate::Recording, crate::FileError> {
    Err(crate::FileError::malformed(path, "not read yet"))
}

pub(crate) const TARGET: crate::output::Target = crate::output::Target {
    holds: &[],
    write: |_, _, output| Err(output.refuse("not written yet")),
};
pub(crate) fn resembles(_start: &str) -> bool {
    false
}
