//! Which part of the plane a picture shows, and where that lies on the canvas.

use super::raster::{Pen, Raster};
use super::trace::{Viewport, edge_points};
use crate::diagnostic::{Error, Result};
use crate::geometry::{Bounds, Vec2};
use crate::mesh::{EdgeId, Mesh};
use crate::output::canvas::{Canvas, Rect};
use crate::output::chart::{Axis, ColourBar, FOOT, Frame, Labelled, Scale, scale_width};
use crate::problem::{LengthUnit, Permeability, Problem, RegionId, Symmetry};

/// The default frames the device, on a canvas of a shape to suit.
#[derive(Clone, Copy, Debug, Default)]
pub struct Framing {
    /// In metres.
    pub window: Option<Bounds>,
    /// The width and height of the whole picture.
    pub pixels: Option<[u32; 2]>,
    /// Whether the same is shown again on the other side of x = 0.
    pub mirror: bool,
}

impl Framing {
    const PIXELS: std::ops::RangeInclusive<u32> = 100..=8000;

    /// Refuses a window or a size that cannot be drawn. For use before long work.
    pub fn check(&self) -> Result<()> {
        if let Some([width, height]) = self.pixels
            && !(Self::PIXELS.contains(&width) && Self::PIXELS.contains(&height))
        {
            let (least, most) = Self::PIXELS.into_inner();
            return Err(Error::new(format!(
                "expected a picture of {least} to {most} pixels each way, found {width} by {height}"
            )));
        }
        let drawable = |window: Bounds| {
            let reach = window.min.abs().max(window.max.abs()).max_element();
            reach < 1e12 && window.size().cmpgt(Vec2::splat(1e-8 * reach + 1e-15)).all()
        };
        if !self.window.is_none_or(drawable) {
            return Err(Error::new("expected a window with a finite width and height above zero"));
        }
        Ok(())
    }

    /// The window asked for, or else one on the regions that are `wanted`.
    pub(super) fn window_on(
        &self,
        mesh: &Mesh,
        wanted: impl Fn(RegionId) -> bool,
    ) -> Result<Bounds> {
        self.check()?;
        let domain =
            bounds(mesh, |_| true).ok_or_else(|| Error::new("there is nothing to draw"))?;
        if self.mirror && domain.min.x.max(-domain.max.x) < -1e-9 * domain.size().x {
            return Err(Error::new("cannot mirror a problem that lies on both sides of x = 0"));
        }
        let whole = |half: Bounds| {
            let image =
                Bounds::spanning(half.min.with_x(-half.min.x), half.max.with_x(-half.max.x));
            if self.mirror { half.union(image) } else { half }
        };
        let subject = whole(bounds(mesh, wanted).unwrap_or(domain));
        Ok(self.window.or(with_margin(subject).intersection(whole(domain))).unwrap_or(subject))
    }
}

/// The window that a field picture would get. An animation needs the union of its frames'.
pub fn device_window(problem: &Problem, mesh: &Mesh, framing: &Framing) -> Result<Bounds> {
    let is_device = |region| {
        let far_air =
            matches!(problem.material_of(region).permeability, Permeability::InverseSquare { .. });
        !(far_air || problem.is_air(region))
    };
    let device: Vec<bool> = problem.regions.indices().map(is_device).collect();
    framing.window_on(mesh, |region| device[region.index()])
}

fn bounds(mesh: &Mesh, wanted: impl Fn(RegionId) -> bool) -> Option<Bounds> {
    let triangles =
        mesh.triangles.iter().filter(|triangle| !triangle.exterior && wanted(triangle.region));
    let pieces = |edge: EdgeId| if mesh.edges[edge].bulge.is_some() { 8 } else { 1 };
    let edges = triangles.flat_map(|triangle| triangle.edges);
    Bounds::enclosing(edges.flat_map(|edge| edge_points(mesh, edge, pieces(edge))))
}

/// With room around it, and enough beside a slender subject to make it half as wide as long.
pub fn with_margin(subject: Bounds) -> Bounds {
    let size = subject.size();
    let length = size.max_element();
    let margin = (0.06 * (size + length)).max((0.5 * length - size) / 2.0);
    Bounds { min: subject.min - margin, max: subject.max + margin }
}

/// The names of the two coordinates.
pub fn axis_names(symmetry: Symmetry) -> [&'static str; 2] {
    if symmetry == Symmetry::Axisymmetric { ["r", "z"] } else { ["x", "y"] }
}

/// A canvas with a frame on it, to the same scale both ways.
pub struct Sheet {
    pub canvas: Canvas,
    pub frame: Frame,
    pub viewport: Viewport,
    /// Pixels to the point.
    pub density: f64,
    unit: LengthUnit,
}

impl Sheet {
    const MARGIN: f64 = 12.0;
    const HEAD: f64 = 40.0;
    /// The most that the frame takes, unless the picture's size is given.
    const LARGEST: Vec2 = Vec2::new(660.0, 600.0);
    /// The least that the frame takes, however slender the window.
    const SMALLEST: Vec2 = Vec2::splat(8.0);
    /// The least width of the canvas, which leaves room for a title.
    const NARROWEST: f64 = 360.0;

    pub fn new(
        window: Bounds,
        framing: &Framing,
        unit: LengthUnit,
        names: [&str; 2],
        bar: Option<&ColourBar>,
    ) -> Self {
        // The unit goes in the name, where it gets no prefix: the ticks read as the user's file does.
        let symbol = unit.symbol.replace("um", "µm");
        let [x, y] = names.map(|name| Axis::linear(format!("{name} ({symbol})"), ""));
        let range = |k: usize| [window.min[k], window.max[k]].map(|end| end / unit.metres);
        let fit =
            |room: Vec2| (window.size() * (room / window.size()).min_element()).max(Self::SMALLEST);

        let pixels = framing.pixels.map(|size| Vec2::from(size.map(f64::from)));
        let density = density(pixels);
        let canvas = pixels.map(|size| size / density);
        // The labels of y depend on the frame's height, and that on their width.
        let trial = fit(canvas.map_or(Self::LARGEST, |size| size - 100.0));
        let y = Scale::vertical(&y, range(1), trial.y);
        let before = Vec2::new(Self::MARGIN + scale_width(&y), Self::HEAD);
        let around =
            before + Self::MARGIN + Vec2::new(bar.map_or(Self::MARGIN, ColourBar::room), FOOT);

        // The frame lies on whole pixels, so that its contents need no resampling.
        let whole = |points: Vec2| (points * density).round() / density;
        let size = whole(fit(canvas.map_or(Self::LARGEST, |size| size - around)));
        let canvas = canvas.unwrap_or(whole((size + around).max(Vec2::X * Self::NARROWEST)));
        let area = Bounds::sized(whole(before + (canvas - around - size) / 2.0), size);
        Self {
            canvas: Canvas::new(canvas, density),
            frame: Frame { area, x: Scale::horizontal(&x, range(0), size.x), y },
            viewport: Viewport { window, size: (size * density).round(), mirror: framing.mirror },
            density,
            unit,
        }
    }

    /// Where a point of the drawing falls on the canvas.
    pub fn place(&self, point: Vec2) -> Vec2 {
        self.frame.place((point / self.unit.metres).into())
    }

    /// A pen with its width in pixels. It is finer in a small frame, where lines would merge.
    pub fn pen(&self, pen: Pen) -> Pen {
        let fineness = (self.frame.area.size() / Self::LARGEST).max_element().clamp(0.5, 1.0);
        Pen { width: pen.width * fineness * self.density, ..pen }
    }

    pub fn fill(&mut self, raster: Raster) {
        self.canvas.image(raster.into_pixmap(), self.frame.area);
    }

    pub fn finish(mut self, title: &str) -> Canvas {
        self.frame.axes(&mut self.canvas, scale_width(&self.frame.y), Labelled::Both);
        self.canvas.title(title, self.frame.area, self.frame.area.min.y - 21.0);
        self.canvas
    }
}

/// Pixels to the point. Lettering grows with a large picture, and shrinks to fit a small one.
fn density(pixels: Option<Vec2>) -> f64 {
    const DEFAULT: f64 = 1.8;
    // In points: the most for the longer side, and the least for the shorter.
    const LONGEST: f64 = 700.0;
    const SHORTEST: f64 = 320.0;
    pixels.map_or(DEFAULT, |size| {
        (size.max_element() / LONGEST).max(1.0).min(size.min_element() / SHORTEST)
    })
}
