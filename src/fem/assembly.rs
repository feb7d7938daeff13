//! The one assembly loop.

use std::sync::Arc;

use super::buckets::Buckets;
use super::element::Local;
use super::field::Field;
use super::matrix::SymmetricMatrix;
use super::site::{Patch, Sample, Site, Tangent};
use super::space::Space;
use super::vector::vectorised;
use crate::mesh::TriangleId;

/// A constitutive law: the gradient of a convex energy density, and its derivative.
pub trait Medium {
    /// The duals of the potential and its field at a site, and their derivative.
    fn respond(&self, patch: Patch, site: &Site, field: Sample) -> (Sample, Tangent);

    /// Whether the tangent is the same for every field. Such patches are assembled once.
    fn is_linear(&self, _patch: Patch) -> bool {
        true
    }

    /// The sides that have a term of their own, as a thin layer or a mixed condition has.
    fn sides(&self) -> Vec<Patch> {
        Vec::new()
    }
}

/// Knows where each entry of each element's matrix goes.
pub struct Assembler {
    space: Arc<Space>,
    /// Triangle by triangle, for the lower triangle by rows. Held coefficients get `NOWHERE`.
    slots: Vec<u32>,
}

const NOWHERE: u32 = u32::MAX;

/// The place of an entry in a lower triangle that is stored by rows.
fn packed(a: usize, b: usize) -> usize {
    a.max(b) * (a.max(b) + 1) / 2 + a.min(b)
}

impl Assembler {
    /// The assembler, and a zero matrix for it to fill.
    pub fn new(space: Arc<Space>) -> (Self, SymmetricMatrix) {
        let (size, per_triangle) = (space.unknowns(), packed(space.order.shapes(), 0));
        // For each coefficient, the triangles that have it, and as which shape function.
        let uses = space.mesh.triangles.indices().flat_map(|triangle| {
            let links = space.links(triangle).iter().zip(0u32..);
            links.map(move |(link, shape)| (link.index as usize, (triangle.raw(), shape)))
        });
        let uses = Buckets::new(space.len(), uses);

        let mut slots = vec![NOWHERE; per_triangle * space.mesh.triangles.len()];
        let (mut starts, mut rows) = (vec![0u32], Vec::with_capacity(slots.len()));
        // The slot that each row last had: one before the column's start is out of date.
        let mut slot_of_row = vec![NOWHERE; size];
        // The column's rows, each with its place in `slots`, to be filled once they are sorted.
        let mut pending: Vec<(u32, usize)> = Vec::new();
        for column in 0..size {
            let start = rows.len();
            for &(triangle, a) in uses.get(column) {
                let triangle = TriangleId::from_raw(triangle);
                for (b, link) in space.links(triangle).iter().enumerate() {
                    let row = link.index;
                    if !(column..size).contains(&(row as usize)) {
                        continue;
                    }
                    pending.push((row, triangle.index() * per_triangle + packed(a as usize, b)));
                    let slot = &mut slot_of_row[row as usize];
                    if *slot == NOWHERE || (*slot as usize) < start {
                        *slot = start as u32;
                        rows.push(row);
                    }
                }
            }
            rows[start..].sort_unstable();
            for (slot, &row) in (start as u32..).zip(&rows[start..]) {
                slot_of_row[row as usize] = slot;
            }
            for (row, entry) in pending.drain(..) {
                slots[entry] = slot_of_row[row as usize];
            }
            starts.push(rows.len() as u32);
        }
        rows.shrink_to_fit();
        (Self { space, slots }, SymmetricMatrix::with_pattern(starts, rows))
    }

    /// Adds the medium's answer to a field over some patches to `residual` and, if given, its
    /// derivative to the values of a matrix.
    pub fn assemble(
        &self,
        medium: &impl Medium,
        patches: &[Patch],
        field: &Field,
        residual: &mut [f64],
        tangent: Option<&mut [f64]>,
    ) {
        match self.space.order.degree() {
            1 => self.assemble_sized::<3>(medium, patches, field, residual, tangent),
            2 => self.assemble_sized::<6>(medium, patches, field, residual, tangent),
            3 => self.assemble_sized::<10>(medium, patches, field, residual, tangent),
            _ => self.assemble_sized::<15>(medium, patches, field, residual, tangent),
        }
    }

    /// With the number of shape functions as a constant, so that the loops over them unroll.
    fn assemble_sized<const N: usize>(
        &self,
        medium: &impl Medium,
        patches: &[Patch],
        field: &Field,
        residual: &mut [f64],
        mut tangent: Option<&mut [f64]>,
    ) {
        vectorised(
            #[inline(always)]
            || {
                for &patch in patches {
                    let coefficients = field.local(patch.triangle);
                    let (mut load, mut matrix) = (Local::default(), [[0.0; N]; N]);
                    for site in self.space.sites_with(patch, N) {
                        let (dual, slope) =
                            medium.respond(patch, &site, site.sample(&coefficients));
                        site.test(dual, &mut load);
                        if tangent.is_some() {
                            site.stiffen(&slope, &mut matrix);
                        }
                    }
                    self.space.scatter(patch.triangle, &load, residual);
                    if let Some(values) = tangent.as_deref_mut() {
                        self.scatter(patch.triangle, &matrix, values);
                    }
                }
            },
        );
    }

    #[inline(always)]
    fn scatter<const N: usize>(
        &self,
        triangle: TriangleId,
        matrix: &[[f64; N]; N],
        values: &mut [f64],
    ) {
        let slots = &self.slots[triangle.index() * packed(N, 0)..][..packed(N, 0)];
        let links = &self.space.links(triangle)[..N];
        for a in 0..N {
            for b in 0..=a {
                if let Some(value) = values.get_mut(slots[packed(a, b)] as usize) {
                    // Two functions that a tie makes one put both their cross terms on the
                    // diagonal.
                    let twice = if a != b && links[a].index == links[b].index { 2.0 } else { 1.0 };
                    *value += matrix[a][b] * f64::from(links[a].sign * links[b].sign * twice);
                }
            }
        }
    }
}
