//! Bounds on what a script may ask for, far above real use. `docs/geo.md` states them.

use std::cell::Cell;

use crate::diagnostic::{Error, Result};

/// The most that is allowed of something.
pub struct Limit {
    pub most: usize,
    what: &'static str,
}

pub const TOKENS: Limit = Limit { most: 10_000_000, what: "words, numbers and signs in a script" };
pub const NESTING: Limit = Limit { most: 64, what: "levels of nested brackets and blocks" };
pub const DEPTH: Limit = Limit { most: 128, what: "levels of nested macros, includes and blocks" };
pub const INCLUDES: Limit = Limit { most: 1000, what: "included files" };
pub const STEPS: Limit = Limit { most: 50_000_000, what: "steps of work in a script" };
pub const LIST: Limit = Limit { most: 1_000_000, what: "entries in a list" };
pub const TEXT: Limit = Limit { most: 100_000, what: "bytes in a string" };
pub const VARIABLES: Limit = Limit { most: 1_000_000, what: "variables" };
pub const ENTITIES: Limit = Limit { most: 1_000_000, what: "points, curves, loops and surfaces" };
pub const CONTROLS: Limit = Limit { most: 64, what: "control points in a Bezier curve" };

impl Limit {
    pub fn check(&self, count: usize) -> Result<()> {
        if count <= self.most {
            return Ok(());
        }
        Err(Error::new(format!("expected at most {} {}, found more", self.most, self.what)))
    }
}

/// The work done so far. All that loops or allocates is charged here, which bounds time and memory.
#[derive(Default)]
pub struct Work(Cell<usize>);

impl Work {
    pub fn charge(&self, steps: usize) -> Result<()> {
        self.0.set(self.0.get().saturating_add(steps));
        STEPS.check(self.0.get()).map_err(|error| error.hint("look for a loop that never ends"))
    }
}
