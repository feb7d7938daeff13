//! Measures of a mesh, and a check of everything that the solver assumes about it.

use std::sync::LazyLock;

use index_vec::{IndexVec, index_vec};

use super::{EdgeId, Mesh, SIDES, TriangleId, VertexId};
use crate::geometry::Vec2;
use crate::numeric::gauss;

/// It integrates the Jacobian of a curved triangle exactly.
static GAUSS: LazyLock<Vec<(f64, f64)>> = LazyLock::new(|| gauss(5));

macro_rules! require {
    ($condition:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err(format!($($message)+));
        }
    };
}

impl Mesh {
    /// With its curved sides.
    #[cfg(test)]
    pub fn area(&self, triangle: TriangleId) -> f64 {
        if self.chart(triangle).is_affine() {
            return 0.5 * self.straight_jacobian(triangle).abs();
        }
        self.jacobians(triangle).map(|(jacobian, weight)| jacobian * weight).sum::<f64>().abs()
    }

    /// The least angle between the chords of any triangle, in radians.
    pub fn smallest_angle(&self) -> f64 {
        let angles = self.triangles.iter().flat_map(|triangle| {
            let [a, b, c] = triangle.vertices.map(|vertex| self.vertices[vertex]);
            [(b - a, c - a), (a - b, c - b), (a - c, b - c)]
                .map(|(u, v)| u.perp_dot(v).abs().atan2(u.dot(v)))
        });
        angles.fold(f64::INFINITY, f64::min)
    }

    /// Describes the first broken invariant.
    pub fn check(&self) -> Result<(), String> {
        self.check_triangles()?;
        self.edges.indices().try_for_each(|edge| self.check_edge(edge))?;
        self.check_ties()?;
        if let Some(exterior) = self.exterior {
            require!(self.vertices[exterior.infinity] == exterior.centre, "infinity is off centre");
        }
        Ok(())
    }

    fn straight_jacobian(&self, triangle: TriangleId) -> f64 {
        let [a, b, c] = self.triangles[triangle].vertices.map(|vertex| self.vertices[vertex]);
        (b - a).perp_dot(c - a)
    }

    /// The determinant at the points of a rule that integrates it exactly, with their weights.
    fn jacobians(&self, triangle: TriangleId) -> impl Iterator<Item = (f64, f64)> {
        let chart = self.chart(triangle);
        GAUSS.iter().flat_map(move |&(x, across)| {
            GAUSS.iter().map(move |&(y, along)| {
                let (_, jacobian) = chart.map(Vec2::new(x, y * (1.0 - x)));
                (jacobian.determinant(), across * along * (1.0 - x))
            })
        })
    }

    fn check_triangles(&self) -> Result<(), String> {
        let mut used: IndexVec<VertexId, bool> = index_vec![false; self.vertices.len()];
        for (id, triangle) in self.triangles.iter_enumerated() {
            let [a, b, c] = triangle.vertices;
            let at = self.vertices[a];
            require!(a < b && b < c, "the vertices of a triangle at {at} do not rise");
            for (edge, ends) in triangle.edges.into_iter().zip(SIDES) {
                let edge = &self.edges[edge];
                require!(
                    edge.vertices == ends.map(|end| triangle.vertices[end])
                        && (edge.triangles.0 == id || edge.triangles.1 == Some(id)),
                    "a triangle at {at} and its edge disagree"
                );
            }
            let straight = self.straight_jacobian(id);
            require!(straight.abs() > 0.0, "a triangle at {at} is flat");
            require!(
                self.chart(id).is_affine()
                    || self.jacobians(id).all(|(det, _)| det / straight > 0.0),
                "a curved triangle at {at} folds"
            );
            triangle.vertices.into_iter().for_each(|vertex| used[vertex] = true);
        }
        let unused = used.position(|&used| !used);
        unused.map_or(Ok(()), |vertex| Err(format!("no triangle has {}", self.vertices[vertex])))
    }

    fn check_edge(&self, id: EdgeId) -> Result<(), String> {
        let edge = &self.edges[id];
        let [from, to] = edge.vertices.map(|vertex| self.vertices[vertex]);
        let height = |triangle: TriangleId| {
            let triangle = &self.triangles[triangle];
            let side = triangle.edges.iter().position(|&edge| edge == id);
            let side = side.ok_or_else(|| format!("an edge at {from} is not in its triangle"))?;
            Ok::<_, String>((to - from).perp_dot(self.vertices[triangle.vertices[side]] - from))
        };
        let first = height(edge.triangles.0)?;
        let seam = edge.seam.map(|seam| &self.seams[seam]);
        require!(
            !seam.is_some_and(|seam| seam.on_axis) || (from.x == 0.0 && to.x == 0.0),
            "an edge at {from} is off the axis"
        );
        let Some(second) = edge.triangles.1 else {
            require!(seam.is_some(), "the border at {from} follows no curve");
            return Ok(());
        };
        let [one, other] = [edge.triangles.0, second].map(|triangle| &self.triangles[triangle]);
        let on_rim = one.exterior != other.exterior;
        require!((first * height(second)? > 0.0) == on_rim, "triangles overlap at {from}");
        require!(
            seam.is_some() || (one.region == other.region && edge.bulge.is_none() && !on_rim),
            "an interface at {from} follows no curve"
        );
        require!(
            !on_rim
                || self.exterior.is_some_and(|circle| {
                    (from.distance(circle.centre) / circle.radius - 1.0).abs() < 1e-6
                }),
            "the exterior is joined at {from}, off its circle"
        );
        Ok(())
    }

    fn check_ties(&self) -> Result<(), String> {
        let mut tied: IndexVec<EdgeId, bool> = index_vec![false; self.edges.len()];
        for tie in &self.ties {
            let ends =
                tie.edges.map(|edge| self.edges[edge].vertices.map(|end| self.vertices[end]));
            let (at, [one, other]) = (ends[0][0], ends.map(|[from, to]| from.distance(to)));
            // The circles of a hand-drawn Kelvin boundary may differ in size.
            let curved = tie.edges.iter().all(|&edge| self.edges[edge].bulge.is_some());
            require!(
                curved || (one / other - 1.0).abs() < 1e-2,
                "tied edges at {at} differ in length"
            );
            for edge in tie.edges {
                require!(self.edges[edge].triangles.1.is_none(), "an inner edge at {at} is tied");
                require!(
                    !std::mem::replace(&mut tied[edge], true),
                    "an edge at {at} is tied twice"
                );
            }
        }
        Ok(())
    }
}
