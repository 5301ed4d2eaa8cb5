//! A picture as boxes and arrows, before it has a layout.

/// Boxes joined by arrows that lead down, ready to be written as SVG or DOT.
///
/// ```
/// use fairseat::{AssignmentSet, LatinSquare, Lattice};
///
/// let lattice = Lattice::new(&LatinSquare::of_size(4)?.masked_market(), AssignmentSet::Legal);
/// let mut svg = Vec::new();
/// fairseat_io::Picture::of_assignments(&lattice, 100)?.write_svg(&mut svg)?;
/// assert!(String::from_utf8(svg)?.contains("10 legal assignments"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Picture {
    pub(super) title: String,
    /// How to read it, a line at a time.
    pub(super) caption: Vec<&'static str>,
    pub(super) nodes: Vec<Node>,
    pub(super) arrows: Vec<Arrow>,
}

#[derive(Clone, Debug)]
pub(super) struct Node {
    /// The first is a heading. None has a control character.
    pub(super) lines: Vec<String>,
    /// What a pointer over the box shows.
    pub(super) details: Vec<String>,
    /// Whether it belongs to the stable set too, in a picture of the legal one.
    pub(super) is_marked: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Arrow {
    pub(super) from: usize,
    pub(super) to: usize,
    /// It may be empty.
    pub(super) label: String,
}

/// Why a [`Picture`] was not made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DrawError {
    /// The lattice has more rotations than the limit.
    #[error("there are {rotations} rotations, and the limit for a picture is {limit}")]
    #[non_exhaustive]
    TooManyRotations {
        /// The lattice's number of rotations.
        rotations: usize,
        /// The limit that was given.
        limit: usize,
    },
    /// The lattice has more members than the limit.
    #[error("there are more than {limit} assignments, which is the limit for a picture")]
    #[non_exhaustive]
    TooManyAssignments {
        /// The limit that was given.
        limit: usize,
    },
}

pub(super) const INK: &str = "#1f2933";
pub(super) const FILL: &str = "#f5f7fa";
pub(super) const MARKED_FILL: &str = "#ffe8a3";
