//! A recursive-descent parser. This file has the cursor and the block structure.

mod expression;
mod shapes;
mod statement;

use std::rc::Rc;
use std::sync::Arc;

use super::lexer::{Class, Token, tokens};
use super::limits::{NESTING, TOKENS};
use super::syntax::{Block, Expr, Expression, Spanned, Statement};
use crate::diagnostic::{Error, Result, Source, Span};

/// Parses a file. `tokens_so_far` counts the tokens of all the files of a script.
pub fn script(source: &Arc<Source>, tokens_so_far: &mut usize) -> Result<Block> {
    let mut parser = Parser::new(source, tokens_so_far)?;
    let block = parser.block()?;
    if parser.class() != Class::End {
        let message = format!("found `{}` with no block for it to end", parser.peek());
        return Err(Error::new(message).at(&parser.here()));
    }
    Ok(block)
}

/// Parses a text that is one expression.
pub fn expression(source: &Arc<Source>) -> Result<Expr> {
    let mut parser = Parser::new(source, &mut 0)?;
    let expression = parser.expression()?;
    if parser.class() == Class::End { Ok(expression) } else { Err(parser.expected("an operator")) }
}

const BLOCK_ENDS: [&str; 5] = ["ElseIf", "Else", "EndIf", "EndFor", "Return"];

struct Parser<'a> {
    source: &'a Arc<Source>,
    /// The last is always `End`.
    tokens: Vec<Token>,
    next: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn new(source: &'a Arc<Source>, tokens_so_far: &mut usize) -> Result<Self> {
        let mut kept = Vec::new();
        for token in tokens(&source.text).filter(|token| token.class != Class::Comment) {
            let opening = || Span::new(source, token.range.start..token.range.start + 2);
            if token.class == Class::OpenComment {
                return Err(super::open_comment(&opening()));
            }
            *tokens_so_far += 1;
            TOKENS.check(*tokens_so_far).map_err(|error| error.at(&opening()))?;
            kept.push(token);
        }
        let end = kept.last().map_or(0, |token| token.range.end);
        kept.push(Token { class: Class::End, range: end..end });
        Ok(Self { source, tokens: kept, next: 0, depth: 0 })
    }

    fn token(&self, ahead: usize) -> &Token {
        &self.tokens[(self.next + ahead).min(self.tokens.len() - 1)]
    }

    fn class(&self) -> Class {
        self.token(0).class
    }

    fn peek_at(&self, ahead: usize) -> &'a str {
        &self.source.text[self.token(ahead).range.clone()]
    }

    fn peek(&self) -> &'a str {
        self.peek_at(0)
    }

    fn advance(&mut self) -> &'a str {
        let text = self.peek();
        self.next += usize::from(self.class() != Class::End);
        text
    }

    fn eat(&mut self, text: &str) -> bool {
        self.eat_all(&[text])
    }

    fn eat_all(&mut self, texts: &[&str]) -> bool {
        let found = texts.iter().enumerate().all(|(k, &text)| self.peek_at(k) == text);
        self.next += if found { texts.len() } else { 0 };
        found
    }

    fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    /// A missing `;` is shown where it belongs, not on the next line.
    fn semicolon(&mut self) -> Result<()> {
        if self.eat(";") {
            return Ok(());
        }
        let last = Span::new(self.source, self.tokens[self.next - 1].range.clone());
        Err(self.mismatch("`;`").labelled(&last, "after this"))
    }

    fn mismatch(&self, what: &str) -> Error {
        let found = match (self.class(), self.peek()) {
            (Class::End, _) => "the end of the text".into(),
            (Class::Text, _) => "a string".into(),
            (_, "\"" | "'") => "a string that is never closed".into(),
            (_, text) => format!("`{:.40}`", text.escape_debug().to_string()),
        };
        Error::new(format!("expected {what}, found {found}"))
    }

    fn expected(&self, what: &str) -> Error {
        self.mismatch(what).at(&self.here())
    }

    fn here(&self) -> Span {
        Span::new(self.source, self.token(0).range.clone())
    }

    /// From the token numbered `first` to the last one taken.
    fn since(&self, first: usize) -> Span {
        let last = self.next.saturating_sub(1).max(first);
        Span::new(self.source, self.tokens[first].range.start..self.tokens[last].range.end)
    }

    fn finish(&self, first: usize, node: Expression) -> Expr {
        Box::new(Spanned { node, span: self.since(first) })
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        NESTING.check(self.depth + 1).map_err(|error| error.at(&self.here()))?;
        self.depth += 1;
        let result = parse(self);
        self.depth -= 1;
        result
    }

    /// Takes `(` or `[`, which Gmsh treats alike, and gives its partner.
    fn open(&mut self) -> Result<&'static str> {
        if self.eat("[") { Ok("]") } else { self.expect("(").map(|()| ")") }
    }

    fn bracketed<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let close = self.open()?;
        let inside = parse(self)?;
        self.expect(close)?;
        Ok(inside)
    }

    /// Passes over one token, or one bracket with all that is in it.
    fn skip(&mut self) -> Result<()> {
        let (first, mut depth) = (self.here(), 0);
        loop {
            match self.peek() {
                "(" | "[" | "{" => depth += 1,
                ")" | "]" | "}" if depth > 0 => depth -= 1,
                "" if depth > 0 => {
                    return Err(Error::new("this bracket is never closed").at(&first));
                }
                ")" | "]" | "}" | "" => return Err(self.expected("`;`")),
                _ => {}
            }
            self.advance();
            if depth == 0 {
                return Ok(());
            }
        }
    }

    fn at_block_end(&self) -> bool {
        self.class() == Class::End || BLOCK_ENDS.contains(&self.peek())
    }

    fn at_block_start(&self) -> bool {
        match self.peek() {
            // GetDP's `Function {` may stand in a branch that Gmsh does not take.
            "Macro" | "Function" => matches!(self.token(1).class, Class::Word | Class::Text),
            word => word == "If" || word == "For",
        }
    }

    fn block(&mut self) -> Result<Block> {
        let mut block = Vec::new();
        while !self.at_block_end() {
            let first = self.next;
            block.push(if self.at_block_start() {
                self.nested(Self::control)?
            } else {
                let node = self.statement().unwrap_or_else(|error| self.recover(first, error));
                Spanned { node, span: self.since(first) }
            });
        }
        Ok(block)
    }

    /// Nothing runs after a fault, so only the block structure of what follows it matters.
    fn recover(&mut self, first: usize, error: Error) -> Statement {
        self.next = self.next.max(first + 1).min(self.tokens.len() - 1);
        if BLOCK_ENDS.contains(&&self.source.text[self.tokens[self.next - 1].range.clone()]) {
            self.next -= 1;
        }
        while !self.at_block_end() && !self.at_block_start() {
            self.advance();
        }
        Statement::Fault(error)
    }

    fn control(&mut self) -> Result<Spanned<Statement>> {
        let span = self.here();
        let keyword = self.advance();
        let (node, end) = match keyword {
            "If" => (self.branches()?, "EndIf"),
            "For" => (self.for_loop()?, "EndFor"),
            _ => {
                let name = self.word_or_text()?;
                (Statement::Macro { name, body: Rc::new(self.block()?) }, "Return")
            }
        };
        if !self.eat(end) {
            return Err(self.mismatch(&format!("`{end}` to close this `{keyword}`")).at(&span));
        }
        Ok(Spanned { node, span })
    }

    fn branches(&mut self) -> Result<Statement> {
        let mut branches = Vec::new();
        while branches.is_empty() || self.eat("ElseIf") {
            branches.push((self.bracketed(Self::expression)?, self.block()?));
        }
        let otherwise = if self.eat("Else") { self.block()? } else { Vec::new() };
        Ok(Statement::If { branches, otherwise })
    }

    fn for_loop(&mut self) -> Result<Statement> {
        let (variable, close) = if self.eat("(") {
            (None, ")")
        } else {
            let name = self.name()?;
            self.expect("In")?;
            self.expect("{")?;
            (Some(name), "}")
        };
        let from = self.expression()?;
        let range = self.steps(from)?;
        self.expect(close)?;
        Ok(Statement::For { variable, range, body: self.block()? })
    }
}
