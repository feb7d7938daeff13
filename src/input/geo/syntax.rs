//! The syntax tree of a script.

use std::fmt;
use std::rc::Rc;

use crate::diagnostic::{Error, Span};

pub struct Spanned<T> {
    pub node: T,
    pub span: Span,
}

pub type Block = Vec<Spanned<Statement>>;
pub type Expr = Box<Spanned<Expression>>;

pub enum Statement {
    /// `operator` is the `+` of `+=`.
    Assign {
        target: Target,
        operator: Option<Operator>,
        value: Expr,
    },
    SetOption {
        name: String,
        operator: Option<Operator>,
        value: Expr,
    },
    DefineConstants(Vec<(Name, Parameter)>),
    Forget(Name),
    If {
        branches: Vec<(Expr, Block)>,
        otherwise: Block,
    },
    For {
        variable: Option<Name>,
        range: Steps,
        body: Block,
    },
    Macro {
        name: Expr,
        body: Rc<Block>,
    },
    Call(Expr),
    Include(Expr),
    Merge(Expr),
    /// `Exit` or `Abort`.
    Stop,
    /// `Error(...)`: the script rejects its own input.
    Fail(Vec<Expr>),
    SetFactory(Expr),
    Define {
        primitive: Primitive,
        tag: Expr,
        values: Expr,
        /// The normal in `Circle(1) = {...} Plane {0, 0, -1}`.
        plane: Option<Expr>,
    },
    /// `label` is a name, a tag or both.
    Physical {
        kind: Dimension,
        label: Vec<Expr>,
        operator: Option<Operator>,
        members: Expr,
    },
    /// An expression that is there for its effect: a transform, say.
    Evaluate(Expr),
    Delete {
        shapes: Shapes,
        recursive: bool,
    },
    Reset(Reset),
    Coherence,
    SetHighestTag {
        kind: Dimension,
        tag: Expr,
    },
    MeshSize {
        points: Expr,
        size: Expr,
    },
    Transfinite {
        curves: Expr,
        nodes: Expr,
        progression: Option<Expr>,
    },
    Embed {
        curves: Expr,
    },
    /// `Printf` or `Warning`, with its arguments if they have an effect.
    Print {
        arguments: Vec<Expr>,
        to_file: bool,
    },
    /// A command that would act outside the script.
    Skipped(String),
    /// A display or meshing command.
    Ignored,
    /// What could not be parsed. It is an error only if it is reached.
    Fault(Error),
}

/// `NewModel`, or the word after `Delete`.
#[derive(Clone, Copy, PartialEq)]
pub enum Reset {
    All,
    Model,
    NewModel,
    Options,
    Physicals,
    Variables,
}

pub enum Target {
    /// `x`
    First(Name),
    /// `x[]`
    Whole(Name),
    /// `x[i]` or `x[{i, j}]`
    Entries(Name, Expr),
}

/// `x~{i}~{j}` is the variable `x_i_j`.
pub struct Name {
    pub stem: Expr,
    pub suffixes: Vec<Expr>,
}

/// The default of a constant, and what matters here of its ONELAB attributes.
pub struct Parameter {
    pub value: Expr,
    pub name: Option<Expr>,
    pub read_only: Option<Expr>,
}

/// `from:to:step`
pub struct Steps {
    pub from: Expr,
    pub to: Expr,
    pub step: Option<Expr>,
}

pub enum Expression {
    Number(f64),
    Text(String),
    Read(Target),
    /// `#x[]`
    Count(Name),
    /// `x++` or `x--`
    Increment(Name, f64),
    /// `Mesh.MeshSizeMax`
    Option(String),
    /// `newp` and its kin; `newreg` has no kind.
    FreshTag(Option<Kind>),
    Call(String, Vec<Expr>),
    Parameter(Parameter),
    List(Vec<Expr>),
    Range(Steps),
    Negate(Expr),
    Not(Expr),
    /// Operators applied from left to right. It is flat so that a long sum is not a deep tree.
    Chain(Expr, Vec<(Operator, Expr)>),
    Choice {
        condition: Expr,
        yes: Expr,
        no: Expr,
    },
    /// The tags of the shapes.
    Shapes(Shapes),
    /// `Point{1}`
    Coordinates(Expr),
    BoundingBox(Shapes),
    /// `Physical Surface{:}`
    GroupTags(Dimension),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Operator {
    Or,
    And,
    Equal,
    Unequal,
    Less,
    Greater,
    AtMost,
    AtLeast,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    BitOr,
    BitAnd,
    ShiftLeft,
    ShiftRight,
    Power,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    Point,
    Curve,
    Loop,
    Surface,
    /// There are none, but flat scripts may still list them all.
    Volume,
}

/// `Curve`, or `GeoEntity{dim - 1}`.
pub enum Dimension {
    Fixed(Kind),
    Computed(Expr),
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["point", "curve", "curve loop", "surface", "volume"][*self as usize])
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Primitive {
    Point,
    Curve(Form),
    Loop,
    Surface,
    Rectangle,
    Disk,
}

/// How a curve follows from its control points.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Form {
    Line,
    Circle,
    Ellipse,
    Spline,
    BSpline,
    Bezier,
}

/// Whatever yields entities, by picking or by making them.
pub enum Shapes {
    Tagged(Dimension, Expr),
    All(Dimension),
    /// The members of some physical groups, or of all.
    Physical(Dimension, Option<Expr>),
    InBox(Dimension, Expr),
    Several(Vec<Shapes>),
    Closest(Expr, Box<Shapes>),
    Boundary(Border, Box<Shapes>),
    Duplicata(Box<Shapes>),
    Transform(Motion, Box<Shapes>),
    Extrude(Motion, Box<Shapes>),
    Boolean {
        operation: Boolean,
        tag: Option<Expr>,
        operands: Box<[Operand; 2]>,
    },
}

#[derive(Clone, Copy, PartialEq)]
pub enum Border {
    Each { oriented: bool },
    Combined { oriented: bool },
    Points,
}

pub enum Motion {
    Translate(Expr),
    Rotate(Expr),
    Symmetry(Expr),
    Dilate(Expr),
    Affine(Expr),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Boolean {
    Union,
    Intersection,
    Difference,
    Fragments,
}

pub struct Operand {
    pub shapes: Shapes,
    pub delete: bool,
}
