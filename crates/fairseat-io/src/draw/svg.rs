//! A picture as one SVG file, with no script and no link to any other file.
//!
//! All text is monospaced, since that is the only way to know its width without the reader's fonts.

use std::io::{self, Write};

use quick_xml::escape::escape;
use unicode_width::UnicodeWidthStr;

use super::{
    layout::{Layout, Point, layout},
    picture::{FILL, INK, MARKED_FILL, Node, Picture},
};
use crate::write::lattice::buffered;

const FONT_SIZE: f64 = 12.0;
/// A little more than the advance of the usual monospaced fonts.
const CHARACTER: f64 = 0.62 * FONT_SIZE;
const LINE: f64 = 16.0;
const PADDING: f64 = 8.0;
const MARGIN: f64 = 20.0;
/// How far from a bend an arrow starts to turn.
const ROUNDING: f64 = 14.0;

fn text_size(text: &str) -> Point {
    [(text.width() as f64 * CHARACTER).ceil(), LINE]
}

fn widest<'a>(lines: impl IntoIterator<Item = &'a str>) -> f64 {
    lines.into_iter().map(|line| text_size(line)[0]).fold(0.0, f64::max)
}

fn box_size(node: &Node) -> Point {
    let text = [widest(node.lines.iter().map(String::as_str)), node.lines.len() as f64 * LINE];
    text.map(|length| length + 2.0 * PADDING)
}

impl Picture {
    /// Lays the picture out and writes it as SVG. The time grows faster than the number of boxes,
    /// and can be several seconds for a thousand.
    ///
    /// # Errors
    ///
    /// If `sink` fails, or no thread can be started for the layout.
    pub fn write_svg(&self, sink: impl Write) -> io::Result<()> {
        let sizes: Vec<_> = self.nodes.iter().map(box_size).collect();
        let Layout { centres, routes } = layout(&sizes, &self.arrows, text_size)?;
        let [drawn_width, drawn_height] = [0, 1].map(|axis| {
            let boxes = centres.iter().zip(&sizes).map(|(at, size)| at[axis] + size[axis] / 2.0);
            let bends = routes.iter().flat_map(|route| &route.0).map(|point| point[axis]);
            boxes.chain(bends).fold(0.0, f64::max)
        });
        let text_width = widest(self.caption.iter().copied().chain([&*self.title]));
        let top = 2.0 * MARGIN + (self.caption.len() + 1) as f64 * LINE;
        let width = (drawn_width.max(text_width) + 2.0 * MARGIN).ceil();
        let height = (top + drawn_height + MARGIN).ceil();

        let (mut sink, title) = (buffered(sink), escape(&self.title));
        write!(
            sink,
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="Menlo, Consolas, 'DejaVu Sans Mono', monospace" font-size="{FONT_SIZE}" fill="{INK}">
<title>{title}</title>
<defs><marker id="head" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="7" markerHeight="7" orient="auto"><path d="M0 0L8 4L0 8z" fill="{INK}"/></marker></defs>
<rect width="{width}" height="{height}" fill="#fff"/>
"##
        )?;
        let heading = [&*self.title].into_iter().chain(self.caption.iter().copied());
        write_lines(&mut sink, [MARGIN, MARGIN], heading)?;

        writeln!(sink, r#"<g transform="translate({:.1} {top})">"#, (width - drawn_width) / 2.0)?;
        for (points, _) in &routes {
            let (way, style) = (curve(points), r#"fill="none" marker-end="url(#head)""#);
            writeln!(sink, r#"<path class="arrow" d="{way}" stroke="{INK}" {style}/>"#)?;
        }
        for (arrow, (_, at)) in self.arrows.iter().zip(&routes) {
            if let Some(centre) = at.filter(|_| !arrow.label.is_empty()) {
                write_label(&mut sink, &arrow.label, centre)?;
            }
        }
        for ((node, centre), size) in self.nodes.iter().zip(centres).zip(sizes) {
            write_box(&mut sink, node, corner(centre, size), size)?;
        }
        writeln!(sink, "</g>\n</svg>")?;
        sink.flush()
    }
}

fn corner(centre: Point, size: Point) -> Point {
    [0, 1].map(|axis| centre[axis] - size[axis] / 2.0)
}

/// A path from the first point to the last that rounds the corner at each of the others.
fn curve(points: &[Point]) -> String {
    let shown = |[x, y]: Point| format!("{x:.1} {y:.1}");
    let near = |corner: Point, towards: Point| {
        let distance = (corner[0] - towards[0]).abs().max((corner[1] - towards[1]).abs());
        let share = (ROUNDING / distance).min(0.5);
        shown([0, 1].map(|axis| corner[axis] + share * (towards[axis] - corner[axis])))
    };
    let bend = |w: &[Point]| format!("L{}Q{} {}", near(w[1], w[0]), shown(w[1]), near(w[1], w[2]));
    let [Some(&first), Some(&last)] = [points.first(), points.last()] else { return String::new() };
    format!("M{}{}L{}", shown(first), points.windows(3).map(bend).collect::<String>(), shown(last))
}

fn write_rectangle(
    sink: &mut impl Write,
    [x, y]: Point,
    size: Point,
    style: &str,
) -> io::Result<()> {
    let [width, height] = size;
    writeln!(
        sink,
        r#"<rect x="{x:.1}" y="{y:.1}" width="{width}" height="{height}" rx="3" {style}/>"#
    )
}

/// Writes lines from this corner down, the first in bold.
fn write_lines<'a>(
    sink: &mut impl Write,
    [x, top]: Point,
    lines: impl IntoIterator<Item = &'a str>,
) -> io::Result<()> {
    lines.into_iter().enumerate().try_for_each(|(at, line)| {
        let y = top + at as f64 * LINE + FONT_SIZE;
        let weight = if at == 0 { r#" font-weight="bold""# } else { "" };
        writeln!(sink, r#"<text x="{x:.1}" y="{y:.1}"{weight}>{}</text>"#, escape(line))
    })
}

fn write_label(sink: &mut impl Write, label: &str, centre: Point) -> io::Result<()> {
    let size = text_size(label);
    write_rectangle(sink, corner(centre, size), size, r##"fill="#fff""##)?;
    write_lines(sink, corner(centre, size), [label])
}

fn write_box(sink: &mut impl Write, node: &Node, corner: Point, size: Point) -> io::Result<()> {
    let (class, fill) = if node.is_marked { ("box stable", MARKED_FILL) } else { ("box", FILL) };
    let details = [&node.lines[..1], &node.details].concat().join("\n");
    writeln!(sink, r#"<g class="{class}"><title>{}</title>"#, escape(&details))?;
    write_rectangle(sink, corner, size, &format!(r#"fill="{fill}" stroke="{INK}""#))?;
    if node.is_marked {
        let (corner, size) = (corner.map(|at| at + 3.0), size.map(|length| length - 6.0));
        write_rectangle(sink, corner, size, &format!(r#"fill="none" stroke="{INK}""#))?;
    }
    write_lines(sink, corner.map(|at| at + PADDING), node.lines.iter().map(String::as_str))?;
    writeln!(sink, "</g>")
}
