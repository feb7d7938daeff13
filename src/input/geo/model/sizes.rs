//! What a script asks of a fixed mesh: element sizes, and curves to follow.

use super::{Edge, Model, Tag};
use crate::geometry::Curve;

/// A transfinite curve: each element is `ratio` times as long as the one before.
#[derive(Clone, Copy)]
pub struct Division {
    pub nodes: f64,
    pub ratio: f64,
}

impl Model {
    pub fn set_size(&mut self, points: &[Tag], size: f64) {
        for tag in points {
            self.points.entry(*tag).and_modify(|point| point.size = Some(size));
        }
    }

    pub fn divide(&mut self, curves: &[Tag], division: Division) {
        for &tag in curves {
            let ratio = if tag < 0 { division.ratio.recip() } else { division.ratio };
            let division = Some(Division { ratio, ..division });
            self.edges.entry(tag.abs()).and_modify(|edge| edge.division = division);
        }
    }

    pub fn embed(&mut self, curves: &[Tag]) {
        for tag in curves {
            self.edges.entry(tag.abs()).and_modify(|edge| edge.embedded = true);
        }
    }

    /// The element sizes at the two ends of a curve that is made of `pieces`.
    pub(super) fn end_sizes(&self, edge: &Edge, pieces: &[Curve]) -> [Option<f64>; 2] {
        match edge.division {
            Some(division) => {
                division.end_sizes(pieces.iter().map(Curve::length).sum()).map(usable)
            }
            None => edge.ends.map(|point| self.size_at(point)),
        }
    }

    fn size_at(&self, point: Tag) -> Option<f64> {
        let own =
            self.points[&point].size.filter(|_| self.options.is_on("Mesh.MeshSizeFromPoints"));
        let [least, most, factor] = ["Mesh.MeshSizeMin", "Mesh.MeshSizeMax", "Mesh.MeshSizeFactor"]
            .map(|name| self.options.value(name));
        let size = own.into_iter().chain([most]).filter_map(usable).reduce(f64::min)?;
        usable(size.max(least) * factor)
    }
}

/// Gmsh writes 0 or 1e22 for no size.
fn usable(size: f64) -> Option<f64> {
    (size > 0.0 && size < 1e22).then_some(size)
}

impl Division {
    /// The first and last term of the geometric series that sums to `length`.
    fn end_sizes(self, length: f64) -> [f64; 2] {
        let (elements, ratio) = ((self.nodes.trunc() - 1.0).max(1.0), self.ratio.abs());
        if (ratio - 1.0).abs() < 1e-9 {
            return [length / elements; 2];
        }
        [ratio, ratio.recip()].map(|ratio| length * (ratio - 1.0) / (ratio.powf(elements) - 1.0))
    }
}
