//! Text files: bytes to blocks of whole lines in the file's order, and each block to rows on any thread.

pub(super) mod decode;
pub(super) mod file;
mod masks;
pub(super) mod split;
pub(super) mod stitch;
