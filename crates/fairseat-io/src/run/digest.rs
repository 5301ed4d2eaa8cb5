//! The size and SHA-256 digest of what is read or written.

use std::{
    fs::File,
    io::{self, BufReader, Write},
    path::Path,
};

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::text::hex;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct FileDigest {
    pub(super) file: String,
    pub(super) bytes: u64,
    pub(super) sha256: String,
}

pub(super) struct Digesting<W> {
    sink: W,
    hasher: Sha256,
    bytes: u64,
}

impl<W: Write> Digesting<W> {
    pub(super) fn new(sink: W) -> Self {
        Self { sink, hasher: Sha256::new(), bytes: 0 }
    }

    pub(super) fn finish(self, name: &str) -> FileDigest {
        FileDigest { file: name.into(), bytes: self.bytes, sha256: hex(&self.hasher.finalize()) }
    }
}

impl<W: Write> Write for Digesting<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.sink.write(bytes)?;
        self.hasher.update(&bytes[..written]);
        self.bytes += written as u64;
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.sink.flush()
    }
}

/// Fails for anything but a regular file: a pipe cannot be read twice, and a device may never end.
pub(super) fn digest_file(path: &Path, name: &str) -> io::Result<FileDigest> {
    if !path.metadata()?.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    let mut sink = Digesting::new(io::sink());
    io::copy(&mut BufReader::with_capacity(1 << 16, File::open(path)?), &mut sink)?;
    Ok(sink.finish(name))
}
