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
        match target {
            Target::Entries(_, indices) => {
                let indices = self.indices(indices)?;
                self.assign_entries(&name, &indices, operator, &values)?;
            }
            // A bare name stands for a list only if it has been given one, however short.
            Target::First(_)
                if values.len() == 1 && (operator.is_none() || !self.lists.contains(&name)) =>
            {
                self.lists.remove(&name);
                // As in Gmsh, any further entries stay.
                return self.assign_entries(&name, &[0], operator, &values);
            }
            _ => self.assign_list(&name, operator, values)?,
        }
        self.lists.insert(name);
        Ok(())
    }

    fn assign_list(
        &mut self,
        name: &str,
        operator: Option<Operator>,
        values: Vec<f64>,
    ) -> Result<()> {
        let variables = self.variables.to_mut();
        match operator {
            None => variables.set(name, Value::Numbers(values)),
            Some(Operator::Add) => {
                let list = variables.numbers_mut(name)?;
                list.extend(values);
                LIST.check(list.len())
            }
            Some(Operator::Subtract) => {
                let list = variables.numbers_mut(name)?;
                self.model.work.charge(list.len())?;
                remove_once_each(list, &values);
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
            None if matches!(self.variables.peek(name), Some(Value::Texts(_))) => {
                self.variables.to_mut().remove(name)?
            }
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

/// Each of `unwanted` takes out the first entry that equals it.
fn remove_once_each(list: &mut Vec<f64>, unwanted: &[f64]) {
    let mut counts: BTreeMap<u64, usize> = BTreeMap::new();
    for &value in unwanted {
        *counts.entry(functions::key(value)).or_default() += 1;
    }
    list.retain(|&value| match counts.get_mut(&functions::key(value)) {
        Some(count @ 1..) => {
            *count -= 1;
            false
        }
        _ => true,
    });
}
