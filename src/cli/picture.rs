//! The options of pictures, and the checks on where they go.

use std::path::{Path, PathBuf};

use super::args::numbers;
use crate::diagnostic::Result;
use crate::geometry::{Bounds, Vec2};
use crate::output::canvas::Format;
use crate::output::file;
use crate::output::picture::{FieldOptions, Framing, Tone};
use crate::problem::LengthUnit;

/// Fails now if a picture could not be saved there after the work.
pub fn check_target(path: Option<&Path>) -> Result<()> {
    path.map_or(Ok(()), |path| Format::of(path).and_then(|_| file::check_writable(path)))
}

#[derive(clap::Args, Clone, Default)]
#[command(next_help_heading = "Picture")]
pub struct FramingArgs {
    /// Draw a picture, as .png or .svg
    #[arg(long, value_name = "F")]
    pub plot: Option<PathBuf>,
    /// The part of the plane to show, in the file's unit [default: the device]
    #[arg(long, value_name = "X0,Y0,X1,Y1", value_parser = numbers::<4>, allow_hyphen_values = true, requires = "plot")]
    window: Option<[f64; 4]>,
    /// The picture's size in pixels
    #[arg(long, value_name = "WxH", value_parser = pixels, requires = "plot")]
    size: Option<[u32; 2]>,
    /// Show the other side of x = 0 as well
    #[arg(long, requires = "plot")]
    mirror: bool,
}

impl FramingArgs {
    /// Checks the options and the target too.
    pub fn framing(&self, unit: LengthUnit) -> Result<Framing> {
        let corner = |x, y| Vec2::new(x, y) * unit.metres;
        let window = self.window.map(|[x0, y0, x1, y1]| {
            Bounds::EMPTY.including(corner(x0, y0)).including(corner(x1, y1))
        });
        let framing = Framing { window, pixels: self.size, mirror: self.mirror };
        framing.check()?;
        check_target(self.plot.as_deref())?;
        Ok(framing)
    }
}

#[derive(clap::Args, Clone, Default)]
#[command(next_help_heading = "Picture")]
pub struct FieldPictureArgs {
    #[command(flatten)]
    pub framing: FramingArgs,
    /// Draw the mesh over the field
    #[arg(long, requires = "plot")]
    show_mesh: bool,
    /// Colour on a logarithmic scale
    #[arg(long, requires = "plot")]
    log: bool,
    /// The values at the ends of the colour bar, in SI
    #[arg(long, value_name = "LOW,HIGH", value_parser = range, allow_hyphen_values = true, requires = "plot")]
    range: Option<[f64; 2]>,
}

impl FieldPictureArgs {
    /// Checks the options and the target too.
    pub fn options(&self, unit: LengthUnit) -> Result<FieldOptions> {
        let tone = if self.log { Tone::Log } else { Tone::Linear };
        Ok(FieldOptions {
            framing: self.framing.framing(unit)?,
            mesh: self.show_mesh,
            tone,
            range: self.range,
            contour_step: None,
        })
    }
}

fn pixels(text: &str) -> Result<[u32; 2], String> {
    let parse = |(width, height): (&str, &str)| Some([width.parse().ok()?, height.parse().ok()?]);
    text.split_once(['x', 'X', ','])
        .and_then(parse)
        .ok_or_else(|| "expected a size such as 1200x800".into())
}

fn range(text: &str) -> Result<[f64; 2], String> {
    numbers(text).and_then(|[low, high]| {
        if low < high { Ok([low, high]) } else { Err("expected the lower value first".into()) }
    })
}
