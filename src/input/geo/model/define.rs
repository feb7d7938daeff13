//! Entities that a script spells out.

use std::f64::consts::{FRAC_PI_2, TAU};

use glam::DVec3;

use super::{Entity, Kernel, Model, Outline, Path, Point, Tag, check_coordinates, curves};
use crate::diagnostic::{Error, Result};
use crate::geometry::{Curve, Vec2};
use crate::input::geo::syntax::{Form, Kind, Primitive};
use crate::input::geo::unsupported;

impl Model {
    pub fn define(&mut self, primitive: Primitive, tag: Tag, values: &[f64]) -> Result<Tag> {
        let kind = match primitive {
            Primitive::Point => Kind::Point,
            Primitive::Curve(_) => Kind::Curve,
            Primitive::Loop => Kind::Loop,
            Primitive::Surface | Primitive::Rectangle | Primitive::Disk => Kind::Surface,
        };
        let tag = if tag < 0 { self.highest[kind as usize] + 1 } else { tag };
        self.check_free(kind.tagged(tag))?;

        let by_radii = self.kernel == Kernel::OpenCascade;
        match primitive {
            Primitive::Point => self.define_point(tag, values),
            Primitive::Curve(Form::Circle) if by_radii && values.len() > 3 => {
                self.define_conic(tag, &[&values[..4], &values[3..]].concat())
            }
            Primitive::Curve(Form::Ellipse) if by_radii && values.len() > 4 => {
                self.define_conic(tag, values)
            }
            Primitive::Curve(form) => {
                self.define_curve(tag, form, self.resolve(Kind::Point, values)?)
            }
            Primitive::Loop => self.put_outline(
                kind.tagged(tag),
                Outline { curves: self.resolve(Kind::Curve, values)?, span: self.place.clone() },
            ),
            Primitive::Surface => self.define_surface(tag, &self.resolve(Kind::Loop, values)?),
            Primitive::Rectangle => self.define_rectangle(tag, values),
            Primitive::Disk => self.define_disk(tag, values),
        }
    }

    /// The normal of an arc's plane decides which way a built-in half circle turns.
    pub fn set_plane(&mut self, arc: Tag, normal: DVec3) -> Result<()> {
        if normal.truncate() != Vec2::ZERO {
            return Err(unsupported("an arc with a `Plane` other than xy"));
        }
        self.edges.entry(arc).and_modify(|edge| edge.faces_down = normal.z < 0.0);
        Ok(())
    }

    pub(super) fn check_free(&self, entity: Entity) -> Result<()> {
        if !self.has(entity) {
            return Ok(());
        }
        let error = Error::new(format!("{} {} is defined twice", entity.kind, entity.tag));
        Err(error.hint("`newp`, `newl`, `newll` and `news` give tags that are free"))
    }

    pub(super) fn need_open_cascade(&self, what: &str) -> Result<()> {
        if self.kernel == Kernel::OpenCascade {
            return Ok(());
        }
        Err(Error::new(format!("{what} needs the OpenCASCADE factory"))
            .hint("start the script with `SetFactory(\"OpenCASCADE\");`"))
    }

    fn define_point(&mut self, tag: Tag, values: &[f64]) -> Result<Tag> {
        if !(3..=5).contains(&values.len()) {
            return Err(miscount("{x, y, z} or {x, y, z, size}", values));
        }
        // Gmsh scales only the points that a script spells out.
        let scale = self.options.value("Geometry.ScalingFactor");
        let size = values.get(3).map(|size| scale * size);
        self.put_point(tag, Point { at: scale * DVec3::from_slice(values), size })
    }

    fn define_curve(&mut self, tag: Tag, form: Form, mut controls: Vec<Tag>) -> Result<Tag> {
        controls.iter_mut().for_each(|tag| *tag = tag.abs());
        let points = self.positions(&controls)?;
        let (Some(&start), Some(&end)) = (controls.first(), controls.last()) else {
            return Err(Error::new("expected the points of a curve, found none"));
        };
        let pieces = curves::pieces(form, &flat(&points)?, start == end, self.kernel)?;
        let path = match self.kernel {
            Kernel::BuiltIn => Path::Controlled(form, controls),
            Kernel::OpenCascade => Path::Fixed(pieces),
        };
        self.put_edge(tag, self.new_edge(path, [start, end]))
    }

    pub(super) fn positions(&self, points: &[Tag]) -> Result<Vec<DVec3>> {
        points.iter().map(|&tag| Ok(self.point(tag)?.at)).collect()
    }

    /// The smooth pieces of a signed curve.
    pub(super) fn pieces(&self, curve: Tag) -> Result<Vec<Curve>> {
        let (edge, mut reverse) = (self.edge(curve)?, curve < 0);
        let pieces = match &edge.path {
            Path::Fixed(pieces) => pieces.clone(),
            Path::Controlled(form, controls) => {
                let mut points = self.positions(controls)?;
                if edge.backwards != edge.faces_down && *form == Form::Circle {
                    points.reverse();
                    reverse ^= true;
                }
                let closed = points.first() == points.last();
                let pieces = flat(&points)
                    .and_then(|flat| curves::pieces(*form, &flat, closed, Kernel::BuiltIn));
                pieces.map_err(|error| error.at(&edge.span))?
            }
        };
        self.work.charge(8 * pieces.len())?;
        Ok(if reverse { pieces.iter().rev().map(Curve::reversed).collect() } else { pieces })
    }

    /// `{x, y, z, rx, ry}`, perhaps with the last angle, or the first and the last.
    fn define_conic(&mut self, tag: Tag, values: &[f64]) -> Result<Tag> {
        check_coordinates(values)?;
        let (start, end) = match values[5..] {
            [] => (0.0, TAU),
            [end] => (0.0, end),
            [start, end] => (start, end),
            _ => return Err(miscount("a centre, radii and at most two angles", values)),
        };
        let (rx, ry) = (values[3], values[4]);
        if rx <= 0.0 || ry <= 0.0 {
            return Err(Error::new(format!("expected a positive radius, found {}", rx.min(ry))));
        }
        if ry > rx {
            let error =
                Error::new(format!("expected a y radius of at most the x radius {rx}, found {ry}"));
            return Err(error.hint("swap the radii and use `Rotate`"));
        }
        let sweep =
            Some((end - start).rem_euclid(TAU)).filter(|sweep| (1e-9..TAU - 1e-9).contains(sweep));
        let (centre, u, v) = (Vec2::from_slice(values), rx * Vec2::X, ry * Vec2::Y);
        let arc = Curve::Arc { centre, u, v, start, sweep: sweep.unwrap_or(TAU) };
        let first = self.add_corner(arc.start(), values[2])?;
        let last = if sweep.is_some() { self.add_corner(arc.end(), values[2])? } else { first };
        self.put_edge(tag, self.new_edge(Path::Fixed(vec![arc]), [first, last]))
    }

    pub(super) fn add_corner(&mut self, at: Vec2, z: f64) -> Result<Tag> {
        self.add_point(Point { at: at.extend(z), size: None })
    }

    fn define_disk(&mut self, tag: Tag, values: &[f64]) -> Result<Tag> {
        self.need_open_cascade("`Disk`")?;
        let (&[x, y, z, rx @ ry] | &[x, y, z, rx, ry]) = values else {
            return Err(miscount("{x, y, z, radius} or {x, y, z, rx, ry}", values));
        };
        let rim = self.next_tag(Kind::Curve);
        self.define_conic(rim, &[x, y, z, rx, ry])?;
        self.put_surface_and_loop(tag, vec![rim])
    }

    fn define_rectangle(&mut self, tag: Tag, values: &[f64]) -> Result<Tag> {
        self.need_open_cascade("`Rectangle`")?;
        check_coordinates(values)?;
        let &[x, y, z, dx, dy, ref rounding @ ..] = values else {
            return Err(miscount("{x, y, z, width, height}", values));
        };
        let radius = rounding.first().map_or(0.0, |radius| radius.max(0.0));
        if dx.abs().min(dy.abs()) <= 2.0 * radius {
            let error = Error::new(format!("a rectangle of {dx} by {dy} is too small"));
            return Err(
                error.hint("each side must be longer than zero, and than twice the corner radius")
            );
        }
        let sides = rectangle(Vec2::new(x, y), Vec2::new(dx, dy), radius);
        let corners: Vec<Tag> =
            sides.iter().map(|side| self.add_corner(side.start(), z)).collect::<Result<_>>()?;
        let mut curves = Vec::new();
        for (k, side) in sides.into_iter().enumerate() {
            let ends = [corners[k], corners[(k + 1) % corners.len()]];
            curves.push(self.add_edge(self.new_edge(Path::Fixed(vec![side]), ends))?);
        }
        self.put_surface_and_loop(tag, curves)
    }
}

fn miscount(wanted: &str, values: &[f64]) -> Error {
    Error::new(format!("expected {wanted}, found {} numbers", values.len()))
}

/// The sides of a rectangle, from its bottom one, with an arc after each if it is rounded.
fn rectangle(corner: Vec2, size: Vec2, radius: f64) -> Vec<Curve> {
    let (low, high) = match radius > 0.0 {
        true => (corner.min(corner + size) + radius, corner.max(corner + size) - radius),
        false => (corner, corner + size),
    };
    let centres = [low, Vec2::new(high.x, low.y), high, Vec2::new(low.x, high.y), low];
    let mut sides = Vec::new();
    for (k, outward) in [Vec2::NEG_Y, Vec2::X, Vec2::Y, Vec2::NEG_X].into_iter().enumerate() {
        sides.push(Curve::Line {
            from: centres[k] + radius * outward,
            to: centres[k + 1] + radius * outward,
        });
        if radius > 0.0 {
            sides.push(Curve::circular(
                centres[k + 1],
                radius,
                (k as f64 - 1.0) * FRAC_PI_2,
                FRAC_PI_2,
            ));
        }
    }
    sides
}

/// Drops z, which must be the same throughout.
pub fn flat(points: &[DVec3]) -> Result<Vec<Vec2>> {
    let reach = points.iter().map(|point| point.abs().max_element()).fold(0.0, f64::max);
    match points.iter().find(|point| (point.z - points[0].z).abs() > 1e-9 * reach) {
        Some(point) => {
            let (first, other) = (points[0].z, point.z);
            Err(unsupported(&format!("geometry that is not flat (z = {first} and z = {other})")))
        }
        None => Ok(points.iter().map(|point| point.truncate()).collect()),
    }
}
