//! Where a picture's boxes and arrows go. The `dagre` crate does the layered layout.

use std::{collections::HashMap, io, panic, thread};

use dagre::{
    EdgeLabel, LayoutOptions, NodeLabel,
    graph::{Graph, GraphOptions},
    layout::types::LabelPos,
};

use super::picture::Arrow;

pub(super) type Point = [f64; 2];

pub(super) struct Layout {
    /// The centre of each box.
    pub(super) centres: Vec<Point>,
    /// Each arrow's way from one box's edge to the other's, and the centre of its label.
    pub(super) routes: Vec<(Vec<Point>, Option<Point>)>,
}

/// Lays out boxes of these widths and heights, right of 0 and below it. `label_size` gives the room
/// that an arrow's label needs.
pub(super) fn layout(
    sizes: &[Point],
    arrows: &[Arrow],
    label_size: fn(&str) -> Point,
) -> io::Result<Layout> {
    // The crate recurses along paths, so it gets a stack that grows with the picture.
    let stack = (8 << 20) + 4096 * (sizes.len() + arrows.len());
    thread::scope(|scope| {
        let work = || arrange(sizes, arrows, label_size);
        let worker = thread::Builder::new().stack_size(stack).spawn_scoped(scope, work)?;
        Ok(worker.join().unwrap_or_else(|cause| panic::resume_unwind(cause)))
    })
}

fn arrange(sizes: &[Point], arrows: &[Arrow], label_size: fn(&str) -> Point) -> Layout {
    let mut graph =
        Graph::with_options(GraphOptions { directed: true, multigraph: true, compound: true });
    for (at, &[width, height]) in sizes.iter().enumerate() {
        graph.set_node(at.to_string(), Some(NodeLabel { width, height, ..NodeLabel::default() }));
    }
    for Arrow { from, to, label } in arrows {
        let [width, height] = if label.is_empty() { [0.0; 2] } else { label_size(label) };
        let label = EdgeLabel { width, height, labelpos: LabelPos::Center, ..EdgeLabel::default() };
        graph.set_edge(from.to_string(), to.to_string(), Some(label), None);
    }
    if !sizes.is_empty() {
        let spacing = LayoutOptions {
            nodesep: 18.0,
            edgesep: 8.0,
            ranksep: 48.0,
            ..LayoutOptions::default()
        };
        dagre::layout(&mut graph, Some(spacing));
    }

    let centre = |at: usize| {
        let node = graph.node(&at.to_string()).expect("every box was added");
        [node.x, node.y].map(|value| value.expect("the layout places every box"))
    };
    let centres: Vec<_> = (0..sizes.len()).map(centre).collect();
    let rows = Rows::new(&centres, sizes);
    let route = |arrow: &Arrow| {
        let edge = graph.edge(&arrow.from.to_string(), &arrow.to.to_string(), None);
        let edge = edge.expect("every arrow was added");
        let bends: Vec<_> = edge.points.iter().map(|point| [point.x, point.y]).collect();
        (rows.route(arrow, &bends[1..bends.len() - 1]), edge.x.zip(edge.y).map(Point::from))
    };
    Layout { routes: arrows.iter().map(route).collect(), centres }
}

/// The rows that the boxes stand in. The crate aims an arrow straight at a box's centre, which can
/// take it behind a neighbour. Here it runs sideways only between two rows.
struct Rows<'a> {
    centres: &'a [Point],
    sizes: &'a [Point],
    /// Half of each row's height, by the height at which its middle lies.
    reach: HashMap<i64, f64>,
}

impl<'a> Rows<'a> {
    fn new(centres: &'a [Point], sizes: &'a [Point]) -> Self {
        let mut reach = HashMap::new();
        for (centre, size) in centres.iter().zip(sizes) {
            let most = reach.entry(centre[1].round() as i64).or_insert(0.0);
            *most = f64::max(*most, size[1] / 2.0);
        }
        Self { centres, sizes, reach }
    }

    /// The ends of the upright stretch through this point's row, or just the point between rows.
    fn through(&self, [x, y]: Point) -> [Point; 2] {
        let reach = self.reach.get(&(y.round() as i64)).copied().unwrap_or(0.0);
        [[x, y - reach], [x, y + reach]]
    }

    /// From the bottom of one box to the top of the other. There is a bend between any two rows.
    fn route(&self, arrow: &Arrow, bends: &[Point]) -> Vec<Point> {
        let port = |at: usize, towards: Point| {
            let ([x, y], [width, height]) = (self.centres[at], self.sizes[at]);
            let x = towards[0].clamp(x - 0.3 * width, x + 0.3 * width);
            ([x, y - height / 2.0], self.through([x, y]), [x, y + height / 2.0])
        };
        let (_, [_, below], start) = port(arrow.from, bends[0]);
        let (end, [above, _], _) = port(arrow.to, bends[bends.len() - 1]);
        let between = bends.iter().flat_map(|&bend| self.through(bend));
        let mut points: Vec<_> =
            [start, below].into_iter().chain(between).chain([above, end]).collect();
        points.dedup();
        points
    }
}
