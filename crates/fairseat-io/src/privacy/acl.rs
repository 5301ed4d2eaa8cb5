//! POSIX access control lists, as Linux stores them. Other systems' files count as having none.

use std::{fs::File, io, path::Path};

use fairseat::Account;

/// Who may use the file or folder.
pub(super) const ACCESS: &str = "system.posix_acl_access";
/// What a folder hands down to all that is made in it.
pub(super) const DEFAULT: &str = "system.posix_acl_default";

const VERSION: [u8; 4] = 2u32.to_le_bytes();

/// The tags of the entries.
const OWNER: u16 = 0x01;
const USER: u16 = 0x02;
const OWNING_GROUP: u16 = 0x04;
const GROUP: u16 = 0x08;
const MASK: u16 = 0x10;
const OTHERS: u16 = 0x20;

struct Entry {
    tag: u16,
    rights: u16,
    id: u32,
}

/// A plain mode is the list of three entries.
pub(super) struct Acl(Vec<Entry>);

impl Acl {
    /// `stored` is the attribute [`ACCESS`], if there is one.
    pub(super) fn new(mode: u32, stored: Option<Vec<u8>>) -> io::Result<Self> {
        let Some(stored) = stored else {
            let entry = |(tag, shift)| Entry { tag, rights: (mode as u16 >> shift) & 7, id: !0 };
            return Ok(Self([(OWNER, 6u16), (OWNING_GROUP, 3), (OTHERS, 0)].map(entry).into()));
        };
        let entries = stored.strip_prefix(&VERSION).ok_or(io::ErrorKind::InvalidData)?;
        let entry = |&[t0, t1, r0, r1, id @ ..]: &[u8; 8]| Entry {
            tag: u16::from_le_bytes([t0, t1]),
            rights: u16::from_le_bytes([r0, r1]),
            id: u32::from_le_bytes(id),
        };
        Ok(Self(entries.as_chunks().0.iter().map(entry).collect()))
    }

    /// The attribute [`ACCESS`], unless the mode says it all.
    pub(super) fn stored(&self) -> Option<Vec<u8>> {
        let bytes = |&Entry { tag, rights, id }: &Entry| {
            [&tag.to_le_bytes()[..], &rights.to_le_bytes(), &id.to_le_bytes()].concat()
        };
        self.rights(MASK)
            .map(|_| VERSION.into_iter().chain(self.0.iter().flat_map(bytes)).collect())
    }

    pub(super) fn mode(&self) -> u32 {
        let group = self.rights(MASK).or(self.rights(OWNING_GROUP));
        let classes = [self.rights(OWNER), group, self.rights(OTHERS)];
        classes.into_iter().fold(0, |mode, rights| mode << 3 | u32::from(rights.unwrap_or(0)))
    }

    fn rights(&self, tag: u16) -> Option<u16> {
        self.0.iter().find(|entry| entry.tag == tag).map(|entry| entry.rights)
    }

    /// Each entry's account, which is `None` for all others, and the rights that it has in effect.
    pub(super) fn grants(&self, owner: u32, group: u32) -> Vec<(Option<Account>, u16)> {
        let mask = self.rights(MASK).unwrap_or(7);
        let grant = |entry: &Entry| match entry.tag {
            MASK => None,
            OWNER => Some((Some(Account::User(owner)), entry.rights)),
            OTHERS => Some((None, entry.rights)),
            _ => Some((entry.account(group), entry.rights & mask)),
        };
        self.0.iter().filter_map(grant).collect()
    }

    /// Leaves rights only to the owner, and to the accounts that may keep them.
    pub(super) fn restrict(&mut self, group: u32, may_keep: impl Fn(Account) -> bool) {
        let is_not_owners = |entry: &&mut Entry| ![OWNER, MASK].contains(&entry.tag);
        let mut left = 0;
        for entry in self.0.iter_mut().filter(is_not_owners) {
            if !entry.account(group).is_some_and(&may_keep) {
                entry.rights = 0;
            }
            left |= entry.rights;
        }
        self.limit(MASK, left);
    }

    /// The owning group keeps at most these rights.
    pub(super) fn limit_group(&mut self, rights: u16) {
        self.limit(OWNING_GROUP, rights);
    }

    /// For a file that has another group than this list was meant for. Members of either may now count
    /// as the group or as others, so both get only what both had.
    pub(super) fn forget_group(&mut self) {
        let both = [OWNING_GROUP, OTHERS, MASK].map(|tag| self.rights(tag).unwrap_or(7));
        let both = both.into_iter().fold(7, |all, rights| all & rights);
        self.limit(OWNING_GROUP, both);
        self.limit(OTHERS, both);
    }

    fn limit(&mut self, tag: u16, rights: u16) {
        self.0.iter_mut().filter(|entry| entry.tag == tag).for_each(|entry| entry.rights &= rights);
    }
}

impl Entry {
    fn account(&self, owning_group: u32) -> Option<Account> {
        match self.tag {
            USER => Some(Account::User(self.id)),
            GROUP => Some(Account::Group(self.id)),
            OWNING_GROUP => Some(Account::Group(owning_group)),
            _ => None,
        }
    }
}

pub(super) use attributes::{of_file, of_path, store};

#[cfg(target_os = "linux")]
mod attributes {
    use rustix::{fs, io::Errno};

    use super::{File, Path, io};

    /// Linux allows no larger attribute.
    const MAX_BYTES: usize = 1 << 16;

    fn read(get: impl FnOnce(&mut [u8]) -> Result<usize, Errno>) -> io::Result<Option<Vec<u8>>> {
        let mut bytes = vec![0; MAX_BYTES];
        match get(&mut bytes) {
            Ok(length) => Ok(Some(bytes[..length].into())),
            Err(Errno::NODATA | Errno::NOTSUP) => Ok(None),
            Err(error) => Err(error.into()),
        }
    }

    pub(crate) fn of_path(path: &Path, name: &str) -> io::Result<Option<Vec<u8>>> {
        read(|bytes| fs::getxattr(path, name, bytes))
    }

    pub(crate) fn of_file(file: &File, name: &str) -> io::Result<Option<Vec<u8>>> {
        read(|bytes| fs::fgetxattr(file, name, bytes))
    }

    pub(crate) fn store(file: &File, name: &str, list: Option<Vec<u8>>) -> io::Result<()> {
        match list {
            list if list == of_file(file, name)? => Ok(()),
            Some(list) => Ok(fs::fsetxattr(file, name, &list, fs::XattrFlags::empty())?),
            None => Ok(fs::fremovexattr(file, name)?),
        }
    }
}

#[cfg(not(target_os = "linux"))]
mod attributes {
    use super::{File, Path, io};

    pub(crate) fn of_path(_: &Path, _: &str) -> io::Result<Option<Vec<u8>>> {
        Ok(None)
    }

    pub(crate) fn of_file(_: &File, _: &str) -> io::Result<Option<Vec<u8>>> {
        Ok(None)
    }

    pub(crate) fn store(_: &File, _: &str, _: Option<Vec<u8>>) -> io::Result<()> {
        Ok(())
    }
}
