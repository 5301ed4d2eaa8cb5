//! What the two pictures show. The more boxes there are, the less each says, and the more is left
//! to the text under the pointer.

use std::collections::HashMap;

use fairseat::{AssignmentSet, Lattice, RotationId};

use super::picture::{Arrow, DrawError, Node, Picture};
use crate::{
    text::printable,
    wording::words::counted,
    write::lattice::{rotation_number, set_name},
};

/// With more boxes than this, they show no names.
const MAX_FULL_BOXES: usize = 40;
/// The most students that a box names, and that the text under the pointer does.
const MAX_LINES: usize = 12;
const MAX_DETAILS: usize = 40;
const MAX_NAME_CHARS: usize = 40;

impl Picture {
    /// A usual limit on rotations: more take minutes to lay out as SVG.
    pub const ROTATION_LIMIT: usize = 1_000;
    /// A usual limit on assignments.
    pub const ASSIGNMENT_LIMIT: usize = 300;

    /// The order of the lattice's rotations, without the arrows that others imply. In a picture of
    /// the legal set, the rotations between stable assignments are marked.
    ///
    /// # Errors
    ///
    /// If there are more than `limit` rotations.
    pub fn of_rotations(lattice: &Lattice, limit: usize) -> Result<Self, DrawError> {
        let (market, count) = (lattice.base_market(), lattice.rotations().len());
        if count > limit {
            return Err(DrawError::TooManyRotations { rotations: count, limit });
        }
        let mut is_marked = vec![false; count];
        if let Some(stable) = stable_part(lattice) {
            for (end, mark) in [(stable.school_optimal(), true), (stable.student_optimal(), false)]
            {
                let above = lattice.rotations_above(&end).expect("a stable assignment is legal");
                above.iter().for_each(|rotation| is_marked[rotation.index()] = mark);
            }
        }
        let nodes = lattice.rotations().map(|rotation| {
            let moves = rotation.student_moves().map(|step| {
                let [from, to] =
                    [step.from, step.to].map(|school| shown(market.school_name(school)));
                format!("{}: {from} → {to}", shown(market.student_name(step.student)))
            });
            let mut lines = vec![label(rotation.id())];
            match count <= MAX_FULL_BOXES {
                true => lines.extend(first_lines(moves.clone(), MAX_LINES)),
                false => lines[0] += &format!(" ({})", moves.len()),
            }
            let is_marked = is_marked[rotation.id().index()];
            Node { lines, details: first_lines(moves, MAX_DETAILS), is_marked }
        });
        let nodes = nodes.collect();
        let arrow = |(from, to): (RotationId, RotationId)| Arrow {
            from: from.index(),
            to: to.index(),
            label: String::new(),
        };

        let mut caption = match count {
            0 => vec!["The set has only one assignment."],
            _ => vec![
                "A rotation moves each of its students to a school that she likes less.",
                "An arrow leads from a rotation to one that can only come after it.",
            ],
        };
        caption.extend((count > MAX_FULL_BOXES).then_some("In brackets: how many students move."));
        let marks = "A double frame marks a rotation between two stable assignments.";
        caption.extend(is_marked.contains(&true).then_some(marks));
        let title =
            format!("{} of the {} set", counted(count, "rotation"), set_name(lattice.set()));
        let arrows = lattice.direct_precedences().into_iter().map(arrow).collect();
        Ok(Self { title, caption, nodes, arrows })
    }

    /// The lattice's Hasse diagram, with the student-optimal member at the top. Members are numbered
    /// in the order of [`Lattice::assignments`]. In a picture of the legal set, the stable ones are
    /// marked.
    ///
    /// # Errors
    ///
    /// If there are more than `limit` members.
    pub fn of_assignments(lattice: &Lattice, limit: usize) -> Result<Self, DrawError> {
        if lattice.rotations().len() >= limit || lattice.assignments().nth(limit).is_some() {
            return Err(DrawError::TooManyAssignments { limit });
        }
        let (market, count) = (lattice.base_market(), lattice.assignments().count());
        let movers: Vec<_> =
            market.students().filter(|&student| lattice.schools_of(student).count() > 1).collect();
        let (top, stable) = (lattice.student_optimal(), stable_part(lattice));
        let names_all = count <= MAX_FULL_BOXES && movers.len() <= MAX_LINES;

        let (mut nodes, mut eliminated) = (Vec::new(), Vec::new());
        for (number, member) in (1..).zip(lattice.assignments()) {
            let seat = |&student| {
                let school = member.school_of(student).map_or("", |id| market.school_name(id));
                format!("{}: {}", shown(market.student_name(student)), shown(school))
            };
            let moved: Vec<_> =
                movers.iter().filter(|&&a| member.school_of(a) != top.school_of(a)).collect();
            let is_marked = stable.as_ref().is_some_and(|stable| stable.contains(&member));
            let mut lines = vec![format!("#{number}{}", if is_marked { " stable" } else { "" })];
            if names_all {
                lines.extend(movers.iter().map(seat));
            } else if count <= MAX_FULL_BOXES {
                lines.push(format!("{} worse off", moved.len()));
            }
            let details = first_lines(moved.into_iter().map(seat), MAX_DETAILS);
            nodes.push(Node { lines, details, is_marked });
            eliminated
                .push(lattice.rotations_above(&member).expect("the lattice lists its members"));
        }

        let mut caption = vec![
            "The top is best for every student, and the bottom for every school.",
            "An arrow is one rotation: some students lose, and none gains.",
        ];
        if names_all && movers.len() < market.students().len() {
            caption.push("Students who are not shown have the same place in all.");
        } else if !names_all && count <= MAX_FULL_BOXES {
            caption.push("Each box counts the students who are worse off than at the top.");
        }
        caption.extend(stable.is_some().then_some("A double frame marks a stable assignment."));
        let title = counted(count, &format!("{} assignment", set_name(lattice.set())));
        Ok(Self { title, caption, nodes, arrows: covers(&eliminated) })
    }
}

/// An arrow to each set of rotations from each that lacks just one of them.
fn covers(sets: &[Vec<RotationId>]) -> Vec<Arrow> {
    let position: HashMap<&[RotationId], usize> = sets.iter().map(Vec::as_slice).zip(0..).collect();
    let mut arrows = Vec::new();
    for (to, set) in sets.iter().enumerate() {
        for (at, &rotation) in set.iter().enumerate() {
            if let Some(&from) = position.get(&*[&set[..at], &set[at + 1..]].concat()) {
                let label =
                    if sets.len() <= MAX_FULL_BOXES { label(rotation) } else { String::new() };
                arrows.push(Arrow { from, to, label });
            }
        }
    }
    arrows
}

/// The stable lattice, unless this is it already.
fn stable_part(lattice: &Lattice) -> Option<Lattice> {
    let is_wider = lattice.set() != AssignmentSet::Stable;
    is_wider.then(|| Lattice::new(lattice.market(), AssignmentSet::Stable))
}

fn label(rotation: RotationId) -> String {
    format!("R{}", rotation_number(rotation))
}

/// At most `most` lines, of which the last counts those that are left out.
fn first_lines(lines: impl ExactSizeIterator<Item = String>, most: usize) -> Vec<String> {
    match lines.len() {
        count if count <= most => lines.collect(),
        count => lines.take(most - 1).chain([format!("and {} more", count + 1 - most)]).collect(),
    }
}

/// A name that fits a box, has only characters that XML allows, and cannot turn an arrow around.
fn shown(name: &str) -> String {
    let mut text = printable(name).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    if let Some((end, _)) = text.char_indices().nth(MAX_NAME_CHARS) {
        text.replace_range(end.., "…");
    }
    let is_right_to_left = |character| {
        matches!(character, '\u{590}'..='\u{8ff}' | '\u{200f}' | '\u{fb1d}'..='\u{fefc}')
            || matches!(character, '\u{10800}'..='\u{10fff}' | '\u{1e800}'..='\u{1efff}')
    };
    // Left-to-right marks keep the line's direction, and keep two such names from joining.
    if text.chars().any(is_right_to_left) { format!("\u{200e}{text}\u{200e}") } else { text }
}
