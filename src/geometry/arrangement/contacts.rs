//! Where curves cross or touch, away from their ends.

use rstar::RTree;

use crate::diagnostic::{Error, Result};
use crate::geometry::roots::{mix, root_between};
use crate::geometry::{Bounds, Curve, Vec2};

const MOST_CONTACTS: usize = 1_000_000;
/// The most pairs of stretches whose boxes overlap. With nested curves they grow as the square.
const MOST_PAIRS: usize = 20_000_000;
/// A pair whose contacts must be searched for counts as this many.
const SEARCH_COST: usize = 10;
/// Distances under this share of the tolerance are rounding.
const NOISE: f64 = 1e-3;
/// Curves that meet at an angle with a lower sine are tangent.
const TANGENT: f64 = 1e-12;

/// A part of a curve that turns little, so that a nearby point has one nearest point on it.
pub struct Stretch<'a> {
    /// Of its curve among all the curves.
    pub index: usize,
    pub curve: &'a Curve,
    pub range: [f64; 2],
    /// With a margin of the tolerance.
    pub bounds: Bounds,
}

impl<'a> Stretch<'a> {
    pub fn all(curves: &'a [Curve], tolerance: f64) -> Vec<Self> {
        let mut stretches = Vec::with_capacity(curves.len());
        for (index, curve) in curves.iter().enumerate() {
            stretches.extend(curve.stretches().into_iter().map(|range| {
                let bounds = curve.part(range[0], range[1]).bounds().grown(tolerance);
                Self { index, curve, range, bounds }
            }));
        }
        stretches
    }

    /// The parameter at which the stretch passes within `tolerance` of the point, if it does.
    pub fn passes(&self, point: Vec2, tolerance: f64) -> Option<f64> {
        let t = self.curve.nearest_within(self.range, point);
        (self.curve.point(t).distance(point) <= tolerance).then_some(t)
    }
}

/// A point that two curves share.
#[derive(Clone, Copy)]
pub struct Contact {
    pub curves: [usize; 2],
    pub parameters: [f64; 2],
    pub point: Vec2,
    kind: Kind,
}

/// Where curves stay together for a while, the first of these stands for the whole contact.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    End,
    Tangent,
    Crossing,
    Near,
}

/// One contact for each place where two curves meet, unless one of them ends there.
pub fn find(curves: &[Curve], stretches: &[Stretch], tolerance: f64) -> Result<Vec<Contact>> {
    let boxes = stretches.iter().enumerate().map(|(k, stretch)| stretch.bounds.holding(k));
    let tree = RTree::bulk_load(boxes.collect());
    // The later stretches that one may meet.
    let partners = |k: usize| {
        let a = &stretches[k];
        let overlapping = tree.locate_in_envelope_intersecting(a.bounds.envelope());
        overlapping.filter(move |other| other.data > k).filter_map(move |other| {
            let b = &stretches[other.data];
            let may_loop = other.data > k + 1 && matches!(a.curve, Curve::Bezier(_));
            (a.index != b.index || may_loop).then_some(b)
        })
    };
    // Counted beforehand, so that a refusal is quick.
    let mut pairs = 0;
    for (k, a) in stretches.iter().enumerate() {
        pairs += partners(k).map(|b| cost(a, b, tolerance)).sum::<usize>();
        if pairs > MOST_PAIRS {
            return Err(Error::new(format!(
                "more than {MOST_PAIRS} pairs of curves lie close together"
            ))
            .near(a.curve.point(a.range[0]))
            .hint("draw a stack of thin layers as one region"));
        }
    }

    let mut found = Vec::new();
    for (k, a) in stretches.iter().enumerate() {
        for b in partners(k) {
            meet(a, b, tolerance, &mut found);
        }
        if let Some(extra) = found.get(MOST_CONTACTS) {
            return Err(Error::new(format!("the curves cross more than {MOST_CONTACTS} times"))
                .near(extra.point)
                .hint("draw only the outlines of the parts"));
        }
    }
    found.sort_by(|a, b| a.curves.cmp(&b.curves).then(a.parameters[0].total_cmp(&b.parameters[0])));
    let pairs = found.chunk_by(|a, b| a.curves == b.curves);
    Ok(pairs.flat_map(|pair| distinct(curves, pair, tolerance)).collect())
}

/// How many pairs these two count as.
fn cost(a: &Stretch, b: &Stretch, tolerance: f64) -> usize {
    let are_lines = a.curve.is_line() && b.curve.is_line();
    if are_lines || are_concentric(a.curve, b.curve, tolerance) { 1 } else { SEARCH_COST }
}

/// Whether both are circular arcs, about one centre.
fn are_concentric(a: &Curve, b: &Curve, tolerance: f64) -> bool {
    let (Curve::Arc { centre: p, .. }, Curve::Arc { centre: q, .. }) = (a, b) else { return false };
    p.distance(*q) <= NOISE * tolerance && a.radius().and(b.radius()).is_some()
}

/// Adds the contacts of two stretches to `found`, some perhaps more than once.
fn meet(a: &Stretch, b: &Stretch, tolerance: f64, found: &mut Vec<Contact>) {
    let curves = [a.index, b.index];
    if let (Curve::Line { from: p, to: q }, Curve::Line { from: r, to: s }) = (a.curve, b.curve) {
        let across = (q - p).perp_dot(s - r);
        let t = (r - p).perp_dot(s - r) / across;
        if 0.0 < t && t < 1.0 {
            let point = a.curve.point(t);
            found.extend(b.passes(point, tolerance).map(|other| Contact {
                curves,
                parameters: [t, other],
                point,
                kind: Kind::Crossing,
            }));
        }
        return;
    }
    // Arcs about one centre never cross, and where they overlap one of them ends on the other.
    if are_concentric(a.curve, b.curve, tolerance) {
        return;
    }
    // Distances are measured from a line if there is one, and otherwise from the longer stretch.
    let swap =
        a.curve.is_line() || (!b.curve.is_line() && a.bounds.diagonal() > b.bounds.diagonal());
    let (walked, base) = if swap { (b, a) } else { (a, b) };
    for (t, kind) in approaches(walked, base, tolerance) {
        let point = walked.curve.point(t);
        // Beside a cusp a curve comes close to itself without meeting itself.
        let counts = a.index != b.index || kind != Kind::Near;
        if counts && let Some(other) = base.passes(point, tolerance) {
            let parameters = if swap { [other, t] } else { [t, other] };
            found.push(Contact { curves, parameters, point, kind });
        }
    }
}

/// A point of one stretch, as seen from another.
#[derive(Clone, Copy)]
struct Station {
    t: f64,
    /// Positive on the other's left.
    distance: f64,
    /// The derivative of `distance` by length.
    slope: f64,
}

/// The parameters at which `walked` meets `base`, or the tangents that prolong `base`.
fn approaches(walked: &Stretch, base: &Stretch, tolerance: f64) -> Vec<(f64, Kind)> {
    const SAMPLES: u32 = 4;
    let station_at = |t: f64| {
        let point = walked.curve.point(t);
        let foot = base.curve.nearest_within(base.range, point);
        let along = base.curve.tangent(foot);
        let distance = along.perp_dot(point - base.curve.point(foot));
        Station { t, distance, slope: along.perp_dot(walked.curve.tangent(t)) }
    };
    // Stations between which the distance is monotone.
    let mut stations: Vec<Station> = Vec::new();
    for k in 0..=SAMPLES {
        let station =
            station_at(mix(walked.range[0], walked.range[1], f64::from(k) / f64::from(SAMPLES)));
        // Curves that coincide have nothing but rounding to search.
        if let Some(&last) = stations.last()
            && station.slope * last.slope < 0.0
            && station.distance.abs().max(last.distance.abs()) > NOISE * tolerance
        {
            let parallel = root_between(last.t, station.t, |t| station_at(t).slope);
            stations.push(Station { slope: 0.0, ..station_at(parallel) });
        }
        stations.push(station);
    }

    let mut found = Vec::new();
    for station in stations.iter().filter(|station| station.distance.abs() <= tolerance) {
        let kind = if station.slope.abs() < TANGENT { Kind::Tangent } else { Kind::Near };
        found.push((station.t, kind));
    }
    for (a, b) in stations.iter().zip(&stations[1..]) {
        if a.distance * b.distance <= 0.0 && (a.distance - b.distance).abs() > NOISE * tolerance {
            found.push((root_between(a.t, b.t, |t| station_at(t).distance), Kind::Crossing));
        }
    }
    found
}

/// Thins out the contacts of one pair of curves. Tangent curves are within the tolerance over a
/// length of its square root, and overlapping ones for longer: all that is a single contact.
fn distinct(curves: &[Curve], contacts: &[Contact], tolerance: f64) -> Vec<Contact> {
    let mut contacts = contacts.to_vec();
    let first = contacts[0];
    if first.curves[0] == first.curves[1] {
        return contacts;
    }
    let [a, b] = first.curves.map(|index| &curves[index]);
    let ends = [0.0, 1.0]
        .into_iter()
        .flat_map(|t| [[t, b.nearest(a.point(t))], [a.nearest(b.point(t)), t]]);
    let shared = ends.filter(|&[s, t]| a.point(s).distance(b.point(t)) <= tolerance);
    contacts.extend(shared.map(|parameters| Contact { parameters, kind: Kind::End, ..first }));
    contacts.sort_by(|p, q| p.parameters[0].total_cmp(&q.parameters[0]));
    let stay_together = |p: &Contact, q: &Contact| {
        let between = [0.5, 0.2, 0.8].map(|share| mix(p.parameters[0], q.parameters[0], share));
        between.iter().all(|&t| b.distance(a.point(t)) <= tolerance)
    };
    contacts
        .chunk_by(stay_together)
        .filter_map(|run| run.iter().copied().min_by_key(|contact| contact.kind))
        .filter(|contact| contact.kind != Kind::End)
        .collect()
}
