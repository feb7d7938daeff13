//! Picks of entities, and the operations on them.

use super::Parser;
use crate::diagnostic::Result;
use crate::input::geo::syntax::{
    Boolean, Border, Dimension, Expr, Expression, Kind, Motion, Operand, Shapes,
};
use crate::input::geo::unsupported;

pub(super) fn kind(word: &str) -> Option<Kind> {
    Some(match word {
        "Point" => Kind::Point,
        "Curve" | "Line" => Kind::Curve,
        "Surface" => Kind::Surface,
        "Volume" => Kind::Volume,
        _ => return None,
    })
}

fn border(word: &str) -> Option<Border> {
    Some(match word {
        "Boundary" => Border::Each { oriented: false },
        "OrientedBoundary" => Border::Each { oriented: true },
        "CombinedBoundary" => Border::Combined { oriented: false },
        "OrientedCombinedBoundary" | "CombinedOrientedBoundary" => {
            Border::Combined { oriented: true }
        }
        "PointsOf" => Border::Points,
        _ => return None,
    })
}

fn motion(word: &str) -> Option<fn(Expr) -> Motion> {
    Some(match word {
        "Translate" => Motion::Translate,
        "Rotate" => Motion::Rotate,
        "Symmetry" => Motion::Symmetry,
        "Dilate" => Motion::Dilate,
        "Affine" => Motion::Affine,
        _ => return None,
    })
}

fn boolean(word: &str) -> Option<Boolean> {
    Some(match word {
        "BooleanUnion" | "BooleanFuse" => Boolean::Union,
        "BooleanIntersection" | "BooleanCommon" => Boolean::Intersection,
        "BooleanDifference" | "BooleanCut" => Boolean::Difference,
        "BooleanFragments" | "BooleanCoherence" => Boolean::Fragments,
        _ => return None,
    })
}

impl Parser<'_> {
    pub(super) fn kind(&mut self) -> Result<Dimension> {
        if self.eat("GeoEntity") {
            return self.braced().map(Dimension::Computed);
        }
        let found = kind(self.peek()).ok_or_else(|| self.expected("`Point`, `Curve` or `Surface`"));
        found.map(Dimension::Fixed).inspect(|_| self.next += 1)
    }

    /// `{:}` or `"*"`
    pub(super) fn eat_everything(&mut self) -> bool {
        self.eat_all(&["{", ":", "}"])
            || ["\"*\"", "'*'", "\"all\"", "'all'"].iter().any(|all| self.eat(all))
    }

    /// An expression that asks about entities, if one starts here.
    pub(super) fn query(&mut self) -> Result<Option<Expression>> {
        if self.eat("BoundingBox") {
            return Ok(Some(Expression::BoundingBox(self.pick()?)));
        }
        let word = self.peek();
        let is_measure =
            matches!(word, "Mass" | "CenterOfMass" | "MatrixOfInertia" | "Normal" | "Parametric");
        if is_measure && kind(self.peek_at(1)).is_some() {
            return Err(unsupported(&format!("`{word}`")).at(&self.here()));
        }
        if !matches!(word, "Physical" | "GeoEntity") && kind(self.peek()).is_none() {
            return Ok(self.operation()?.map(Expression::Shapes));
        }
        Ok(Some(match self.pick()? {
            Shapes::Tagged(Dimension::Fixed(Kind::Point), tag) => Expression::Coordinates(tag),
            Shapes::Physical(kind, None) => Expression::GroupTags(kind),
            shapes => Expression::Shapes(shapes),
        }))
    }

    fn pick(&mut self) -> Result<Shapes> {
        let physical = self.eat("Physical");
        let kind = self.kind()?;
        Ok(match (physical, self.eat_everything()) {
            (true, true) => Shapes::Physical(kind, None),
            (true, false) => Shapes::Physical(kind, Some(self.braced()?)),
            (false, true) => Shapes::All(kind),
            _ if self.eat_all(&["In", "BoundingBox"]) => Shapes::InBox(kind, self.braced()?),
            _ => Shapes::Tagged(kind, self.braced()?),
        })
    }

    /// A transform, a copy, a Boolean or a boundary, if one starts here.
    pub(super) fn operation(&mut self) -> Result<Option<Shapes>> {
        let word = self.peek();
        if let Some(operation) = boolean(word) {
            self.advance();
            return self.boolean(operation).map(Some);
        }
        if self.peek_at(1) != "{" {
            return Ok(None);
        }
        Ok(Some(if self.eat("Duplicata") {
            Shapes::Duplicata(self.shapes()?.into())
        } else if self.eat("Closest") {
            Shapes::Closest(self.braced()?, self.shapes()?.into())
        } else if self.eat("Extrude") {
            let motion = if self.peek_at(1) == "{" { Motion::Rotate } else { Motion::Translate };
            Shapes::Extrude(motion(self.braced()?), self.shapes()?.into())
        } else if let Some(border) = border(word) {
            self.advance();
            Shapes::Boundary(border, self.shapes()?.into())
        } else if let Some(motion) = motion(word) {
            self.advance();
            Shapes::Transform(motion(self.braced()?), self.shapes()?.into())
        } else {
            return Ok(None);
        }))
    }

    fn boolean(&mut self, operation: Boolean) -> Result<Shapes> {
        let mut tag = None;
        if self.peek() == "(" {
            tag = Some(self.bracketed(Self::expression)?);
            self.expect("=")?;
        }
        let operands = Box::new([self.operand()?, self.operand()?]);
        Ok(Shapes::Boolean { operation, tag, operands })
    }

    pub(super) fn shapes(&mut self) -> Result<Shapes> {
        Ok(self.operand()?.shapes)
    }

    /// `{ Surface{1}; Curve{2, 3}; Delete; }`
    fn operand(&mut self) -> Result<Operand> {
        self.expect("{")?;
        let (mut parts, mut delete) = (Vec::new(), false);
        while !self.eat("}") {
            if self.eat("Delete") || self.eat_all(&["Recursive", "Delete"]) {
                delete = true;
            } else if matches!(self.peek(), "Layers" | "Recombine" | "ScaleLastLayer") {
                while self.peek() != ";" {
                    self.skip()?;
                }
            } else if let Some(operation) = self.nested(Self::operation)? {
                parts.push(operation);
                self.eat(";");
                continue;
            } else {
                parts.push(self.pick()?);
            }
            self.semicolon()?;
        }
        Ok(Operand { shapes: Shapes::Several(parts), delete })
    }
}
