//! Packs the files of a format that has several into one POSIX tar archive.

use std::{
    fs::File,
    io::{self, Write},
    path::PathBuf,
};

const BLOCK: usize = 512;

pub(super) fn pack(paths: &[PathBuf], archive: &mut File) -> io::Result<()> {
    let now = jiff::Timestamp::now().as_second();
    for path in paths {
        let mut file = File::open(path)?;
        let size = file.metadata()?.len();
        let name = path.file_name().unwrap_or_default().as_encoded_bytes();
        if name.len() > 100 || size >= 1 << 33 {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        let mut header = [0; BLOCK];
        // Mode, owner, group, size, time, a blank checksum, and the type of a plain file.
        let (size_text, time) = (format!("{size:011o}"), format!("{now:011o}"));
        let numbers = [
            "0000600",
            "0000000",
            "0000000",
            &size_text,
            &time,
            "        0",
        ]
        .join("\0");
        header[..name.len()].copy_from_slice(name);
        header[100..][..numbers.len()].copy_from_slice(numbers.as_bytes());
        header[257..265].copy_from_slice(b"ustar\x0000");
        let sum: u32 = header.iter().copied().map(u32::from).sum();
        header[148..155].copy_from_slice(format!("{sum:06o}\0").as_bytes());
        archive.write_all(&header)?;
        io::copy(&mut file, archive)?;
        archive.write_all(&[0; BLOCK][..(size.wrapping_neg() % BLOCK as u64) as usize])?;
    }
    archive.write_all(&[0; 2 * BLOCK])
}
