//! Relates points to faces, by counting crossings along level lines.

use index_vec::IndexVec;
use rstar::RTree;

use super::pieces::{Nodes, Pieces};
use super::{Arrangement, Face, FaceId, PieceId};
use crate::geometry::bounds::Boxed;
use crate::geometry::roots::root_between;
use crate::geometry::{Bounds, Curve, Vec2};

#[derive(Clone, Debug)]
pub struct Locator {
    profiles: IndexVec<PieceId, Profile>,
    rims: RTree<Boxed<Rim>>,
}

/// The outer cycle of a bounded face.
#[derive(Clone, Copy, Debug)]
struct Rim {
    face: FaceId,
    /// With the face's holes.
    area: f64,
}

/// A piece, divided into parts that only rise or only fall.
#[derive(Clone, Debug)]
struct Profile {
    shape: Curve,
    bounds: Bounds,
    /// The ends have their nodes' heights, so that no line slips between pieces.
    levels: Vec<Level>,
}

/// A parameter, and the height there.
#[derive(Clone, Copy, Debug)]
struct Level {
    t: f64,
    y: f64,
}

impl Profile {
    /// The x of each crossing with the line at height `y`.
    fn crossings(&self, y: f64) -> impl Iterator<Item = f64> {
        let parts = self.levels.windows(2).filter(move |part| (part[0].y > y) != (part[1].y > y));
        parts.map(move |part| {
            self.shape.point(root_between(part[0].t, part[1].t, |t| self.shape.point(t).y - y)).x
        })
    }
}

impl Locator {
    /// The faces have only their outer cycles so far.
    pub fn new(nodes: &Nodes, pieces: &Pieces, faces: &IndexVec<FaceId, Face>) -> Self {
        let profiles = pieces.iter().map(|piece| {
            let shape = piece.shape.clone();
            let [from, to] = piece.nodes.map(|node| nodes[node]);
            let turns =
                shape.extremes(Vec2::Y).into_iter().map(|t| Level { t, y: shape.point(t).y });
            let (first, last) = (Level { t: 0.0, y: from.y }, Level { t: 1.0, y: to.y });
            let levels = [first].into_iter().chain(turns).chain([last]).collect();
            Profile { bounds: shape.bounds(), shape, levels }
        });
        let mut locator = Self { profiles: profiles.collect(), rims: RTree::new() };
        let rims = faces.iter_enumerated().filter_map(|(id, face)| {
            let bounds = locator.bounds(face.cycles.first()?.iter().map(|&(piece, _)| piece));
            Some(bounds.holding(Rim { face: id, area: face.area }))
        });
        locator.rims = RTree::bulk_load(rims.collect());
        locator
    }

    pub fn bounds(&self, pieces: impl Iterator<Item = PieceId>) -> Bounds {
        pieces.map(|id| self.profiles[id].bounds).fold(Bounds::EMPTY, Bounds::union)
    }

    /// The innermost face whose outer cycle encloses the point and an area above `least_area`.
    pub fn smallest_around(
        &self,
        point: Vec2,
        least_area: f64,
        faces: &IndexVec<FaceId, Face>,
    ) -> FaceId {
        let boxes =
            self.rims.locate_in_envelope_intersecting(Bounds::around(point, 0.0).envelope());
        let mut rims: Vec<Rim> =
            boxes.map(|rim| rim.data).filter(|rim| rim.area > least_area).collect();
        rims.sort_unstable_by(|a, b| a.area.total_cmp(&b.area).then(a.face.cmp(&b.face)));
        let encloses = |&face: &FaceId| {
            let rim = faces[face].cycles[0].iter();
            let crossings = rim.flat_map(|&(id, _)| self.profiles[id].crossings(point.y));
            crossings.filter(|&x| x > point.x).count() % 2 == 1
        };
        rims.into_iter().map(|rim| rim.face).find(encloses).unwrap_or(Arrangement::OUTSIDE)
    }

    /// The middle of the roomiest span of a few level lines that avoid the face's corners.
    pub fn point_inside(&self, face: &Face) -> Vec2 {
        const LINES: usize = 8;
        let profiles = || face.cycles.iter().flatten().map(|&(id, _)| &self.profiles[id]);
        let mut heights: Vec<f64> =
            profiles().flat_map(|profile| &profile.levels).map(|level| level.y).collect();
        heights.sort_by(f64::total_cmp);
        let mut bands: Vec<&[f64]> = heights.windows(2).collect();
        bands.sort_by(|a, b| (b[1] - b[0]).total_cmp(&(a[1] - a[0])));
        let (mut best, mut most_room) = (Vec2::ZERO, 0.0);
        for band in bands.into_iter().take(LINES) {
            let y = band[0].midpoint(band[1]);
            let mut xs: Vec<f64> = profiles().flat_map(|profile| profile.crossings(y)).collect();
            xs.sort_by(f64::total_cmp);
            for span in xs.chunks_exact(2) {
                let room = (span[1] - span[0]).min(band[1] - band[0]);
                if room >= most_room {
                    (best, most_room) = (Vec2::new(span[0].midpoint(span[1]), y), room);
                }
            }
        }
        best
    }
}
