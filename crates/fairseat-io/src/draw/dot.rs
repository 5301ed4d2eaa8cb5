//! A picture in Graphviz's DOT language.

use std::io::{self, Write};

use super::picture::{Arrow, FILL, MARKED_FILL, Picture};
use crate::write::lattice::buffered;

impl Picture {
    /// Writes the picture for Graphviz, or any other reader of DOT, to lay out. Nodes are named by
    /// the numbers that they show.
    ///
    /// # Errors
    ///
    /// If `sink` fails.
    pub fn write_dot(&self, sink: impl Write) -> io::Result<()> {
        let mut sink = buffered(sink);
        let heading = [&*self.title].into_iter().chain(self.caption.iter().copied());
        writeln!(sink, "digraph {{")?;
        writeln!(sink, "  graph [label={}, labelloc=t, fontname=sans];", quoted(heading, r"\l"))?;
        writeln!(sink, "  node [shape=box, style=filled, fillcolor=\"{FILL}\", fontname=sans];")?;
        writeln!(sink, "  edge [fontname=sans];")?;
        for (number, node) in (1..).zip(&self.nodes) {
            let (label, tooltip) = (quoted(&node.lines, r"\n"), quoted(&node.details, r"\n"));
            write!(sink, "  {number} [label={label}, tooltip={tooltip}")?;
            if node.is_marked {
                write!(sink, ", peripheries=2, fillcolor=\"{MARKED_FILL}\"")?;
            }
            writeln!(sink, "];")?;
        }
        for Arrow { from, to, label } in &self.arrows {
            let label =
                if label.is_empty() { String::new() } else { format!(" [label=\" {label}\"]") };
            writeln!(sink, "  {} -> {}{label};", from + 1, to + 1)?;
        }
        writeln!(sink, "}}")?;
        sink.flush()
    }
}

/// Graphviz gives a meaning to backslashes and to HTML entities, also within quotes.
fn quoted(lines: impl IntoIterator<Item = impl AsRef<str>>, line_end: &str) -> String {
    let escape = |line: &str| line.replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;");
    let text: String = lines.into_iter().map(|line| escape(line.as_ref()) + line_end).collect();
    format!("\"{text}\"")
}
