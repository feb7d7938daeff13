//! The drawing, and which block label each of its faces belongs to.

use index_vec::{IndexVec, index_vec};

use super::document::{Document, Text, label};
use super::settings::Settings;
use crate::diagnostic::{Error, Result, Span, Warning};
use crate::geometry::{
    Arrangement, Curve, CurveId, Drawing, DrawnCurve, FaceId, Piece, Surface, SurfaceId, Vec2,
};

/// In the file's unit: how far FEMM lets a point stray from the axis and still lie on it.
const AXIS_MARGIN: f64 = 1e-6;
/// Degrees. Finer chords than this are not imitated.
const FINEST_CHORD: f64 = 0.5;
/// The most chords with which FEMM's view of the drawing is rebuilt.
const MOST_CHORDS: usize = 1_000_000;
/// A face is a sliver if its area is below this share of its perimeter squared.
const SLIVER: f64 = 1e-3;

pub struct Layout {
    pub drawing: Drawing,
    /// For each block label.
    pub patches: Vec<Patch>,
    /// Segments, then arcs.
    pub lines: Vec<Line>,
    /// For each node, the labels that meet there. `None` is the outer edge, apart from the axis.
    pub junctions: Vec<Vec<Option<usize>>>,
}

/// What one label claims.
#[derive(Clone, Default)]
pub struct Patch {
    pub surfaces: Vec<SurfaceId>,
    pub area: f64,
    /// A point within it.
    pub inside: Vec2,
}

/// A segment or an arc of the file.
pub struct Line {
    pub shape: Curve,
    pub boundary: Option<usize>,
    /// Its parts that touch the domain and are not on the axis.
    pub curves: Vec<CurveId>,
    pub span: Span,
    size: Option<f64>,
    /// How many chords FEMM puts in its place.
    chords: u32,
}

/// What a face holds.
#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Label(usize),
    Hole,
}

type Marks = IndexVec<FaceId, Vec<Mark>>;
type Owners = IndexVec<FaceId, Option<usize>>;

impl Layout {
    pub fn read(
        document: &Document,
        settings: &Settings,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self> {
        let mut lines = lines(document, settings)?;
        let shapes: Vec<Curve> = lines.iter().map(|line| line.shape.clone()).collect();
        let arrangement = arrange(&shapes, &lines, settings)?;
        let marks = marks(&arrangement, &lines, document, settings)?;
        let owners = owners(&arrangement, &lines, &marks, document, settings, warnings)?;

        let mut drawing = Drawing::default();
        let mut outlines: IndexVec<FaceId, Vec<CurveId>> = index_vec![Vec::new(); owners.len()];
        let mut junctions = vec![Vec::new(); arrangement.nodes.len()];
        for Piece { shape, nodes, sources, left, right } in &arrangement.pieces {
            let beside = [owners[*left], owners[*right]];
            if beside == [None; 2] {
                continue;
            }
            let size = sources.iter().filter_map(|&line| lines[line].size).reduce(f64::min);
            let span = lines[sources[0]].span.clone();
            let curve =
                drawing.curves.push(DrawnCurve { shape: shape.clone(), sizes: [size; 2], span });
            if left != right {
                outlines[*left].push(curve);
                outlines[*right].push(curve);
            }
            let on_axis = settings.is_axisymmetric() && shape.bounds().max.x <= 0.0;
            if !on_axis {
                sources.iter().for_each(|&line| lines[line].curves.push(curve));
                nodes.iter().for_each(|node| junctions[node.index()].extend(beside));
            }
        }

        let mut patches = vec![Patch::default(); document.labels.len()];
        for (face, outline) in outlines.into_iter_enumerated() {
            let Some(label) = owners[face] else { continue };
            let tag = drawing.surfaces.len() as i64 + 1;
            let span = document.labels[label].span();
            patches[label].surfaces.push(drawing.surfaces.push(Surface { tag, outline, span }));
            patches[label].area += arrangement.faces[face].area;
            patches[label].inside = arrangement.point_inside(face);
        }
        if drawing.surfaces.is_empty() {
            return Err(Error::new("expected a closed region with a block label, found none")
                .at(&document.header.span_of("NumBlockLabels")));
        }
        Ok(Self { drawing, patches, lines, junctions })
    }
}

/// The point in a row of the table of points.
pub fn corner(row: Text, settings: &Settings) -> Result<Vec2> {
    let point = settings.point(row)?;
    let margin = AXIS_MARGIN * settings.unit.metres;
    if !settings.is_axisymmetric() || point.x > margin {
        Ok(point)
    } else if point.x >= -margin {
        Ok(point.with_x(0.0))
    } else {
        Err(row.required(0)?.expected("a radius of zero or more").near(point))
    }
}

fn lines(document: &Document, settings: &Settings) -> Result<Vec<Line>> {
    let points = document.points.iter().map(|&row| corner(row, settings));
    let points = points.collect::<Result<Vec<Vec2>>>()?;
    let end = |row: Text, k| {
        let cell = row.required(k)?;
        let point = usize::try_from(cell.integer()?).ok().and_then(|index| points.get(index));
        let expected = || format!("one of the file's {} points, counted from 0", points.len());
        point.copied().ok_or_else(|| cell.expected(&expected()))
    };
    let line = |row: Text, column, shape, size, chords| {
        let boundary = row.property(column, "boundary properties", &document.boundaries)?;
        Ok(Line { shape, boundary, curves: Vec::new(), span: row.span(), size, chords })
    };
    // A segment is: start, end, mesh size, boundary.
    let segments = document.segments.iter().map(|&row| {
        let shape = Curve::Line { from: end(row, 0)?, to: end(row, 1)? };
        line(row, 3, shape, settings.size(row, 2)?, 1)
    });
    // An arc is: start, end, degrees swept anticlockwise, degrees of a chord, boundary.
    let arcs = document.arcs.iter().map(|&row| {
        let (from, to, degrees) = (end(row, 0)?, end(row, 1)?, row.required(2)?.number()?);
        if !(1e-6..360.0).contains(&degrees) {
            return Err(row.required(2)?.expected("an angle between 0 and 360 degrees"));
        }
        let sweep = degrees.to_radians();
        let centre = from.midpoint(to) + (to - from).perp() / (2.0 * (sweep / 2.0).tan());
        let spoke = from - centre;
        let shape = Curve::Arc { centre, u: spoke, v: spoke.perp(), start: 0.0, sweep };
        let chords = (degrees / row.number_at(3, 1.0)?.max(FINEST_CHORD)).ceil();
        let size = Some(shape.length() / chords).filter(|&size| size > 0.0);
        line(row, 4, shape, size, chords as u32)
    });
    segments.chain(arcs).collect()
}

/// Arranges `lines`, or their chords. An error gains its row of the file, and its coordinates.
fn arrange(shapes: &[Curve], lines: &[Line], settings: &Settings) -> Result<Arrangement> {
    Arrangement::new(shapes, Arrangement::tolerance_for(shapes)).map_err(|error| {
        let Some(point) = error.location().map(Vec2::from) else { return error };
        error.labelled(&span_near(lines, point), format!("near {}", settings.unit.point(point)))
    })
}

fn span_near(lines: &[Line], point: Vec2) -> Span {
    let distances = lines.iter().map(|line| (line, line.shape.distance(point)));
    let nearest = distances.min_by(|a, b| a.1.total_cmp(&b.1));
    nearest.map(|(line, _)| line.span.clone()).unwrap_or_default()
}

/// The labels in each face, then its holes.
fn marks(
    arrangement: &Arrangement,
    lines: &[Line],
    document: &Document,
    settings: &Settings,
) -> Result<Marks> {
    let labels = document.labels.iter().enumerate().map(|(k, row)| (row, Mark::Label(k)));
    let rows = labels.chain(document.holes.iter().map(|row| (row, Mark::Hole)));
    let placed: Vec<(Vec2, Mark)> =
        rows.map(|(&row, mark)| Ok((settings.point(row)?, mark))).collect::<Result<_>>()?;
    let sort_into = |arrangement: &Arrangement| {
        let mut marks: Marks = index_vec![Vec::new(); arrangement.faces.len()];
        placed.iter().for_each(|&(point, mark)| marks[arrangement.face_at(point)].push(mark));
        marks
    };
    let mut marks = sort_into(arrangement);
    let doubtful: Vec<FaceId> = marks.indices().skip(1).filter(|&f| marks[f].len() != 1).collect();
    if doubtful.is_empty() || document.arcs.is_empty() {
        return Ok(marks);
    }
    // FEMM sees arcs as chords. A label may lie between the two, and true arcs may cut off slivers
    // that FEMM never saw, so its view settles the doubtful faces.
    let chords = lines.iter().flat_map(|line| {
        let at = |k| line.shape.point(f64::from(k) / f64::from(line.chords));
        (0..line.chords).map(move |k| Curve::Line { from: at(k), to: at(k + 1) })
    });
    let chords: Vec<Curve> = chords.take(MOST_CHORDS + 1).collect();
    if chords.len() > MOST_CHORDS {
        return Ok(marks);
    }
    let coarse = arrange(&chords, lines, settings)?;
    let coarse_marks = sort_into(&coarse);
    for face in doubtful {
        match coarse.face_at(arrangement.point_inside(face)) {
            Arrangement::OUTSIDE if marks[face].is_empty() && is_sliver(arrangement, face) => {
                marks[face].push(Mark::Hole);
            }
            Arrangement::OUTSIDE => {}
            seen => marks[face].clone_from(&coarse_marks[seen]),
        }
    }
    Ok(marks)
}

fn is_sliver(arrangement: &Arrangement, face: FaceId) -> bool {
    let sides = arrangement.faces[face].cycles.iter().flatten();
    let perimeter: f64 = sides.map(|&(piece, _)| arrangement.pieces[piece].shape.length()).sum();
    arrangement.faces[face].area < SLIVER * perimeter * perimeter
}

/// The label of each face that is part of the domain.
fn owners(
    arrangement: &Arrangement,
    lines: &[Line],
    marks: &Marks,
    document: &Document,
    settings: &Settings,
    warnings: &mut Vec<Warning>,
) -> Result<Owners> {
    let mut default = None;
    for (k, row) in document.labels.iter().enumerate() {
        if row.integer_at(label::FLAGS)? & label::IS_DEFAULT != 0 {
            default = Some(k);
        }
    }
    let mut owners: Owners = index_vec![None];
    for (face, marks) in marks.iter_enumerated().skip(1) {
        owners.push(match marks.last() {
            Some(Mark::Hole) => None,
            Some(&Mark::Label(label)) => Some(label),
            None => Some(default.ok_or_else(|| {
                let point = arrangement.point_inside(face);
                let place = settings.unit.point(point);
                Error::new(format!("the region around {place} has no block label"))
                    .labelled(&span_near(lines, point), "this borders it")
                    .near(point)
                    .hint("give it a label in FEMM, or a `<No Mesh>` label to leave it out")
            })?),
        });
    }
    warnings.extend(unused_labels(&owners, default, document));
    Ok(owners)
}

fn unused_labels(owners: &Owners, default: Option<usize>, document: &Document) -> Option<Warning> {
    let mut is_used = vec![false; document.labels.len()];
    owners.iter().flatten().chain(&default).for_each(|&label| is_used[label] = true);
    let mut unused = (0..is_used.len()).filter(|&label| !is_used[label]);
    let label = unused.next()?;
    let others = match unused.count() {
        0 => " is".to_string(),
        count => format!(" and {count} more are"),
    };
    let message = format!("block label {}{others} ignored", label + 1);
    let hint = "a label counts only if it is the last one in a closed region that is meshed";
    Some(Error::new(message).at(&document.labels[label].span()).hint(hint).into())
}
