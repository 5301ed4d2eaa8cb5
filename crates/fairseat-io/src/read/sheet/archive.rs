//! Measures a zipped workbook before the workbook library unpacks it, and opens its parts.

use std::io::{self, BufRead, BufReader, Read, Seek};

use quick_xml::{
    XmlVersion,
    events::{BytesStart, Event},
};
use zip::ZipArchive;

use super::trouble::{MAX_UNPACKED, Trouble};

/// A small file can unpack to gigabytes. They are counted here in constant memory.
pub(super) fn open<R: Read + Seek>(file: R) -> Result<ZipArchive<R>, Trouble> {
    let mut archive = ZipArchive::new(file)?;
    let mut claimed = 0_u64;
    for at in 0..archive.len() {
        claimed = claimed.saturating_add(archive.by_index_raw(at)?.size());
    }
    if claimed > MAX_UNPACKED {
        return Err(Trouble::TooLarge);
    }
    for at in 0..archive.len() {
        let part = archive.by_index(at)?;
        let size = part.size();
        if io::copy(&mut part.take(size + 1), &mut io::sink())? > size {
            return Err("a part is larger than it claims".into());
        }
    }
    Ok(archive)
}

/// The part with this name, in which `<a/>` reads as `<a></a>`.
pub(super) fn xml<'a, R: Read + Seek>(
    archive: &'a mut ZipArchive<R>,
    name: &str,
) -> Option<quick_xml::Reader<impl BufRead + use<'a, R>>> {
    let mut xml = quick_xml::Reader::from_reader(BufReader::new(archive.by_name(name).ok()?));
    xml.config_mut().expand_empty_elements = true;
    Some(xml)
}

/// The first that `pick` makes of a tag with this name, whatever its prefix.
pub(super) fn find<T>(
    xml: &mut quick_xml::Reader<impl BufRead>,
    name: &str,
    pick: impl Fn(&BytesStart<'_>) -> Option<T>,
) -> Option<T> {
    let mut buffer = Vec::new();
    loop {
        match xml.read_event_into(&mut buffer).ok()? {
            Event::Eof => return None,
            Event::Start(tag) if tag.local_name().as_ref() == name => {
                if let Some(found) = pick(&tag) {
                    return Some(found);
                }
            }
            _ => {}
        }
        buffer.clear();
    }
}

pub(super) fn attribute(tag: &BytesStart<'_>, name: &str) -> Option<String> {
    let found = tag.try_get_attribute(name).ok()??;
    Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into())
}
