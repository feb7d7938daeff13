//! Writes the text of a problem file from a few shapes, and solves it.

use std::fmt::Write;
use std::path::Path;

use crate::diagnostic::Result;
use crate::geometry::{Affine, Vec2};
use crate::input::{Files, load_from};
use crate::physics::{Solution, StaticOptions, solve};
use crate::problem::Problem;

/// Lengths are in millimetres, and a planar problem is one metre deep.
#[derive(Clone)]
pub struct Sketch {
    header: String,
    shapes: Vec<Shape>,
    materials: String,
    tables: String,
    script: String,
}

#[derive(Clone)]
struct Shape {
    name: String,
    /// Each with the centre of the arc that leaves it, unless a straight line does.
    corners: Vec<(Vec2, Option<Vec2>)>,
    is_surface: bool,
}

impl Sketch {
    pub fn planar() -> Self {
        Self::headed("symmetry = 'planar'\nunit = 'mm'\ndepth = 1000\n")
    }

    pub fn axisymmetric() -> Self {
        Self::headed("symmetry = 'axisymmetric'\nunit = 'mm'\n")
    }

    pub fn headed(header: &str) -> Self {
        let (materials, tables, script) = Default::default();
        Self { header: header.into(), shapes: Vec::new(), materials, tables, script }
    }

    /// Adds text to the problem block.
    pub fn with(mut self, tables: impl AsRef<str>) -> Self {
        self.tables += &format!("{}\n", tables.as_ref());
        self
    }

    pub fn script(mut self, statements: &str) -> Self {
        self.script += statements;
        self
    }

    /// Defines the material of the surfaces of this name.
    pub fn material(mut self, name: &str, keys: impl AsRef<str>) -> Self {
        self.materials += &format!("[material.{name}]\n{}\n", keys.as_ref());
        self
    }

    /// Makes a coil of the surfaces `name`, which returns through `name_back` if that is drawn.
    pub fn coil(self, name: &str, turns: f64, current: f64) -> Self {
        let back = format!("{name}_back");
        let mut table =
            format!("[coil.{name}]\nregions = '{name}'\nturns = {turns}\ncurrent = {current:e}");
        if !self.shapes.iter().any(|shape| shape.name == back) {
            return self.material(name, "base = 'copper'").with(table);
        }
        table += &format!("\nreturn = '{back}'");
        self.material(name, "base = 'copper'").material(&back, "base = 'copper'").with(table)
    }

    /// Makes a body of the surfaces of this name. Keys that are added next are the body's.
    pub fn body(self, name: &str) -> Self {
        self.with(format!("[body.{name}]\nregions = '{name}'"))
    }

    pub fn polygon(self, name: &str, corners: &[[f64; 2]]) -> Self {
        self.shape(name, corners.iter().map(|&corner| (corner.into(), None)), true)
    }

    pub fn rectangle(self, name: &str, [left, right]: [f64; 2], [low, high]: [f64; 2]) -> Self {
        self.polygon(name, &[[left, low], [right, low], [right, high], [left, high]])
    }

    pub fn disc(self, name: &str, centre: [f64; 2], radius: f64) -> Self {
        self.shape(name, arc(centre, radius, [0.0, 360.0]).take(4), true)
    }

    /// Part of a ring, between two angles in degrees.
    pub fn sector(self, name: &str, centre: [f64; 2], radii: [f64; 2], angles: [f64; 2]) -> Self {
        let inner = arc(centre, radii[0], [angles[1], angles[0]]);
        let inner = inner.skip(if radii[0] == 0.0 { 4 } else { 0 });
        self.shape(name, arc(centre, radii[1], angles).chain(inner), true)
    }

    /// A ball on the axis of revolution.
    pub fn ball(self, name: &str, height: f64, radius: f64) -> Self {
        self.shape(name, arc([0.0, height], radius, [-90.0, 90.0]), true)
    }

    pub fn curve(self, name: &str, points: &[[f64; 2]]) -> Self {
        self.shape(name, points.iter().map(|&point| (point.into(), None)), false)
    }

    pub fn arc(self, name: &str, centre: [f64; 2], radius: f64, angles: [f64; 2]) -> Self {
        self.shape(name, arc(centre, radius, angles), false)
    }

    fn shape(
        mut self,
        name: &str,
        corners: impl Iterator<Item = (Vec2, Option<Vec2>)>,
        is_surface: bool,
    ) -> Self {
        self.shapes.push(Shape { name: name.into(), corners: corners.collect(), is_surface });
        self
    }

    /// Moves all that is drawn so far.
    pub fn moved(mut self, motion: Affine) -> Self {
        for (point, centre) in self.shapes.iter_mut().flat_map(|shape| &mut shape.corners) {
            *point = motion.transform_point2(*point);
            *centre = centre.map(|centre| motion.transform_point2(centre));
        }
        self
    }

    /// Draws the shapes in the opposite order.
    pub fn reversed(mut self) -> Self {
        self.shapes.reverse();
        self
    }

    fn text(&self) -> String {
        let mut text = format!("/* problem\n{}{}{}*/\n", self.header, self.tables, self.materials);
        for (index, Shape { name, corners, is_surface }) in self.shapes.iter().enumerate() {
            let (first, count) = (100 * (index + 1), corners.len());
            for (tag, (point, centre)) in (first..).zip(corners) {
                for (tag, Vec2 { x, y }) in
                    [(tag, *point)].into_iter().chain(centre.map(|c| (tag + 50, c)))
                {
                    writeln!(text, "Point({tag}) = {{{x:e}, {y:e}, 0}};").unwrap();
                }
            }
            let last = first + count - if *is_surface { 1 } else { 2 };
            for (tag, (_, centre)) in (first..=last).zip(corners) {
                let next = first + (tag + 1 - first) % count;
                text += &match centre {
                    Some(_) => format!("Circle({tag}) = {{{tag}, {}, {next}}};\n", tag + 50),
                    None => format!("Line({tag}) = {{{tag}, {next}}};\n"),
                };
            }
            let is_new = self.shapes[..index].iter().all(|earlier| earlier.name != *name);
            let assign = if is_new { "=" } else { "+=" };
            text += &if *is_surface {
                format!(
                    "Curve Loop({first}) = {{{first}:{last}}}; Plane Surface({first}) = {{{first}}};\n\
                     Physical Surface(\"{name}\") {assign} {{{first}}};\n"
                )
            } else {
                format!("Physical Curve(\"{name}\") {assign} {{{first}:{last}}};\n")
            };
        }
        text + &self.script
    }

    pub fn problem(&self) -> Problem {
        let files = Files::Memory(&[("sketch.geo", &self.text())]);
        load_from(files, Path::new("sketch.geo"), &[]).unwrap_or_else(|error| panic!("{error:?}"))
    }

    pub fn attempt(&self, choose: impl FnOnce(&mut StaticOptions)) -> Result<Solution> {
        let problem = self.problem();
        let mut options = StaticOptions::new(&problem);
        choose(&mut options);
        solve(&problem, options)
    }

    /// The solution, which has to meet its tolerance.
    #[track_caller]
    pub fn solve_with(&self, choose: impl FnOnce(&mut StaticOptions)) -> Solution {
        let solution = self.attempt(choose).unwrap();
        assert!(solution.converged, "{:?}", solution.warnings);
        solution
    }

    #[track_caller]
    pub fn solve(&self) -> Solution {
        self.solve_with(|_| {})
    }
}

/// The five corners of an arc in four parts.
fn arc(
    centre: [f64; 2],
    radius: f64,
    [from, to]: [f64; 2],
) -> impl Iterator<Item = (Vec2, Option<Vec2>)> {
    let centre = Vec2::from(centre);
    (0..=4).map(move |k| {
        let angle = from + (to - from) * f64::from(k) / 4.0;
        (centre + radius * Vec2::from_angle(angle.to_radians()), (k < 4).then_some(centre))
    })
}
