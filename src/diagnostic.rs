//! Errors and warnings that point at their place in the user's files.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

/// A decoded text file, kept so that messages can quote it.
#[derive(Debug)]
pub(crate) struct Source {
    pub name: String,
    pub text: String,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Arc<Self> {
        Arc::new(Self { name: name.into(), text: text.into() })
    }
}

/// A range of bytes in a source. The default is nowhere, for what no file describes.
#[derive(Clone, Default)]
pub(crate) struct Span(Option<(Arc<Source>, Range<usize>)>);

impl Span {
    pub fn new(source: &Arc<Source>, range: Range<usize>) -> Self {
        let start = source.text.floor_char_boundary(range.start);
        let end = source.text.ceil_char_boundary(range.end).max(start);
        Self(Some((Arc::clone(source), start..end)))
    }

    /// The line on which the span starts, counted from 1.
    pub fn line(&self) -> Option<usize> {
        let (source, range) = self.0.as_ref()?;
        Some(1 + source.text[..range.start].matches('\n').count())
    }
}

// Blank on purpose: moving a statement in its file changes nothing about what it describes.
impl fmt::Debug for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Span")
    }
}

/// Bad input: what is wrong, where, and how to mend it.
///
/// `Display` quotes the offending line.
#[derive(Clone)]
pub struct Error(Box<Diagnostic>);

#[derive(Clone, Default)]
struct Diagnostic {
    message: String,
    places: Vec<(Span, String)>,
    hints: Vec<String>,
    location: Option<[f64; 2]>,
}

/// The result of anything that depends on the user's input.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// The message is lower case, and says what was expected and what was found.
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self(Box::new(Diagnostic { message: message.into(), ..Diagnostic::default() }))
    }

    pub(crate) fn at(self, span: &Span) -> Self {
        self.labelled(span, "")
    }

    /// Marks a place with a few words. The first place marked is the main one.
    pub(crate) fn labelled(mut self, span: &Span, label: impl Into<String>) -> Self {
        self.0.places.push((span.clone(), label.into()));
        self
    }

    pub(crate) fn hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hints.push(hint.into());
        self
    }

    /// Suggests the known name nearest to `found`, or else lists them.
    pub(crate) fn suggest<'a>(self, found: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        const MOST_LISTED: usize = 30;
        let known: Vec<&str> = known.into_iter().collect();
        let found: String = found.to_lowercase().chars().take(100).collect();
        let likeness = |name: &&str| strsim::jaro_winkler(&found, &name.to_lowercase());
        match known.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
            Some(name) if likeness(name) > 0.78 => self.hint(format!("did you mean `{name}`?")),
            Some(_) if known.len() <= MOST_LISTED => {
                self.hint(format!("expected one of `{}`", known.join("`, `")))
            }
            _ => self,
        }
    }

    /// Records the point of the drawing that is at fault, in metres.
    pub(crate) fn near(mut self, point: impl Into<[f64; 2]>) -> Self {
        self.0.location = Some(point.into());
        self
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The line at fault, counted from 1, if a file is to blame.
    pub fn line(&self) -> Option<usize> {
        self.0.places.iter().find_map(|(span, _)| span.line())
    }

    /// The point of the drawing that is at fault, in metres, if the geometry is to blame.
    pub fn location(&self) -> Option<[f64; 2]> {
        self.0.location
    }

    pub(crate) fn render(&self, renderer: &Renderer) -> String {
        self.0.render(Level::ERROR, renderer)
    }
}

impl Diagnostic {
    fn render(&self, level: Level<'_>, renderer: &Renderer) -> String {
        let mut group = Group::with_title(level.primary_title(&self.message));
        let places = self.places.iter().filter_map(|(span, label)| Some((span.0.as_ref()?, label)));
        for (k, ((source, range), label)) in places.enumerate() {
            let kind = if k == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
            let mark = kind.span(range.clone()).label((!label.is_empty()).then_some(label));
            group =
                group.element(Snippet::source(&source.text).path(&source.name).annotation(mark));
        }
        let hints = self.hints.iter().map(|hint| Level::HELP.with_name("hint").message(hint));
        renderer.render(&[group.elements(hints)])
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(&Renderer::plain()))
    }
}

// The same as `Display`, so that `main` returning an error shows the quoted line.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Error {}

/// Something that the user should know about a result which was computed all the same.
///
/// `Display` gives one line.
#[derive(Clone)]
pub struct Warning(Box<Diagnostic>);

impl Warning {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Error::new(message).into()
    }

    pub(crate) fn render(&self, renderer: &Renderer) -> String {
        self.0.render(Level::WARNING, renderer)
    }
}

/// A warning with a place or a hint is built as an error would be.
impl From<Error> for Warning {
    fn from(error: Error) -> Self {
        Self(error.0)
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)?;
        self.0.hints.iter().try_for_each(|hint| write!(f, "; {hint}"))
    }
}

impl fmt::Debug for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Warning({self})")
    }
}

impl PartialEq for Warning {
    fn eq(&self, other: &Self) -> bool {
        self.0.message == other.0.message
    }
}

impl serde::Serialize for Warning {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
