//! Splits a script into tokens.
//!
//! Lexing never fails, because Gmsh does not read a branch that it does not take.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Class {
    Word,
    Number,
    /// A string, with its quotes.
    Text,
    /// An operator, a bracket or any other character.
    Sign,
    /// `/* ... */`. Line comments are dropped.
    Comment,
    /// A comment that runs off the end of the file.
    OpenComment,
    End,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub class: Class,
    pub range: Range<usize>,
}

const PAIRS: [&str; 14] =
    ["<<", ">>", "+=", "-=", "*=", "/=", "++", "--", "==", "!=", "<=", ">=", "&&", "||"];

pub fn tokens(text: &str) -> impl Iterator<Item = Token> {
    let mut start = 0;
    std::iter::from_fn(move || {
        let mut rest = text[start..].trim_start_matches(is_blank);
        while rest.starts_with("//") {
            rest = rest.trim_start_matches(|c| c != '\n' && c != '\r').trim_start_matches(is_blank);
        }
        let (class, length) = first_token(rest)?;
        start = text.len() - rest.len() + length;
        Some(Token { class, range: start - length..start })
    })
}

fn is_blank(c: char) -> bool {
    c.is_whitespace() || c == '\u{feff}'
}

fn first_token(text: &str) -> Option<(Class, usize)> {
    let first = text.chars().next()?;
    let digit_follows = text.as_bytes().get(1).is_some_and(u8::is_ascii_digit);
    Some(if let Some(inside) = text.strip_prefix("/*") {
        inside.find("*/").map_or((Class::OpenComment, text.len()), |end| (Class::Comment, end + 4))
    } else if first.is_ascii_alphabetic() || first == '_' {
        (Class::Word, run(text, |c| c.is_ascii_alphanumeric() || c == b'_'))
    } else if first.is_ascii_digit() || (first == '.' && digit_follows) {
        (Class::Number, number_length(text))
    } else if first == '"' || first == '\'' {
        text[1..].find(first).map_or((Class::Sign, 1), |end| (Class::Text, end + 2))
    } else if text.starts_with("...") {
        (Class::Sign, 3)
    } else if PAIRS.iter().any(|pair| text.starts_with(pair)) {
        (Class::Sign, 2)
    } else {
        (Class::Sign, first.len_utf8())
    })
}

fn run(text: &str, accepts: impl Fn(u8) -> bool) -> usize {
    text.bytes().take_while(|&c| accepts(c)).count()
}

fn number_length(text: &str) -> usize {
    let digits = |from: usize| run(&text[from..], |c| c.is_ascii_digit());
    let mut end = digits(0);
    if text[end..].starts_with('.') && !text[end..].starts_with("...") {
        end += 1 + digits(end + 1);
    }
    if text[end..].starts_with(['e', 'E']) {
        let exponent = end + 1 + usize::from(text[end + 1..].starts_with(['+', '-']));
        if digits(exponent) > 0 {
            end = exponent + digits(exponent);
        }
    }
    end
}
