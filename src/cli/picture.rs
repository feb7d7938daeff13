//! The options of pictures.

use std::path::PathBuf;

use super::args::numbers;
use super::outputs;
use crate::diagnostic::Result;
use crate::geometry::{Bounds, Vec2};
use crate::output::picture::{FieldOptions, Framing, Tone};
use crate::problem::LengthUnit;

#[derive(clap::Args, Clone, Default)]
#[command(next_help_heading = "Picture")]
pub struct FramingArgs {
    /// Draw a picture, as .png or .svg
    #[arg(long, value_name = "F", value_parser = outputs::picture())]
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
    pub fn framing(&self, unit: LengthUnit) -> Result<Framing> {
        let corner = |x, y| Vec2::new(x, y) * unit.metres;
        let window = self.window.map(|[x0, y0, x1, y1]| {
            Bounds::EMPTY.including(corner(x0, y0)).including(corner(x1, y1))
        });
        let framing = Framing { window, pixels: self.size, mirror: self.mirror };
        framing.check()?;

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
    /// Whether anything is asked of the picture but its name.
    pub fn is_styled(&self) -> bool {
        let Self { framing: FramingArgs { plot: _, window, size, mirror }, show_mesh, log, range } =
            *self;
        window.is_some() || size.is_some() || range.is_some() || mirror || show_mesh || log
    }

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
