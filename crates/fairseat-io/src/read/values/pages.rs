//! Memory for a table that is read all over. It starts on a page, and on Linux it asks for large pages, so
//! that a lookup does not also wait for the translation of its address.

use std::alloc::{Layout, handle_alloc_error};

use bytemuck::Pod;
use memmap2::MmapMut;

pub(super) struct Pages(MmapMut);

impl Pages {
    /// Zeros, for at least this many values.
    pub(super) fn new<T: Pod>(count: usize) -> Self {
        let layout = Layout::array::<T>(count.max(1)).expect("the names are in memory already");
        let pages = MmapMut::map_anon(layout.size()).unwrap_or_else(|_| handle_alloc_error(layout));
        // Where the system has none to give, small pages do as well.
        #[cfg(target_os = "linux")]
        let _ = pages.advise(memmap2::Advice::HugePage);
        Self(pages)
    }

    #[inline(always)]
    pub(super) fn get<T: Pod>(&self) -> &[T] {
        bytemuck::cast_slice(&self.0)
    }

    pub(super) fn get_mut<T: Pod>(&mut self) -> &mut [T] {
        bytemuck::cast_slice_mut(&mut self.0)
    }
}
