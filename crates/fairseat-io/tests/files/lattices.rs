//! Lattices as CSV, JSON and pictures, read back by other libraries' parsers.

use std::{collections::BTreeSet, io};

use fairseat::{
    Application, AssignmentSet, Generator, LatinSquare, Lattice, MarketBuilder, Priority, Student,
};
use fairseat_io::{DrawError, Picture, write_assignment_lines, write_pairs, write_rotations};
use serde_json::{Value, json};

const STUDENTS: [&str; 2] = ["=<script>&lt;\"", "a\\N\n\u{9b}\u{202e}\u{ffff}"];
const SCHOOLS: [&str; 2] = ["]]></text>", "מדרסה"];

/// Each student has her first choice or her second, and a third student has no list.
fn awkward() -> Lattice {
    let mut builder = MarketBuilder::new();
    let schools = SCHOOLS.map(|name| builder.add_school(name, 1).unwrap());
    for (a, name) in STUDENTS.into_iter().enumerate() {
        let student = builder.add_student(Student::new(name)).unwrap();
        for rank in [0, 1] {
            let application = Application::new(student, schools[a ^ rank as usize], rank);
            builder
                .add_application(application.with_priority(Priority::Score(rank.into())))
                .unwrap();
        }
    }
    builder.add_student(Student::new("null")).unwrap();
    Lattice::new(&builder.build().unwrap().to_strict().unwrap(), AssignmentSet::Stable)
}

fn latin(size: usize, masked: bool) -> Lattice {
    let square = LatinSquare::of_size(size).unwrap();
    Lattice::new(
        &if masked { square.masked_market() } else { square.market() },
        AssignmentSet::Legal,
    )
}

fn text<T>(write: impl FnOnce(&mut Vec<u8>) -> io::Result<T>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn json_gives_back_every_name_and_no_control_character() {
    let ([x, y], [p, q], lattice) = (STUDENTS, SCHOOLS, awkward());
    let market = lattice.market().market();
    let lines = text(|sink| write_assignment_lines(market, lattice.assignments(), sink));
    let members: Vec<Value> = lines.lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!(members, [json!({x: p, y: q, "null": null}), json!({x: q, y: p, "null": null})]);

    let rotations = text(|sink| write_rotations(&lattice, sink));
    let rotation = json!({
        "id": 1,
        "predecessors": [],
        "student_moves": [{"student": x, "from": p, "to": q}, {"student": y, "from": q, "to": p}],
        "school_moves": [{"school": q, "from": x, "to": y}, {"school": p, "from": y, "to": x}],
    });
    let expected = json!({"set": "stable", "student_optimal": members[0], "rotations": [rotation]});
    assert_eq!(rotations.parse::<Value>().unwrap(), expected);
    assert!(!(lines + &rotations).contains(['\u{9b}', '\u{202e}']));
}

#[test]
fn a_set_without_rotations_is_valid_json_and_a_valid_picture() {
    let lattice = latin(1, false);
    let json: Value = text(|sink| write_rotations(&lattice, sink)).parse().unwrap();
    assert_eq!(json["rotations"], json!([]));
    assert_eq!(Drawn::of(&Picture::of_rotations(&lattice, 0).unwrap()).boxes.len(), 0);
    assert_eq!(Drawn::of(&Picture::of_assignments(&lattice, 1).unwrap()).boxes.len(), 1);
}

#[test]
fn pairs_are_no_formulas() {
    let csv = text(|sink| write_pairs(&awkward(), sink));
    assert!(csv.starts_with("student,school\n\"'=<script>&lt;\"\"\",]]></text>\n"), "{csv}");
}

struct Drawn {
    boxes: Vec<DrawnBox>,
    /// The boxes on whose edges each arrow starts and ends.
    arrows: BTreeSet<[usize; 2]>,
}

struct DrawnBox {
    lines: Vec<String>,
    frames: usize,
    /// Left and top, and right and bottom.
    corners: [[f64; 2]; 2],
}

impl Drawn {
    /// Also checks that boxes do not overlap, that all lies on the page, and that arrows lead down
    /// and pass behind no box.
    fn of(picture: &Picture) -> Self {
        let svg = text(|sink| picture.write_svg(sink));
        let document = roxmltree::Document::parse(&svg).unwrap();
        let known = ["", "svg", "title", "defs", "marker", "path", "rect", "text", "g"];
        assert!(document.descendants().all(|node| known.contains(&node.tag_name().name())));
        let of_class = |name| {
            let has = move |class: &str| class.starts_with(name);
            document.descendants().filter(move |node| node.attribute("class").is_some_and(has))
        };
        let numbers = |text: &str| -> Vec<f64> {
            text.split(['M', 'L', 'Q', ' ', '(', ')'])
                .filter_map(|word| word.parse().ok())
                .collect()
        };

        let boxes = of_class("box").map(|group| {
            let tagged = |name| group.children().filter(move |node| node.has_tag_name(name));
            let frame = tagged("rect").next().unwrap();
            let [x, y, width, height] = ["x", "y", "width", "height"]
                .map(|name| numbers(frame.attribute(name).unwrap())[0]);
            let shift = numbers(group.parent().unwrap().attribute("transform").unwrap());
            let page = numbers(document.root_element().attribute("viewBox").unwrap());
            assert!(x + shift[0] > 0.0 && x + width + shift[0] < page[2], "{svg}");
            assert!(y >= 0.0 && y + height + shift[1] < page[3], "{svg}");
            let lines = tagged("text").map(|node| node.text().unwrap().to_owned()).collect();
            DrawnBox {
                lines,
                frames: tagged("rect").count(),
                corners: [[x, y], [x + width, y + height]],
            }
        });
        let boxes: Vec<_> = boxes.collect();
        let touching = |[low, high]: [[f64; 2]; 2]| {
            let meets = |b: &DrawnBox| {
                (0..2).all(|i| low[i] < b.corners[1][i] + 0.2 && b.corners[0][i] < high[i] + 0.2)
            };
            let found: Vec<_> = (0..boxes.len()).filter(|&at| meets(&boxes[at])).collect();
            assert_eq!(found.len(), 1, "{svg}");
            found[0]
        };
        assert!(boxes.iter().map(|each| touching(each.corners)).eq(0..boxes.len()));
        let arrows = of_class("arrow").map(|path| {
            let way = numbers(path.attribute("d").unwrap());
            let ends = [*way.first_chunk().unwrap(), *way.last_chunk::<2>().unwrap()];
            assert!(ends[0][1] < ends[1][1], "{svg}");
            let between = |pair: &[[f64; 2]], share: f64| {
                [0, 1].map(|i| pair[0][i] + share * (pair[1][i] - pair[0][i]))
            };
            let stretches = way.as_chunks().0.windows(2);
            for point in
                stretches.flat_map(|pair| (0..20).map(move |n| between(pair, f64::from(n) / 20.0)))
            {
                let hides = |b: &DrawnBox| {
                    (0..2).all(|i| {
                        b.corners[0][i] + 0.2 < point[i] && point[i] < b.corners[1][i] - 0.2
                    })
                };
                assert!(!boxes.iter().any(hides), "{svg}");
            }
            ends.map(|point| touching([point; 2]))
        });
        Self { arrows: arrows.collect(), boxes }
    }

    fn marked(&self) -> Vec<usize> {
        (0..self.boxes.len()).filter(|&at| self.boxes[at].frames == 2).collect()
    }
}

fn dot_arrows(picture: &Picture) -> BTreeSet<[usize; 2]> {
    let ends = |line: &str| {
        let words: Vec<_> = line.trim().split([' ', ';']).collect();
        (words.get(1) == Some(&"->"))
            .then(|| [0, 2].map(|at| words[at].parse::<usize>().unwrap() - 1))
    };
    text(|sink| picture.write_dot(sink)).lines().filter_map(ends).collect()
}

#[test]
fn the_hasse_diagram_joins_each_assignment_to_those_directly_below_it() {
    for (size, count) in [(4, 10), (6, 48)] {
        let lattice = latin(size, true);
        let members: Vec<_> = lattice.assignments().collect();
        let is_above =
            |x: usize, y: usize| x != y && lattice.market().dominates(&members[x], &members[y]);
        let is_direct = |&[x, y]: &[usize; 2]| {
            is_above(x, y) && !(0..count).any(|z| is_above(x, z) && is_above(z, y))
        };
        let covers =
            (0..count * count).map(|at| [at / count, at % count]).filter(is_direct).collect();

        let picture = Picture::of_assignments(&lattice, count).unwrap();
        let drawn = Drawn::of(&picture);
        assert_eq!(
            (drawn.boxes.len(), &drawn.arrows, &dot_arrows(&picture)),
            (count, &covers, &covers)
        );
        let bottom = members.iter().position(|member| *member == lattice.school_optimal());
        assert_eq!(drawn.marked(), [bottom.unwrap()]);
        let refusal = Picture::of_assignments(&lattice, count - 1).unwrap_err();
        assert!(matches!(refusal, DrawError::TooManyAssignments { .. }));
    }
}

#[test]
fn the_poset_has_the_direct_precedences_and_marks_the_stable_rotations() {
    for (size, masked, count) in [(4, true, 6), (4, false, 6), (8, true, 28), (10, false, 45)] {
        let lattice = latin(size, masked);
        let direct =
            lattice.direct_precedences().iter().map(|(x, y)| [x.index(), y.index()]).collect();
        let picture = Picture::of_rotations(&lattice, count).unwrap();
        let drawn = Drawn::of(&picture);
        assert_eq!(
            (drawn.boxes.len(), &drawn.arrows, &dot_arrows(&picture)),
            (count, &direct, &direct)
        );
        assert_eq!(drawn.marked().len(), if masked { 0 } else { count });
        let refusal = Picture::of_rotations(&lattice, count - 1).unwrap_err();
        assert!(
            matches!(refusal, DrawError::TooManyRotations { rotations, .. } if rotations == count)
        );
    }
}

#[test]
fn an_uneven_order_is_drawn_and_written_with_its_direct_precedences() {
    let generator = Generator::city().with_students(600).with_schools(60).with_list_length(6);
    let market = generator.with_seats_per_student(0.9).generate("1").unwrap();
    let lattice = Lattice::new(&market.to_strict().unwrap(), AssignmentSet::Legal);
    let direct: BTreeSet<_> =
        lattice.direct_precedences().iter().map(|(x, y)| [x.index(), y.index()]).collect();
    assert!(
        direct.len() < lattice.rotations().flat_map(|rotation| rotation.predecessors()).count()
    );
    assert_eq!(Drawn::of(&Picture::of_rotations(&lattice, 200).unwrap()).arrows, direct);

    let json: Value = text(|sink| write_rotations(&lattice, sink)).parse().unwrap();
    let written = json["rotations"].as_array().unwrap().iter().flat_map(|rotation| {
        let earlier = rotation["predecessors"].as_array().unwrap().iter();
        earlier.map(|id| [id, &rotation["id"]].map(|id| id.as_u64().unwrap() as usize - 1))
    });
    assert_eq!(written.collect::<BTreeSet<_>>(), direct);
}

#[test]
fn names_stay_text_in_pictures() {
    let picture = Picture::of_rotations(&awkward(), 1).unwrap();
    let expected = [
        "R1",
        "=<script>&lt;\": ]]></text> → \u{200e}מדרסה\u{200e}",
        "a\\N\\n\\u{9b}\\u{202e}\u{fffd}: \u{200e}מדרסה\u{200e} → ]]></text>",
    ];
    assert_eq!(Drawn::of(&picture).boxes[0].lines, expected);
    let dot = text(|sink| picture.write_dot(sink));
    assert!(dot.contains(r#"label="R1\n=<script>&amp;lt;\": ]]>"#), "{dot}");
    assert!(dot.contains(r"\na\\N\\n\\u{9b}"), "{dot}");
}
