//! Statements other than blocks.

use super::Parser;
use super::shapes::kind;
use crate::diagnostic::{Error, Result};
use crate::input::geo::lexer::Class;
use crate::input::geo::syntax::{
    Dimension, Expr, Expression, Form, Kind, Operator, Parameter, Primitive, Reset, Shapes,
    Statement, Target,
};
use crate::input::geo::unsupported;

const PRIMITIVES: [(&[&str], Primitive); 18] = [
    (&["Point"], Primitive::Point),
    (&["Line", "Loop"], Primitive::Loop),
    (&["Curve", "Loop"], Primitive::Loop),
    (&["Wire"], Primitive::Loop),
    (&["Line"], Primitive::Curve(Form::Line)),
    (&["Curve"], Primitive::Curve(Form::Line)),
    (&["Circle"], Primitive::Curve(Form::Circle)),
    (&["Ellipse"], Primitive::Curve(Form::Ellipse)),
    (&["Ellipsis"], Primitive::Curve(Form::Ellipse)),
    (&["Spline"], Primitive::Curve(Form::Spline)),
    (&["CatmullRom"], Primitive::Curve(Form::Spline)),
    (&["BSpline"], Primitive::Curve(Form::BSpline)),
    (&["Bezier"], Primitive::Curve(Form::Bezier)),
    (&["Plane", "Surface"], Primitive::Surface),
    (&["Ruled", "Surface"], Primitive::Surface),
    (&["Surface"], Primitive::Surface),
    (&["Rectangle"], Primitive::Rectangle),
    (&["Disk"], Primitive::Disk),
];

/// Display and meshing commands, which end at a `;`.
const IGNORED: &str = "AdaptMesh Background BoundingBox Cohomology Combine Compound Draw Field \
    Homology Betti Mesh MeshAlgorithm MeshSizeFromBoundary OptimizeMesh PartitionMesh Periodic \
    Plugin Recombine RecombineMesh RefineMesh RelocateMesh RenumberMeshElements RenumberMeshNodes \
    ReorientMesh Reverse ReverseMesh SetChanged SetName SetOrder Sleep Smoother SyncModel \
    Transfinite TransfQuadTri UndefineConstant View Alias AliasWithOptions \
    CopyOptions Degenerated Euclidian SendToServer SetCurrentWindow SplitCurrentWindowHorizontal \
    SplitCurrentWindowVertical UnsplitWindow";

/// Commands that write files or run programs.
const SKIPPED: &str = "CreateDir NonBlockingSystemCall OnelabRun Print Save System SystemCall";

/// Commands that make solids, or shapes that only Gmsh's kernels can work out.
const REFUSED: &str = "Box Chamfer ClassifySurfaces Cone CreateGeometry CreateTopology Cylinder \
    Fillet HealShapes Intersect Nurbs OffsetCurve Parametric PolarSphere Ruled ShapeFromFile \
    Sphere Split ThickSolid ThruSections Torus Volume Wedge BooleanSection Block Levelset SetTag \
    Struct TransformMesh";

/// What makes an expression change a variable or the model.
const EFFECTS: &str = "++ -- SetNumber SetString DefineNumber DefineString Translate Rotate \
    Symmetry Dilate Affine Duplicata Extrude BooleanUnion BooleanDifference BooleanIntersection \
    BooleanFragments";

/// Offered when a statement starts with an unknown word.
const COMMON: &str = "Point Line Circle Ellipse Spline BSpline Bezier Curve Plane Physical \
    Rectangle Disk Include DefineConstant SetFactory Translate Rotate Symmetry Dilate Extrude \
    Delete Coherence Transfinite MeshSize BooleanUnion BooleanDifference BooleanIntersection \
    BooleanFragments If ElseIf Else EndIf For EndFor Macro Return Call Printf";

fn among(words: &str, word: &str) -> bool {
    words.split(' ').any(|known| known == word)
}

impl Parser<'_> {
    pub(super) fn statement(&mut self) -> Result<Statement> {
        if self.eat(";") {
            return Ok(Statement::Ignored);
        }
        if self.class() != Class::Word {
            return Err(self.expected("a statement"));
        }
        if let Some(statement) = self.braced_statement()? {
            return Ok(statement);
        }
        let statement = self.plain_statement()?;
        self.semicolon()?;
        Ok(statement)
    }

    /// The statements that end at a `}`.
    fn braced_statement(&mut self) -> Result<Option<Statement>> {
        let first = self.next;
        if let Some(shapes) = self.operation()? {
            return Ok(Some(Statement::Evaluate(self.finish(first, Expression::Shapes(shapes)))));
        }
        let recursive = self.eat("Recursive");
        if self.peek_at(1) == "{" && self.eat("Delete") {
            return Ok(Some(Statement::Delete { shapes: self.shapes()?, recursive }));
        }
        if self.eat("Color") {
            while self.peek() != "{" || self.next == first + 1 + usize::from(recursive) {
                self.skip()?;
            }
        } else if !(self.eat("Hide") || self.eat("Show") || self.eat_all(&["Delete", "Embedded"])) {
            return Ok(None);
        }
        self.skip().map(|()| Some(Statement::Ignored))
    }

    fn plain_statement(&mut self) -> Result<Statement> {
        let (word, second) = (self.peek(), self.peek_at(1));
        if self.at_option() {
            return self.set_option();
        }
        if matches!(second, "=" | "+=" | "-=" | "*=" | "/=") {
            return self.assignment();
        }
        for (words, primitive) in PRIMITIVES {
            if self.peek_at(words.len()) == "(" && self.eat_all(words) {
                return self.definition(primitive);
            }
        }
        match (word, second) {
            ("Physical", _) => self.physical(),
            ("DefineConstant", _) => self.define_constants(),
            ("Delete", _) => self.delete(),
            ("Transfinite", "Curve" | "Line") => self.transfinite(),
            ("MeshSize", _) | ("Characteristic", "Length") => self.mesh_size(),
            ("Coherence", "Mesh") => self.rest(Statement::Ignored),
            ("Coherence", ";" | "Geometry") => self.rest(Statement::Coherence),
            ("Exit" | "Abort", _) => self.rest(Statement::Stop),
            ("NewModel", _) => self.rest(Statement::Reset(Reset::NewModel)),
            ("Include", _) => self.command(Self::expression).map(Statement::Include),
            ("Merge", _) => self.command(Self::expression).map(Statement::Merge),
            ("SetFactory", _) => self.command(Self::expression).map(Statement::SetFactory),
            ("Error", _) => self.command(Self::arguments).map(Statement::Fail),
            ("Call", _) if self.peek_at(2) == ";" => {
                self.command(Self::word_or_text).map(Statement::Call)
            }
            ("Call", _) => self.command(Self::expression).map(Statement::Call),
            ("SetNumber" | "SetString", _) => self.expression().map(Statement::Evaluate),
            ("SetMaxTag", _) => {
                let kind = self.command(Self::kind)?;
                Ok(Statement::SetHighestTag { kind, tag: self.bracketed(Self::expression)? })
            }
            ("Printf" | "Warning", _) => self.print(),
            (_, "{") if kind(word).is_some() => self.embedding(),
            ("Surface", "Loop")
            | ("Coherence", _)
            | ("BSpline" | "Bezier", "Surface")
            | ("Compound", "Spline" | "BSpline") => self.refuse(&format!("`{word} {second}`")),
            ("Compound", _) if self.peek_at(2) == "(" => self.refuse("a `Compound` entity"),
            _ if among(REFUSED, word) => self.refuse(&format!("`{word}`")),
            _ if among(SKIPPED, word) => self.rest(Statement::Skipped(word.into())),
            _ if among(IGNORED, word) => self.rest(Statement::Ignored),
            _ => self.assignment(),
        }
    }

    /// Passes the keyword and parses what follows it.
    fn command<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.advance();
        parse(self)
    }

    /// Nothing is printed. So the arguments are read only if they change something, and the others
    /// may ask for what only Gmsh knows.
    fn print(&mut self) -> Result<Statement> {
        let bracket = self.next + 1;
        self.command(Self::skip)?;
        let mut words = self.tokens[bracket..self.next]
            .iter()
            .map(|token| &self.source.text[token.range.clone()]);
        let mut arguments = Vec::new();
        if words.any(|word| among(EFFECTS, word)) {
            self.next = bracket;
            arguments = self.arguments()?;
        }
        let to_file = self.peek() != ";";
        self.rest(Statement::Print { arguments, to_file })
    }

    fn refuse(&self, what: &str) -> Result<Statement> {
        Err(unsupported(what).at(&self.here()))
    }

    /// Passes over the rest of a statement whose details do not matter.
    fn rest(&mut self, statement: Statement) -> Result<Statement> {
        // Without its `;`, an ignored statement must not swallow the next one.
        let starts_statement = |parser: &Self| {
            let gap = parser.tokens[parser.next - 1].range.end..parser.token(0).range.start;
            among(COMMON, parser.peek()) && parser.source.text[gap].contains('\n')
        };
        if self.peek() != ";" {
            self.skip()?;
        }
        while self.peek() != ";" && !starts_statement(self) {
            self.skip()?;
        }
        Ok(statement)
    }

    fn assignment_sign(&mut self) -> Result<Option<Operator>> {
        let operator = match self.peek() {
            "=" => None,
            "+=" => Some(Operator::Add),
            "-=" => Some(Operator::Subtract),
            "*=" => Some(Operator::Multiply),
            "/=" => Some(Operator::Divide),
            _ => return Err(self.expected("`=`")),
        };
        self.advance();
        Ok(operator)
    }

    fn assignment(&mut self) -> Result<Statement> {
        let (first, word, place) = (self.next, self.peek(), self.here());
        let target = self.target()?;
        for (sign, operator) in [("++", Operator::Add), ("--", Operator::Subtract)] {
            if self.eat(sign) {
                let value = self.finish(first, Expression::Number(1.0));
                return Ok(Statement::Assign { target, operator: Some(operator), value });
            }
        }
        let Ok(operator) = self.assignment_sign() else {
            let message = format!("expected a command or an assignment, found `{word:.40}`");
            return Err(Error::new(message).at(&place).suggest(word, COMMON.split(' ')));
        };
        let value = self.item()?;
        // Or else `point(1) = {0, 0, 0};` would pass for an assignment to a list.
        if let (Target::Entries(_, index), Expression::List(items)) = (&target, &value.node)
            && items.len() > 1
            && !matches!(index.node, Expression::List(_))
        {
            let error = Error::new(format!("unknown command `{word:.40}`")).at(&place);
            return Err(error.suggest(word, COMMON.split(' ')));
        }
        Ok(Statement::Assign { target, operator, value })
    }

    fn set_option(&mut self) -> Result<Statement> {
        let name = self.option()?;
        if name.contains(".Color") || !name.starts_with("Mesh.") && !name.starts_with("Geometry.") {
            return self.rest(Statement::Ignored);
        }
        let operator = self.assignment_sign()?;
        Ok(Statement::SetOption { name, operator, value: self.expression()? })
    }

    fn definition(&mut self, primitive: Primitive) -> Result<Statement> {
        let tag = self.bracketed(Self::expression)?;
        self.expect("=")?;
        let values = self.item()?;
        let is_arc = matches!(primitive, Primitive::Curve(Form::Circle | Form::Ellipse));
        let plane = if is_arc && self.eat("Plane") { Some(self.braced()?) } else { None };
        if matches!(self.peek(), "In" | "Using") {
            return self.refuse(&format!("`{} {}`", self.peek(), self.peek_at(1)));
        }
        Ok(Statement::Define { primitive, tag, values, plane })
    }

    fn physical(&mut self) -> Result<Statement> {
        let kind = self.command(Self::kind)?;
        let label = self.arguments()?;
        let operator = self.assignment_sign()?;
        Ok(Statement::Physical { kind, label, operator, members: self.item()? })
    }

    fn define_constants(&mut self) -> Result<Statement> {
        let close = self.command(Self::open)?;
        let mut constants = Vec::new();
        while !self.eat(close) {
            let first = self.next;
            let name = self.name()?;
            let _is_list = self.eat_all(&["(", ")"]) || self.eat_all(&["[", "]"]);
            let plain = |value| Parameter { value, name: None, read_only: None };
            let parameter = if !self.eat("=") {
                plain(self.finish(first, Expression::Number(0.0)))
            } else if self.eat("{") {
                let value = self.item()?;
                self.attributes(value, "}")?
            } else {
                plain(self.expression()?)
            };
            constants.push((name, parameter));
            self.eat(",");
        }
        Ok(Statement::DefineConstants(constants))
    }

    fn delete(&mut self) -> Result<Statement> {
        self.advance();
        match self.peek() {
            "All" => self.rest(Statement::Reset(Reset::All)),
            "Model" => self.rest(Statement::Reset(Reset::Model)),
            "Options" => self.rest(Statement::Reset(Reset::Options)),
            "Physicals" => self.rest(Statement::Reset(Reset::Physicals)),
            "Variables" => self.rest(Statement::Reset(Reset::Variables)),
            "View" | "Field" | "Empty" | "Meshes" | "Struct" => self.rest(Statement::Ignored),
            _ => self.name().map(Statement::Forget),
        }
    }

    /// A list of tags, or all of them.
    fn tags(&mut self, kind: Kind) -> Result<Expr> {
        let first = self.next;
        if self.eat_everything() {
            return Ok(self.finish(first, Expression::Shapes(Shapes::All(Dimension::Fixed(kind)))));
        }
        self.expression()
    }

    fn mesh_size(&mut self) -> Result<Statement> {
        self.advance();
        self.eat("Length");
        let points = self.tags(Kind::Point)?;
        self.expect("=")?;
        Ok(Statement::MeshSize { points, size: self.expression()? })
    }

    fn transfinite(&mut self) -> Result<Statement> {
        self.next += 2;
        let curves = self.tags(Kind::Curve)?;
        self.expect("=")?;
        let nodes = self.expression()?;
        let mut progression = None;
        if self.eat("Using") {
            let law = self.advance();
            progression =
                Some(self.expression()?).filter(|_| law == "Progression" || law == "Power");
        }
        Ok(Statement::Transfinite { curves, nodes, progression })
    }

    /// `Curve{1} In Surface{2}`
    fn embedding(&mut self) -> Result<Statement> {
        let kind = self.kind()?;
        let curves = self.braced()?;
        self.expect("In")?;
        self.rest(if matches!(kind, Dimension::Fixed(Kind::Curve)) {
            Statement::Embed { curves }
        } else {
            Statement::Ignored
        })
    }
}
