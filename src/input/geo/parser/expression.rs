//! Numbers, lists and strings.

use super::Parser;
use crate::diagnostic::Result;
use crate::input::geo::functions::is_function;
use crate::input::geo::lexer::Class;
use crate::input::geo::syntax::{Expr, Expression, Kind, Name, Operator, Parameter, Steps, Target};

/// A binary operator and how tightly it binds.
fn binary(sign: &str) -> Option<(Operator, u8)> {
    Some(match sign {
        "||" => (Operator::Or, 1),
        "&&" => (Operator::And, 2),
        "==" => (Operator::Equal, 3),
        "!=" => (Operator::Unequal, 3),
        "<" => (Operator::Less, 4),
        ">" => (Operator::Greater, 4),
        "<=" => (Operator::AtMost, 4),
        ">=" => (Operator::AtLeast, 4),
        "<<" => (Operator::ShiftLeft, 4),
        ">>" => (Operator::ShiftRight, 4),
        "+" => (Operator::Add, 5),
        "-" => (Operator::Subtract, 5),
        "*" => (Operator::Multiply, 6),
        "/" => (Operator::Divide, 6),
        "%" => (Operator::Remainder, 6),
        "|" => (Operator::BitOr, 7),
        "&" => (Operator::BitAnd, 7),
        _ => return None,
    })
}

fn fresh_tag(word: &str) -> Option<Expression> {
    Some(Expression::FreshTag(match word {
        "newp" => Some(Kind::Point),
        "newl" | "newc" => Some(Kind::Curve),
        "newll" | "newcl" => Some(Kind::Loop),
        "news" => Some(Kind::Surface),
        "newv" | "newsl" | "newf" => Some(Kind::Volume),
        "newreg" => None,
        _ => return None,
    }))
}

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Result<Expr> {
        self.nested(|parser| {
            let first = parser.next;
            let condition = parser.chain(0)?;
            if !parser.eat("?") {
                return Ok(condition);
            }
            let yes = parser.expression()?;
            parser.expect(":")?;
            let no = parser.expression()?;
            Ok(parser.finish(first, Expression::Choice { condition, yes, no }))
        })
    }

    /// Operands joined by operators that bind more tightly than `floor`.
    fn chain(&mut self, floor: u8) -> Result<Expr> {
        let first = self.next;
        let head = self.unary()?;
        let mut tail = Vec::new();
        while let Some((operator, level)) = binary(self.peek()).filter(|found| found.1 > floor) {
            self.advance();
            tail.push((operator, self.chain(level)?));
        }
        Ok(if tail.is_empty() { head } else { self.finish(first, Expression::Chain(head, tail)) })
    }

    fn unary(&mut self) -> Result<Expr> {
        let first = self.next;
        let node = if self.eat("-") {
            Expression::Negate(self.nested(Self::unary)?)
        } else if self.eat("!") {
            Expression::Not(self.nested(Self::unary)?)
        } else if self.eat("+") {
            return self.nested(Self::unary);
        } else {
            let base = self.primary()?;
            if !self.eat("^") {
                return Ok(base);
            }
            Expression::Chain(base, vec![(Operator::Power, self.nested(Self::unary)?)])
        };
        Ok(self.finish(first, node))
    }

    pub(super) fn primary(&mut self) -> Result<Expr> {
        let first = self.next;
        let node = match (self.class(), self.peek()) {
            (Class::Number, digits) => {
                let value = digits.parse().map_err(|_| self.expected("a number"))?;
                self.advance();
                Expression::Number(value)
            }
            (Class::Text, _) => return self.word_or_text(),
            (Class::Word, _) => self.word()?,
            (_, "(") => return self.bracketed(Self::expression),
            (_, "{") => return self.braced(),
            (_, "#") => {
                self.advance();
                let name = self.name()?;
                self.bracketed(|_| Ok(Expression::Count(name)))?
            }
            _ => return Err(self.expected("a value")),
        };
        Ok(self.finish(first, node))
    }

    fn word(&mut self) -> Result<Expression> {
        let word = self.peek();
        if let Some(node) = fresh_tag(word) {
            self.advance();
            return Ok(node);
        }
        if let Some(node) = self.query()? {
            return Ok(node);
        }
        if self.eat("DefineNumber") || self.eat("DefineString") {
            let close = self.open()?;
            let value = self.expression()?;
            return Ok(Expression::Parameter(self.attributes(value, close)?));
        }
        if is_function(word) && matches!(self.peek_at(1), "(" | "[") {
            self.advance();
            return Ok(Expression::Call(word.into(), self.arguments()?));
        }
        if self.at_option() {
            return Ok(Expression::Option(self.option()?));
        }
        Ok(match self.target()? {
            Target::First(name) if self.eat("++") => Expression::Increment(name, 1.0),
            Target::First(name) if self.eat("--") => Expression::Increment(name, -1.0),
            target => Expression::Read(target),
        })
    }

    pub(super) fn at_option(&self) -> bool {
        self.peek_at(1) == "." || (self.peek() == "View" && self.peek_at(1) == "[")
    }

    /// `Mesh.Algorithm` or `View[0].Visible`, without the index.
    pub(super) fn option(&mut self) -> Result<String> {
        let mut name = self.advance().to_owned();
        if self.peek() == "[" {
            self.skip()?;
        }
        while self.eat(".") {
            name.extend([".", self.advance()]);
        }
        Ok(name.replace("CharacteristicLength", "MeshSize"))
    }

    /// A bare word or a string, as text.
    pub(super) fn word_or_text(&mut self) -> Result<Expr> {
        let (first, text) = (self.next, self.peek());
        let text = match self.class() {
            Class::Word => text,
            Class::Text => &text[1..text.len() - 1],
            _ => return Err(self.expected("a name")),
        };
        self.advance();
        Ok(self.finish(first, Expression::Text(text.into())))
    }

    pub(super) fn name(&mut self) -> Result<Name> {
        let stem = if self.eat("StringToName") || self.eat("S2N") {
            self.bracketed(Self::expression)?
        } else if self.class() == Class::Word && !self.at_block_end() {
            self.word_or_text()?
        } else {
            return Err(self.expected("a name"));
        };
        let mut suffixes = Vec::new();
        while self.eat("~") {
            suffixes.push(self.braced()?);
        }
        Ok(Name { stem, suffixes })
    }

    pub(super) fn target(&mut self) -> Result<Target> {
        let name = self.name()?;
        if !matches!(self.peek(), "(" | "[") {
            return Ok(Target::First(name));
        }
        self.bracketed(|parser| match parser.peek() {
            ")" | "]" => Ok(Target::Whole(name)),
            _ => Ok(Target::Entries(name, parser.expression()?)),
        })
    }

    pub(super) fn steps(&mut self, from: Expr) -> Result<Steps> {
        if !self.eat("...") {
            self.expect(":")?;
        }
        let to = self.expression()?;
        let step = if self.eat(":") { Some(self.expression()?) } else { None };
        Ok(Steps { from, to, step })
    }

    /// An expression or a range.
    pub(super) fn item(&mut self) -> Result<Expr> {
        let first = self.next;
        let value = self.expression()?;
        if !matches!(self.peek(), ":" | "...") {
            return Ok(value);
        }
        let steps = self.steps(value)?;
        Ok(self.finish(first, Expression::Range(steps)))
    }

    fn items(&mut self, close: &str) -> Result<Vec<Expr>> {
        let mut items = Vec::new();
        while !self.eat(close) {
            if !items.is_empty() && !self.eat(",") {
                return Err(self.expected(&format!("`,` or `{close}`")));
            }
            items.push(self.item()?);
        }
        Ok(items)
    }

    pub(super) fn arguments(&mut self) -> Result<Vec<Expr>> {
        let close = self.open()?;
        self.items(close)
    }

    pub(super) fn braced(&mut self) -> Result<Expr> {
        let first = self.next;
        self.expect("{")?;
        let items = self.items("}")?;
        Ok(self.finish(first, Expression::List(items)))
    }

    /// What follows a default value, up to `close`: `, Min 0, Name "Gap"`.
    pub(super) fn attributes(&mut self, value: Expr, close: &str) -> Result<Parameter> {
        let mut parameter = Parameter { value, name: None, read_only: None };
        while !self.eat(close) {
            if self.eat_all(&[",", "Name"]) {
                parameter.name = Some(self.expression()?);
            } else if self.eat_all(&[",", "ReadOnly"]) {
                let first = self.next - 1;
                let bare = self.peek() == "," || self.peek() == close;
                let yes = self.finish(first, Expression::Number(1.0));
                parameter.read_only = Some(if bare { yes } else { self.expression()? });
            } else if self.peek() == "," && self.token(1).class == Class::Word {
                self.advance();
                while self.peek() != "," && self.peek() != close {
                    self.skip()?;
                }
            } else if self.eat(",") {
                return Err(self.expected("an attribute such as `Name`"));
            } else {
                return Err(self.expected(&format!("`,` or `{close}`")));
            }
        }
        Ok(parameter)
    }
}
