//! Assignments to variables.

use std::collections::BTreeMap;

use super::Interpreter;
use crate::diagnostic::{Error, Result};
use crate::input::geo::functions;
use crate::input::geo::limits::LIST;
use crate::input::geo::syntax::{Expr, Expression, Operator, Shapes, Target};
use crate::input::geo::variables::Value;

impl Interpreter<'_> {
    pub(super) fn assign(
        &mut self,
        target: &Target,
        operator: Option<Operator>,
        value: &Expr,
    ) -> Result<()> {
        let (Target::First(name) | Target::Whole(name) | Target::Entries(name, _)) = target;
        let name = self.name(name)?;
        if functions::constant(&name).is_some() {
            return Err(Error::new(format!("`{name}` is a constant and cannot be assigned to")));
        }
        if self.is_text(value)? {
            return self.assign_text(&name, target, operator, value);
        }
        let values = self.list(value)?;
        match value.node {
            Expression::Shapes(Shapes::Closest(..)) => self.ranked.insert(name.clone()),
            _ => self.ranked.remove(&name),
        };
        match (target, operator) {
            (Target::Entries(_, indices), _) => {
                let indices = self.indices(indices)?;
                self.assign_entries(&name, &indices, operator, &values)
            }
            (_, None) => self.variables.to_mut().set(&name, Value::Numbers(values)),
            (Target::First(_), _)
                if values.len() == 1 && self.variables.numbers(&name)?.len() == 1 =>
            {
                self.assign_entries(&name, &[0], operator, &values)
            }
            (_, Some(Operator::Add)) => {
                let list = self.variables.to_mut().numbers_mut(&name)?;
                list.extend(values);
                LIST.check(list.len())
            }
            (_, Some(Operator::Subtract)) => {
                let list = self.variables.to_mut().numbers_mut(&name)?;
                let bits = |value: &f64| (value + 0.0).to_bits();
                let unwanted: BTreeSet<u64> = values.iter().map(bits).collect();
                self.model.work.charge(list.len())?;
                list.retain(|value| !unwanted.contains(&bits(value)));
                Ok(())
            }
            _ => Err(Error::new("expected `=`, `+=` or `-=` on a list")),
        }
    }

    fn assign_entries(
        &mut self,
        name: &str,
        indices: &[usize],
        operator: Option<Operator>,
        values: &[f64],
    ) -> Result<()> {
        if indices.len() != values.len() {
            let (wanted, found) = (indices.len(), values.len());
            return Err(Error::new(format!("expected {wanted} values to assign, found {found}")));
        }
        match operator {
            Some(_) => drop(self.variables.get(name)?),
            None => self.variables.check_overwrite(name)?,
        }
        let list = self.variables.to_mut().numbers_mut(name)?;
        for (&index, &value) in indices.iter().zip(values) {
            if index >= list.len() {
                self.model.work.charge(index - list.len())?;
                list.resize(index + 1, 0.0);
            }
            list[index] =
                operator.map_or(Ok(value), |operator| operator.apply(list[index], value))?;
        }
        Ok(())
    }

    fn assign_text(
        &mut self,
        name: &str,
        target: &Target,
        operator: Option<Operator>,
        value: &Expr,
    ) -> Result<()> {
        let mut texts = match (target, operator, self.variables.peek(name)) {
            (Target::Whole(_), Some(Operator::Add), Some(Value::Texts(old))) => old.clone(),
            (Target::Whole(_), ..) | (Target::First(_), None, _) => Vec::new(),
            _ => return Err(Error::new("expected a number, found a string")),
        };
        self.model.work.charge(texts.iter().map(|text| 4 + text.len() / 8).sum())?;
        match (target, &value.node) {
            (Target::Whole(_), Expression::Call(function, parts)) if function == "Str" => {
                texts.extend(self.texts(parts)?);
            }
            _ => texts.push(self.text(value)?),
        }
        self.variables.to_mut().set(name, Value::Texts(texts))
    }
}
