//! The records of an `.xls` workbook's stream, one in memory at a time.

use std::io::{BufRead, Seek, SeekFrom};

use crate::read::sheet::trouble::Trouble;

pub(super) const BEGIN: u16 = 0x0809;
pub(super) const END: u16 = 0x000A;
const CONTINUE: u16 = 0x003C;

pub(super) struct Records<R> {
    stream: R,
    length: u64,
    position: u64,
    /// How many more bytes may be read. Sheets that claim the same bytes run out of it.
    allowance: u64,
    /// The current record's kind and content, and how much of that was taken.
    kind: u16,
    pub(super) data: Vec<u8>,
    taken: usize,
    /// Whether the current record was read ahead, and is still to be handed out.
    is_held: bool,
}

impl<R: BufRead + Seek> Records<R> {
    pub(super) fn new(stream: R, length: u64) -> Self {
        let allowance = length.saturating_mul(2);
        let data = Vec::new();
        Self { stream, length, position: 0, allowance, kind: 0, data, taken: 0, is_held: false }
    }

    pub(super) fn go_to(&mut self, position: u64) -> Result<(), Trouble> {
        if position > self.length {
            return Err("a sheet starts past its end".into());
        }
        (self.position, self.is_held) = (self.stream.seek(SeekFrom::Start(position))?, false);
        Ok(())
    }

    /// Moves on to the next record, and gives its kind.
    pub(super) fn advance(&mut self) -> Result<Option<u16>, Trouble> {
        if std::mem::take(&mut self.is_held) {
            return Ok(Some(self.kind));
        } else if self.position == self.length {
            return Ok(None);
        }
        let (mut head, cut) = ([0; 4], |_| "it ends in the middle of a record");
        self.stream.read_exact(&mut head).map_err(cut)?;
        self.data.resize(u16::from_le_bytes([head[2], head[3]]).into(), 0);
        self.stream.read_exact(&mut self.data).map_err(cut)?;
        let size = 4 + self.data.len() as u64;
        self.allowance = self.allowance.checked_sub(size).ok_or("its sheets overlap")?;
        (self.kind, self.taken) = (u16::from_le_bytes([head[0], head[1]]), 0);
        self.position += size;
        Ok(Some(self.kind))
    }

    /// The bytes at this offset in the record.
    pub(super) fn bytes<const N: usize>(&self, at: usize) -> Result<[u8; N], Trouble> {
        let bytes = self.data.get(at..).and_then(|rest| rest.first_chunk());
        Ok(*bytes.ok_or("a record is too short")?)
    }

    pub(super) fn u16(&self, at: usize) -> Result<u16, Trouble> {
        self.bytes(at).map(u16::from_le_bytes)
    }

    pub(super) fn u32(&self, at: usize) -> Result<u32, Trouble> {
        self.bytes(at).map(u32::from_le_bytes)
    }

    /// Takes up to this many of the record's remaining bytes.
    pub(super) fn take(&mut self, most: usize) -> &[u8] {
        let start = self.taken;
        self.taken += most.min(self.left());
        &self.data[start..self.taken]
    }

    pub(super) fn left(&self) -> usize {
        self.data.len() - self.taken
    }

    /// Moves on only if the next record continues this one.
    pub(super) fn go_on(&mut self) -> Result<bool, Trouble> {
        let kind = self.advance()?;
        self.is_held = kind.is_some_and(|kind| kind != CONTINUE);
        Ok(kind == Some(CONTINUE))
    }
}
