//! The validation cases: runs of the solver, and their figures against references.
//!
//! A case is data, in `validation/`, whose `README.md` gives the format.

mod case;
mod expression;
mod job;
mod library;
pub mod page;
mod plot;
mod report;
#[cfg(test)]
mod tests;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

pub use case::Case;
pub use library::cases;
pub use report::{Report, Summary};

use crate::actuator::Progress;
use crate::diagnostic::Result;
use expression::Scope;
use job::{Output, Task};

/// Runs the cases on all of rayon's threads. A run that fails is a fault of its case's report.
///
/// # Errors
/// If a case is ill-formed.
pub fn validate<'a>(cases: &'a [Case], progress: Progress) -> Result<Vec<Report<'a>>> {
    let tasks: Vec<Vec<Task>> = cases.iter().map(tasks).collect::<Result<_>>()?;
    let (done, total) = (AtomicUsize::new(0), tasks.iter().map(Vec::len).sum());
    let perform = |task| {
        let output = Task::perform(task);
        progress(done.fetch_add(1, Relaxed) + 1, total);
        output
    };
    // A time means something only if the run has the machine to itself.
    let queue: Vec<_> =
        tasks.iter().flatten().map(|task| (task, task.run.timed.then(|| perform(task)))).collect();
    let outputs: Vec<Output> = queue
        .into_par_iter()
        .with_max_len(1)
        .map(|(task, output)| output.unwrap_or_else(|| perform(task)))
        .collect();

    let mut rest = &outputs[..];
    let report = |(case, tasks): (&'a Case, &Vec<Task>)| {
        Report::new(case, rest.split_off(..tasks.len()).expect("each task has an output"))
    };
    cases.iter().zip(&tasks).map(report).collect()
}

/// Each run of a case, at each of its points.
fn tasks(case: &Case) -> Result<Vec<Task<'_>>> {
    let mut tasks = Vec::new();
    for (name, run) in &case.runs {
        for point in case.points(run.over.as_deref())? {
            let scope = Scope::new(case, &[], point);
            let settings = run.set.iter().map(|setting| scope.fill(setting)?.parse());
            tasks.push(Task { name, run, point, settings: settings.collect::<Result<_>>()? });
        }
    }
    Ok(tasks)
}
