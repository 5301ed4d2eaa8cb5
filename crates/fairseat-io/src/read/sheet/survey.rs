//! What there is to know of a sheet besides its values.

use calamine::Dimensions;

use super::{formats::Looks, formulas::Formulas, trouble::Trouble};

#[derive(Clone, Default)]
pub(super) struct Survey {
    /// Why the sheet cannot be read, though the others may be.
    pub(super) fault: Option<Trouble>,
    pub(super) formulas: Formulas,
    pub(super) looks: Looks,
    pub(super) merged: Vec<Dimensions>,
}
