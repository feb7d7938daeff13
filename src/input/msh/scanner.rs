//! Reads numbers that are either words of text or binary.

use std::str::FromStr;

use crate::diagnostic::{Error, Result, Source, Span};

pub struct Scanner<'a> {
    name: &'a str,
    bytes: &'a [u8],
    /// Where the last thing read starts and ends.
    start: usize,
    end: usize,
    pub binary: Option<Binary>,
}

#[derive(Clone, Copy)]
pub struct Binary {
    pub big_endian: bool,
    /// Whether a `size_t` takes eight bytes, rather than four.
    pub wide: bool,
}

impl<'a> Scanner<'a> {
    pub fn new(name: &'a str, bytes: &'a [u8]) -> Self {
        Self { name, bytes, start: 0, end: 0, binary: None }
    }

    /// Empty at the end of the file.
    pub fn word(&mut self) -> &'a [u8] {
        self.end = self.bytes.len() - self.bytes[self.end..].trim_ascii_start().len();
        self.until(u8::is_ascii_whitespace)
    }

    /// Binary data start straight after this.
    pub fn rest_of_line(&mut self) -> &'a [u8] {
        let rest = self.until(|&byte| byte == b'\n');
        self.end = self.bytes.len().min(self.end + 1);
        rest.trim_ascii()
    }

    fn until(&mut self, stop: impl Fn(&u8) -> bool) -> &'a [u8] {
        let taken = self.bytes[self.end..].split(stop).next().unwrap_or_default();
        (self.start, self.end) = (self.end, self.end + taken.len());
        taken
    }

    /// Moves to just before the next `marker`, or to the end of the file.
    pub fn skip_to(&mut self, marker: &[u8]) {
        while self.end < self.bytes.len() {
            self.until(|&byte| byte == b'$');
            if self.bytes[self.end..].starts_with(marker) {
                break;
            }
            self.end = self.bytes.len().min(self.end + 1);
        }
    }

    /// A number that is written as text even in a binary file.
    pub fn text<T: FromStr>(&mut self, what: &str) -> Result<T> {
        let word = str::from_utf8(self.word()).ok();
        word.and_then(|word| word.parse().ok()).ok_or_else(|| self.expected(what))
    }

    /// The next bytes, with the least significant first.
    fn raw<const N: usize>(&mut self, binary: Binary) -> Result<[u8; N]> {
        let Some(&(mut bytes)) = self.bytes[self.end..].first_chunk::<N>() else {
            (self.start, self.end) = (self.bytes.len(), self.bytes.len());
            return Err(self.expected("more data"));
        };
        (self.start, self.end) = (self.end, self.end + N);
        if binary.big_endian {
            bytes.reverse();
        }
        Ok(bytes)
    }

    pub fn int(&mut self) -> Result<i64> {
        match self.binary {
            Some(binary) => Ok(i32::from_le_bytes(self.raw(binary)?).into()),
            None => self.text("a whole number"),
        }
    }

    pub fn size(&mut self) -> Result<i64> {
        match self.binary {
            Some(binary) if binary.wide => Ok(i64::from_le_bytes(self.raw(binary)?)),
            _ => self.int(),
        }
    }

    pub fn double(&mut self) -> Result<f64> {
        match self.binary {
            Some(binary) => Ok(f64::from_le_bytes(self.raw(binary)?)),
            None => self.text("a number"),
        }
    }

    /// The list grows with what is really there, whatever `count` claims.
    pub fn list<T>(&mut self, count: i64, item: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        (0..count).map(|_| item(self)).collect()
    }

    pub fn expected(&self, what: &str) -> Error {
        let found = &self.bytes[self.start..self.end.min(self.start + 40)];
        if self.start == self.bytes.len() {
            self.error(format!("expected {what}, found the end of the file"))
                .hint("the file may have been cut short; save it again")
        } else {
            self.error(format!("expected {what}, found `{}`", found.escape_ascii()))
        }
    }

    /// Points at the last thing read.
    pub fn error(&self, message: impl Into<String>) -> Error {
        const MOST_QUOTED: usize = 200;
        if self.binary.is_some() {
            let message = message.into();
            return Error::new(format!("{message}, at byte {} of `{}`", self.start, self.name));
        }
        let quoted = self.bytes[self.start..].iter().take(MOST_QUOTED);
        let line_end = self.start + quoted.take_while(|&&byte| byte != b'\n').count();
        let text = |end| String::from_utf8_lossy(&self.bytes[..end]);
        let source = Source::new(self.name, text(line_end));
        let range = text(self.start).len()..text(self.end.min(line_end)).len();
        Error::new(message).at(&Span::new(&source, range))
    }
}
