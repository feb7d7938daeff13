//! The entities that a script has made so far, numbered as Gmsh numbers them.

mod cascade;
mod curves;
mod define;
mod doubts;
mod drawing;
mod extrude;
mod groups;
mod loops;
mod merge;
mod numbering;
mod options;
mod query;
mod sizes;
mod store;
mod transform;

use std::collections::{BTreeMap, BTreeSet};

use glam::DVec3;

pub use cascade::Operands;
pub use doubts::plain;
pub use options::Options;
pub use sizes::Division;
pub use transform::Movement;

use super::limits::Work;
use super::syntax::{Form, Kind};
use crate::diagnostic::{Error, Result, Span, Warning};
use crate::geometry::Curve;
use crate::numeric::significant;

/// The number of an entity. In a list of curves, a minus sign reverses the curve.
pub type Tag = i64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Entity {
    pub kind: Kind,
    pub tag: Tag,
}

impl Kind {
    pub fn tagged(self, tag: Tag) -> Entity {
        Entity { kind: self, tag }
    }
}

impl Entity {
    fn unsigned(self) -> Self {
        self.kind.tagged(self.tag.abs())
    }

    fn unknown(self) -> Error {
        Error::new(format!("there is no {} {}", self.kind, self.tag.abs()))
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Kernel {
    #[default]
    BuiltIn,
    OpenCascade,
}

/// Points keep their z: a script may turn a shape over, or draw it all above the plane.
#[derive(Clone, Copy)]
struct Point {
    at: DVec3,
    size: Option<f64>,
}

#[derive(Clone)]
struct Edge {
    path: Path,
    ends: [Tag; 2],
    /// A reversed copy, whose half circle runs clockwise.
    backwards: bool,
    /// Whether the script gave its plane the normal -z, which turns a half circle round too.
    faces_down: bool,
    division: Option<Division>,
    embedded: bool,
    span: Span,
}

#[derive(Clone)]
enum Path {
    /// The built-in kernel's curves follow their control points.
    Controlled(Form, Vec<Tag>),
    /// OpenCASCADE's keep the shape that they were given.
    Fixed(Vec<Curve>),
}

/// A loop or a surface: signed curves, in order round each cycle.
#[derive(Clone)]
struct Outline {
    curves: Vec<Tag>,
    span: Span,
}

#[derive(Default)]
pub struct Model {
    pub kernel: Kernel,
    pub options: Options,
    pub work: Work,
    pub doubts: doubts::Doubts,
    /// The statement that is running.
    pub place: Span,
    points: BTreeMap<Tag, Point>,
    edges: BTreeMap<Tag, Edge>,
    loops: BTreeMap<Tag, Outline>,
    surfaces: BTreeMap<Tag, Outline>,
    /// Pairs of an entity and one that is made from it.
    uses: BTreeSet<(Entity, Entity)>,
    /// By kind. Not always the highest tag in use, as Gmsh is slow to lower it.
    highest: [Tag; 5],
    /// How many uncounted tags have been given out.
    uncounted: Tag,
    groups: groups::Groups,
    twins: merge::Twins,
    warnings: Vec<Warning>,
}

impl Model {
    /// Warns of the running statement.
    pub fn warn(&mut self, warning: Error) {
        let warning = warning.at(&self.place);
        self.warn_once(warning);
    }

    fn warn_once(&mut self, warning: Error) {
        const MOST: usize = 50;
        let warning = Warning::from(warning);
        if self.warnings.len() < MOST && !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        } else if self.warnings.len() == MOST {
            self.warnings.push(Warning::new("further warnings about the script are not shown"));
        }
    }

    /// Forgets every entity.
    pub fn clear(&mut self) {
        let Self { kernel, options, work, place, warnings, .. } = std::mem::take(self);
        *self = Self { kernel, options, work, place, warnings, ..Self::default() };
    }
}

/// Keeps out NaN, and numbers whose products would overflow.
fn check_coordinates(values: &[f64]) -> Result<()> {
    match values.iter().find(|value| value.is_nan() || value.abs() > 1e30) {
        Some(value) => {
            Err(Error::new(format!("expected a finite number below 1e30, found {value:e}")))
        }
        None => Ok(()),
    }
}

/// A point as messages show it.
fn show(point: DVec3) -> String {
    let noise = 1e-12 * point.abs().max_element();
    let [x, y] = [point.x, point.y].map(|x| if x.abs() < noise { 0.0 } else { significant(x, 9) });
    format!("({x}, {y})")
}
