//! Where a picture's boxes and arrows go. The `dagre` crate does the layered layout.

use std::{io, panic, thread};

use dagre::{
    EdgeLabel, LayoutOptions, NodeLabel,
    graph::{Graph, GraphOptions},
    layout::types::LabelPos,
};

use super::Arrow;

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
            ranksep: 40.0,
            ..LayoutOptions::default()
        };
        dagre::layout(&mut graph, Some(spacing));
    }

    let centre = |at: usize| {
        let node = graph.node(&at.to_string()).expect("every box was added");
        [node.x, node.y].map(|value| value.expect("the layout places every box"))
    };
    let route = |arrow: &Arrow| {
        let edge = graph.edge(&arrow.from.to_string(), &arrow.to.to_string(), None);
        let edge = edge.expect("every arrow was added");
        let points = edge.points.iter().map(|point| [point.x, point.y]).collect();
        (points, edge.x.zip(edge.y).map(Point::from))
    };
    Layout {
        centres: (0..sizes.len()).map(centre).collect(),
        routes: arrows.iter().map(route).collect(),
    }
}
