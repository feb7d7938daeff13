//! Gathering the shards of a sweep.

use std::collections::BTreeSet;
use std::path::PathBuf;

use super::sheet::Sheet;
use crate::diagnostic::{Error, Result};
use crate::input::Files;

/// Of the points that are missing.
const MOST_LISTED: usize = 10;

impl Sheet {
    /// The whole sweep, from files that hold all its points between them.
    pub fn merge(paths: &[PathBuf]) -> Result<Self> {
        let name = |path: &PathBuf| path.display().to_string();
        let read = |path: &PathBuf| Self::parse(&name(path), &Files::Disk.bytes(path)?);
        let (first, others) =
            paths.split_first().ok_or_else(|| Error::new("there is nothing to merge"))?;
        let mut whole = read(first)?;
        let mut shards = shard_count(&whole);
        for path in others {
            let shard = read(path)?;
            shards = shards.max(shard_count(&shard));
            whole
                .absorb(shard, &name(path))
                .map_err(|error| error.hint(format!("the first file is `{}`", name(first))))?;
        }
        match whole.identity.as_ref().map(|identity| identity.points) {
            None => Err(Error::new("the shards have no rows")),
            Some(points) if whole.rows.len() < points => Err(incomplete(&whole, points, shards)),
            Some(_) => Ok(whole),
        }
    }
}

/// The step between its points, if they are evenly spaced as a shard's are.
fn shard_count(shard: &Sheet) -> Option<usize> {
    let mut steps = shard.rows.keys().zip(shard.rows.keys().skip(1)).map(|(a, b)| b - a);
    steps.next().filter(|&first| first > 1 && steps.all(|step| step == first))
}

fn incomplete(sheet: &Sheet, points: usize, shards: Option<usize>) -> Error {
    let missing = (0..points).filter(|point| !sheet.rows.contains_key(point));
    let missing: Vec<usize> = missing.take(MOST_LISTED).collect();
    let listed = Vec::from_iter(missing.iter().map(|point| (point + 1).to_string())).join(", ");
    let count = points - sheet.rows.len();
    let more = if count > missing.len() { ", …" } else { "" };
    let error =
        Error::new(format!("the shards lack {count} of the {points} points: {listed}{more}"));
    let Some(of) = shards else {
        return error.hint("name every shard, and resume any that was interrupted");
    };
    let numbers: BTreeSet<_> = missing.iter().map(|point| point % of + 1).collect();
    let names: Vec<_> = numbers.iter().map(|number| format!("{number}/{of}")).collect();
    error.hint(format!("run or resume `--shard` {}", names.join(", ")))
}
