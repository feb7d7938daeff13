//! Runs the syntax tree. This file has the statements.

mod assign;
mod calls;
mod expression;
mod shapes;

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use super::limits::{DEPTH, INCLUDES};
use super::model::{Kernel, Model, Options};
use super::syntax::{Block, Expr, Name, Operator, Reset, Statement, Steps};
use super::variables::{Value, Variables};
use super::{Script, parser, unsupported};
use crate::diagnostic::{Error, Result, Source, Span};
use crate::input::text::extension;
use expression::Progression;

type Open<'a> = &'a dyn Fn(&Path) -> Result<Arc<Source>>;

pub struct Interpreter<'a> {
    variables: Cow<'a, Variables>,
    /// ONELAB's parameters, by their `Name`.
    parameters: BTreeMap<String, Value>,
    macros: BTreeMap<String, (Rc<Block>, PathBuf)>,
    model: Model,
    /// The variables to which `+=` appends, where it adds to the others.
    lists: BTreeSet<String>,
    /// The lists that came from `Closest`, whose order does not depend on tags.
    ranked: BTreeSet<String>,
    open: Open<'a>,
    /// The file that is running, and those that have been read.
    path: PathBuf,
    files: BTreeMap<PathBuf, Rc<Block>>,
    tokens: usize,
    depth: usize,
    stopped: bool,
    /// The innermost expression that failed. It becomes the place of the error.
    culprit: Option<Span>,
}

impl<'a> Interpreter<'a> {
    fn new(variables: Cow<'a, Variables>, path: &Path, open: Open<'a>) -> Self {
        Self {
            variables,
            parameters: BTreeMap::new(),
            macros: BTreeMap::new(),
            model: Model::default(),
            lists: BTreeSet::new(),
            ranked: BTreeSet::new(),
            open,
            path: path.into(),
            files: BTreeMap::new(),
            tokens: 0,
            depth: 0,
            stopped: false,
            culprit: None,
        }
    }

    pub fn run(
        source: &Arc<Source>,
        path: &Path,
        variables: Variables,
        open: Open<'a>,
    ) -> Result<Script> {
        let mut this = Self::new(Cow::Owned(variables), path, open);
        let block = parser::script(source, &mut this.tokens)?;
        this.block(&block)?;
        let (drawing, warnings) = this.model.into_drawing()?;
        Ok(Script { drawing, variables: this.variables.into_owned(), warnings })
    }

    /// Evaluates an expression outside any script.
    pub fn calculate(variables: &'a Variables, expression: &Expr) -> Result<f64> {
        let open = &|_: &Path| Err(Error::new("an expression cannot read files"));
        Self::new(Cow::Borrowed(variables), Path::new(""), open).number(expression)
    }

    fn block(&mut self, block: &Block) -> Result<()> {
        self.depth += 1;
        DEPTH
            .check(self.depth)
            .map_err(|error| error.hint("look for a macro or file that calls itself"))?;
        for statement in block {
            if self.stopped {
                break;
            }
            self.model.place = statement.span.clone();
            self.statement(&statement.node).map_err(|error| match error.line() {
                Some(_) => error,
                None => error.at(self.culprit.as_ref().unwrap_or(&statement.span)),
            })?;
        }
        self.depth -= 1;
        Ok(())
    }

    fn statement(&mut self, statement: &Statement) -> Result<()> {
        self.model.work.charge(1)?;
        match statement {
            Statement::If { branches, otherwise } => {
                for (condition, body) in branches {
                    if self.condition(condition)? {
                        return self.block(body);
                    }
                }
                self.block(otherwise)
            }
            Statement::For { variable, range, body } => self.repeat(variable.as_ref(), range, body),
            Statement::Call(name) => self.call_macro(name),
            Statement::Include(name) => self.path_of(name).and_then(|path| self.include(path)),
            Statement::Merge(name) => self.merge(name),
            _ => self.simple_statement(statement),
        }
    }

    /// Kept apart from `statement`, whose stack frame recurs.
    #[inline(never)]
    fn simple_statement(&mut self, statement: &Statement) -> Result<()> {
        match statement {
            Statement::Assign { target, operator, value } => {
                self.assign(target, *operator, value)?
            }
            Statement::SetOption { name, operator, value } if !self.is_text(value)? => {
                self.set_option(name, *operator, value)?
            }
            Statement::DefineConstants(constants) => {
                for (name, parameter) in constants {
                    let name = self.name(name)?;
                    if !self.variables.declare(&name) {
                        let value = self.parameter(parameter)?;
                        self.variables.to_mut().set(&name, value)?;
                    }
                }
            }
            Statement::Forget(name) => {
                let name = self.name(name)?;
                self.variables.to_mut().remove(&name)?;
                self.lists.remove(&name);
            }
            Statement::Macro { name, body } => {
                let name = self.text(name)?;
                let old = self.macros.insert(name.clone(), (body.clone(), self.path.clone()));
                if old.is_some_and(|(old, _)| !Rc::ptr_eq(&old, body)) {
                    return Err(Error::new(format!("the macro `{name}` is defined twice")));
                }
            }
            Statement::Reset(reset) => self.reset(*reset)?,
            Statement::Stop => {
                self.stopped = true;
                self.model.warn(Error::new("the script stops itself here; the rest is not read"));
            }
            Statement::Fail(arguments) => {
                let message = self.format(arguments)?;
                return Err(Error::new(format!("the script reports an error: {message:.300}")));
            }
            Statement::SetFactory(name) => {
                self.model.kernel = match self.text(name)?.as_str() {
                    "OpenCASCADE" => Kernel::OpenCascade,
                    "Built-in" | "Gmsh" => Kernel::BuiltIn,
                    other => {
                        let error = Error::new(format!("unknown factory `{other:.40}`"));
                        return Err(error.suggest(other, ["Built-in", "OpenCASCADE"]));
                    }
                }
            }
            Statement::Evaluate(expression) => drop(self.list(expression)?),
            Statement::Print { arguments, to_file } => {
                if let [format, values @ ..] = &arguments[..] {
                    self.text(format)?;
                    self.joined(values)?;
                }
                if *to_file {
                    self.warn_of_skipped("Printf");
                }
            }
            Statement::Skipped(command) => self.warn_of_skipped(command),
            Statement::Fault(error) => return Err(error.clone()),
            Statement::Ignored | Statement::SetOption { .. } => {}
            _ => self.geometric_statement(statement)?,
        }
        Ok(())
    }

    fn warn_of_skipped(&mut self, command: &str) {
        let message =
            format!("`{command}` is skipped: a script may not write files or run programs");
        self.model.warn(Error::new(message));
    }

    fn reset(&mut self, reset: Reset) -> Result<()> {
        self.model.work.charge(64)?;
        if matches!(reset, Reset::All | Reset::Variables) {
            self.variables.to_mut().clear();
            self.lists.clear();
        }
        match reset {
            Reset::All | Reset::NewModel => {
                self.model.clear();
                self.model.kernel = Kernel::BuiltIn;
            }
            Reset::Model => self.model.clear(),
            Reset::Options => self.model.options = Options::default(),
            Reset::Physicals => self.model.delete_groups(),
            Reset::Variables => {}
        }
        Ok(())
    }

    fn set_option(&mut self, name: &str, operator: Option<Operator>, value: &Expr) -> Result<()> {
        let value = self.number(value)?;
        match (operator, self.model.options.get(name)) {
            (None, _) => self.model.set_option(name, value),
            (Some(operator), Ok(old)) => self.model.set_option(name, operator.apply(old, value)?),
            // An option whose default is not known has no effect here.
            (Some(_), Err(_)) => Ok(()),
        }
    }

    fn repeat(&mut self, variable: Option<&Name>, range: &Steps, body: &Block) -> Result<()> {
        let variable = variable.map(|name| self.name(name)).transpose()?;
        if let Some(name) = &variable {
            self.lists.remove(name);
        }
        let Progression { from: mut value, to: end, step } = self.steps(range)?;
        let step = step.unwrap_or(1.0);
        loop {
            self.model.work.charge(4)?;
            if let Some(name) = &variable {
                self.variables.to_mut().set(name, Value::Numbers(vec![value]))?;
            }
            if self.stopped || (value - end) * step.signum() > 0.0 {
                return Ok(());
            }
            self.block(body)?;
            // The body may have assigned to the variable.
            if let Some(name) = &variable {
                value = self.first(name)?;
            }
            value += step;
        }
    }

    fn call_macro(&mut self, name: &Expr) -> Result<()> {
        let mut name = self.text(name)?;
        if let (false, Some(Value::Texts(texts))) =
            (self.macros.contains_key(&name), self.variables.peek(&name))
        {
            name = texts.concat();
        }
        let Some((body, path)) = self.macros.get(&name).cloned() else {
            let error = Error::new(format!("unknown macro `{name:.60}`"));
            return Err(error.suggest(&name, self.macros.keys().map(String::as_str)));
        };
        self.block_of(path, &body)
    }

    /// Gmsh tells what a merged file holds by its extension.
    fn merge(&mut self, name: &Expr) -> Result<()> {
        let path = self.path_of(name)?;
        match extension(&path).as_str() {
            // Pictures, and GetDP's problems.
            "png" | "jpg" | "jpeg" | "pro" => Ok(()),
            kind @ ("step" | "stp" | "brep" | "iges" | "igs" | "stl" | "msh" | "dxf" | "vtk") => {
                Err(unsupported(&format!("merging a `.{kind}` file")))
            }
            _ => self.include(path),
        }
    }

    fn include(&mut self, path: PathBuf) -> Result<()> {
        // Views and display options draw nothing.
        if matches!(extension(&path).as_str(), "pos" | "opt") {
            return Ok(());
        }
        if !self.files.contains_key(&path) {
            INCLUDES.check(self.files.len() + 1)?;
            let block = parser::script(&(self.open)(&path)?, &mut self.tokens)?;
            self.files.insert(path.clone(), Rc::new(block));
        }
        let block = self.files[&path].clone();
        self.block_of(path, &block)
    }

    /// The path of a file that the running one names.
    fn path_of(&mut self, name: &Expr) -> Result<PathBuf> {
        let name = self.text(name)?.replace('\\', "/");
        Ok(self.path.parent().unwrap_or(Path::new("")).join(name))
    }

    fn block_of(&mut self, path: PathBuf, block: &Block) -> Result<()> {
        self.model.work.charge(4 + path.as_os_str().len() / 16)?;
        let caller = std::mem::replace(&mut self.path, path);
        self.block(block)?;
        self.path = caller;
        Ok(())
    }
}
