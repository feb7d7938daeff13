//! One problem at many values of its settings, as rows of one CSV file.

mod chart;
mod figures;
mod journal;
mod merge;
mod plan;
mod row;
mod sheet;
mod summary;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use rayon::prelude::*;

pub use chart::chart;
pub use plan::{Job, Parameter, Plan};
pub use row::Status;
pub use sheet::Sheet;

use crate::actuator::Progress;
use crate::diagnostic::{Error, Result, Warning};
use crate::output::markup;
use figures::Figures;
use journal::Journal;
use row::{Identity, Row, SEPARATOR};

/// Every `of`th point, from the point `number`, so that slow neighbours go to different machines.
#[derive(Clone, Copy)]
pub struct Shard {
    /// From 1 to `of`.
    pub number: usize,
    pub of: NonZeroUsize,
}

impl Shard {
    pub const WHOLE: Self = Self { number: 1, of: NonZeroUsize::MIN };
}

/// A plan whose files have been read, so that its columns are known.
pub struct Sweep {
    plan: Plan,
    inputs: Vec<Input>,
    /// It has no rows.
    pub blank: Sheet,
}

/// A file that the points read.
struct Input {
    path: PathBuf,
    /// Of its text when the sweep began.
    digest: String,
}

impl Sweep {
    pub fn new(plan: Plan) -> Result<Self> {
        plan.check_size()?;
        let (point, problem) = plan.first_valid_point()?;
        let input = |path: PathBuf| plan::digest(&path).map(|digest| Input { path, digest });
        let inputs: Vec<Input> =
            plan.files(point, &problem).into_iter().map(input).collect::<Result<_>>()?;
        let fingerprint = plan.fingerprint(inputs.iter().map(|input| &input.digest));
        let blank = Sheet {
            figures: Figures::blank(&plan, &problem)?.headings(),
            parameters: plan.headings(&problem)?,
            identity: Some(Identity { points: plan.points(), fingerprint }),
            rows: BTreeMap::new(),
        };
        Ok(Self { plan, inputs, blank })
    }

    pub fn files(&self) -> Vec<PathBuf> {
        self.inputs.iter().map(|input| input.path.clone()).collect()
    }

    /// Solves the shard's points that `output` does not hold yet, saving each as it comes.
    pub fn run(&self, shard: Shard, output: Option<&Path>, progress: Progress) -> Result<Sheet> {
        let mut sheet = self.blank.clone();
        let journal = output.map(|path| Journal::open(path, &mut sheet)).transpose()?;
        let own = (shard.number - 1..self.plan.points()).step_by(shard.of.get());
        let pending: Vec<usize> = own.filter(|point| !sheet.rows.contains_key(point)).collect();
        let planned = sheet.rows.len() + pending.len();
        progress(sheet.rows.len(), planned);

        let shared = Mutex::new(&mut sheet);
        // A bridge hands out the points in order, so that an interrupted sweep has its first rows.
        pending.into_iter().par_bridge().try_for_each(|point| {
            let row = self.row(point)?;
            let mut sheet = shared.lock().expect("no holder panics");
            if let Some(journal) = &journal {
                journal.append(sheet.line(point, &row).as_bytes())?;
            }
            sheet.rows.insert(point, row);
            progress(sheet.rows.len(), planned);
            Ok::<_, Error>(())
        })?;
        if let Some(journal) = journal {
            journal.close(&sheet)?;
        }
        Ok(sheet)
    }

    /// A point that fails is a row that says why. Only a change of the input ends the sweep.
    fn row(&self, point: usize) -> Result<Row> {
        let problem = self.plan.load(point);
        self.check_inputs()?;
        let solved = problem.and_then(|problem| Figures::solve(&self.plan, problem, point));
        let status = match &solved {
            Ok(figures) if figures.converged => Status::Ok,
            Ok(_) => Status::Missed,
            Err(_) => Status::Failed,
        };
        let mut figures = solved.unwrap_or_else(Figures::failed);
        figures.warnings.extend(figures.left_out_of(&self.blank.figures));
        let messages: Vec<String> = figures.warnings.iter().map(Warning::to_string).collect();
        Ok(Row {
            values: self.plan.values(point).into_iter().map(String::from).collect(),
            status,
            figures: self.blank.figures.iter().map(|heading| figures.get(heading)).collect(),
            message: markup::plain(&messages.join(SEPARATOR)),
        })
    }

    fn check_inputs(&self) -> Result<()> {
        for Input { path, digest } in &self.inputs {
            if !plan::digest(path).is_ok_and(|now| now == *digest) {
                return Err(Error::new(format!("`{}` changed during the sweep", path.display()))
                    .hint("the rows so far are of its earlier text: restore that to go on"));
            }
        }
        Ok(())
    }
}
