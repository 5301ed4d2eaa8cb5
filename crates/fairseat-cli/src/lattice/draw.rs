//! `fairseat lattice draw`: a picture of the rotations' order, or of the whole lattice.

use clap::ValueEnum;
use fairseat_io::Picture;

use super::set::SetArgs;
use crate::console::Failure;

/// A picture of the rotations' order or of the whole lattice, as SVG or DOT
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  fairseat lattice draw district --seed 2026 --picture lattice > lattice.svg"
)]
pub(crate) struct Args {
    /// What to draw
    #[arg(long, value_enum, value_name = "WHAT", default_value = "poset")]
    picture: PictureName,

    /// The kind of file
    #[arg(long, value_enum, default_value = "svg")]
    format: Format,

    /// Refuse to draw more than N boxes [default: 300 for the lattice; 1000 for the poset as SVG]
    #[arg(long, value_name = "N")]
    limit: Option<usize>,

    #[command(flatten)]
    set: SetArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum PictureName {
    /// A box for each rotation, with arrows for their order
    Poset,
    /// The Hasse diagram: a box for each assignment, with the stable ones marked
    Lattice,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// Opens in any browser
    Svg,
    /// For Graphviz to lay out
    Dot,
}

pub(super) fn run(args: &Args) -> Result<(), Failure> {
    let loaded = args.set.load_and_describe()?;
    let picture = match args.picture {
        PictureName::Poset => {
            let limit = args.limit.unwrap_or(match args.format {
                Format::Svg => Picture::ROTATION_LIMIT,
                Format::Dot => usize::MAX,
            });
            let remedy = "Raise --limit, which can take minutes, or use --format dot without one.";
            Picture::of_rotations(&loaded.lattice, limit)
                .map_err(|error| Failure::new(error, remedy))?
        }
        PictureName::Lattice => {
            let remedy = "Draw --picture poset, which is far smaller, or raise --limit.";
            Picture::of_assignments(
                &loaded.lattice,
                args.limit.unwrap_or(Picture::ASSIGNMENT_LIMIT),
            )
            .map_err(|error| Failure::new(error, remedy))?
        }
    };
    loaded.finish("the picture", |_, sink| match args.format {
        Format::Svg => picture.write_svg(sink),
        Format::Dot => picture.write_dot(sink),
    })
}
