//! Pictures of a lattice. `content` decides what they say; `svg` and `dot` each render that.

mod content;
mod dot;
mod layout;
mod svg;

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
    title: String,
    /// How to read it, a line at a time.
    caption: Vec<&'static str>,
    nodes: Vec<Node>,
    arrows: Vec<Arrow>,
}

#[derive(Clone, Debug)]
struct Node {
    /// The first is a heading. None has a control character.
    lines: Vec<String>,
    /// What a pointer over the box shows.
    details: Vec<String>,
    /// Whether it belongs to the stable set too, in a picture of the legal one.
    is_marked: bool,
}

#[derive(Clone, Debug)]
struct Arrow {
    from: usize,
    to: usize,
    /// It may be empty.
    label: String,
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

const INK: &str = "#1f2933";
const FILL: &str = "#f5f7fa";
const MARKED_FILL: &str = "#ffe8a3";
