//! Fields as a VTK unstructured grid, for ParaView and meshio.

use std::iter::Sum;
use std::ops::Div;

use base64::prelude::{BASE64_STANDARD, Engine};
use indexmap::IndexMap;

use super::elements::elements;
use super::markup;
use super::picture::Sampler;
use crate::geometry::Vec2;
use crate::mesh::{Mesh, TriangleId};
use crate::problem::{Problem, Region};

const QUADRATIC_TRIANGLE: u8 = 22;

/// A named quantity at the points of the grid.
pub enum PointArray<'a> {
    Scalar(&'a str, Sampler<'a>),
    Vector(&'a str, &'a (dyn Fn(TriangleId, Vec2) -> Vec2 + Sync)),
}

/// A point of the grid.
struct Point {
    place: Vec2,
    /// The triangles that share it, and its reference coordinates in each.
    uses: Vec<(TriangleId, Vec2)>,
}

impl Point {
    fn mean<T: Sum + Div<f64, Output = T>>(&self, value: impl Fn(TriangleId, Vec2) -> T) -> T {
        let values = self.uses.iter().map(|&(triangle, local)| value(triangle, local));
        values.sum::<T>() / self.uses.len() as f64
    }
}

/// Quadratic triangles in metres, without the exterior.
///
/// A point has the mean of its triangles' values. Regions share no points, so that a field can jump
/// between them. The cell array `region` numbers them, and the field data names the numbers.
pub fn vtu(problem: &Problem, mesh: &Mesh, arrays: &[PointArray]) -> String {
    let mut points = IndexMap::new();
    let (mut connectivity, mut regions) = (Vec::new(), Vec::new());
    for (triangle, nodes) in elements(mesh) {
        let region = mesh.triangles[triangle].region;
        regions.push(region.index());
        for node in nodes {
            let entry = points.entry((region, node.site));
            connectivity.push(entry.index());
            let point = entry.or_insert(Point { place: node.point, uses: Vec::new() });
            point.uses.push((triangle, node.local));
        }
    }
    let point_array = |array: &PointArray| match array {
        PointArray::Scalar(name, value) => {
            let means = points.values().map(|point| point.mean(value));
            data_array(name, "Float64", "", means.flat_map(f64::to_le_bytes))
        }
        PointArray::Vector(name, value) => {
            vectors(name, points.values().map(|point| point.mean(value)))
        }
    };
    let name =
        |(k, region): (usize, &Region)| integers(&region.name, r#" NumberOfTuples="1""#, [k]);
    let (point_count, cell_count) = (points.len(), regions.len());
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">
<UnstructuredGrid>
<FieldData>
{names}</FieldData>
<Piece NumberOfPoints="{point_count}" NumberOfCells="{cell_count}">
<Points>
{places}</Points>
<Cells>
{connectivity}{offsets}{types}</Cells>
<PointData>
{arrays}</PointData>
<CellData>
{regions}</CellData>
</Piece>
</UnstructuredGrid>
</VTKFile>
"#,
        names = String::from_iter(problem.regions.iter().enumerate().map(name)),
        places = vectors("points", points.values().map(|point| point.place)),
        connectivity = integers("connectivity", "", connectivity),
        offsets = integers("offsets", "", (1..=cell_count).map(|k| 6 * k)),
        types = data_array("types", "UInt8", "", vec![QUADRATIC_TRIANGLE; cell_count]),
        arrays = String::from_iter(arrays.iter().map(point_array)),
        regions = integers("region", "", regions),
    )
}

fn vectors(name: &str, vectors: impl Iterator<Item = Vec2>) -> String {
    let bytes = vectors.flat_map(|vector| [vector.x, vector.y, 0.0]).flat_map(f64::to_le_bytes);
    data_array(name, "Float64", r#" NumberOfComponents="3""#, bytes)
}

fn integers(name: &str, attributes: &str, values: impl IntoIterator<Item = usize>) -> String {
    data_array(name, "Int64", attributes, values.into_iter().flat_map(|k| (k as i64).to_le_bytes()))
}

/// Binary, which keeps every digit and can hold what is not a number.
fn data_array(
    name: &str,
    kind: &str,
    attributes: &str,
    bytes: impl IntoIterator<Item = u8>,
) -> String {
    let bytes = Vec::from_iter(bytes);
    let data = BASE64_STANDARD.encode([&(bytes.len() as u64).to_le_bytes(), &bytes[..]].concat());
    let name = markup::html(name);
    format!(
        "<DataArray type=\"{kind}\" Name=\"{name}\"{attributes} format=\"binary\">{data}</DataArray>\n"
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::output::fixture::{SECTORS, rod};

    fn floats(text: &str, name: &str) -> Vec<f64> {
        let line = text.lines().find(|line| line.contains(&format!("Name=\"{name}\""))).unwrap();
        let bytes = BASE64_STANDARD.decode(line.split(['<', '>']).nth(2).unwrap()).unwrap();
        let (length, words) = bytes.as_chunks().0.split_first().unwrap();
        assert_eq!(u64::from_le_bytes(*length), 8 * words.len() as u64);
        words.iter().copied().map(f64::from_le_bytes).collect()
    }

    #[test]
    fn values_belong_to_their_points() {
        let (problem, mesh) = rod();
        let place = |triangle, local| mesh.chart(triangle).map(local).0;
        let height = |triangle, local| place(triangle, local).y;
        let text = vtu(
            &problem,
            &mesh,
            &[PointArray::Vector("<p>", &place), PointArray::Scalar("y", &height)],
        );
        let [points, places, heights] =
            ["points", "&lt;p&gt;", "y"].map(|name| floats(&text, name));
        assert_eq!([points.len(), places.len(), 3 * heights.len()], [3 * (3 * SECTORS + 1); 3]);
        assert!(points.iter().zip(places).all(|(a, b)| (a - b).abs() < 1e-15));
        assert!(points.chunks(3).zip(heights).all(|(a, y)| (a[1] - y).abs() < 1e-15));
    }
}
