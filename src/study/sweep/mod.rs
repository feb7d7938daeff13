//! One problem at many values of its settings, as rows of one CSV file.

mod chart;
mod figures;
mod journal;
mod plan;
mod sheet;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use rayon::prelude::*;

pub use chart::chart;
pub use plan::{Job, Parameter, Plan};
pub use sheet::{Sheet, Status};

use crate::actuator::Progress;
use crate::diagnostic::{Error, Result, Warning};
use crate::output::table::Heading;
use figures::Figures;
use journal::Journal;
use sheet::Row;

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
    /// The files that the points read, each with the digest of its text.
    inputs: Vec<(PathBuf, String)>,
    figures: Vec<Heading>,
    /// It has no rows.
    pub blank: Sheet,
}

impl Sweep {
    pub fn new(plan: Plan) -> Result<Self> {
        let (problem, files) = plan.rehearse()?;
        let digested = |path: PathBuf| plan::digest(&path).map(|digest| (path, digest));
        let inputs: Vec<_> = files.into_iter().map(digested).collect::<Result<_>>()?;
        let figures = Figures::blank(&plan, &problem)?.headings();
        let fingerprint = plan.fingerprint(inputs.iter().map(|(_, digest)| digest));
        let blank = Sheet::new(&plan.headings(&problem)?, &figures, plan.points(), fingerprint);
        Ok(Self { plan, inputs, figures, blank })
    }

    pub fn files(&self) -> Vec<PathBuf> {
        self.inputs.iter().map(|(path, _)| path.clone()).collect()
    }

    /// Solves the shard's points that `output` does not hold yet, saving each as it comes.
    pub fn run(&self, shard: Shard, output: Option<&Path>, progress: Progress) -> Result<Sheet> {
        let mut sheet = self.blank.clone();
        let journal = output.map(|path| Journal::open(path, &mut sheet)).transpose()?;
        let own = (shard.number - 1..self.plan.points()).step_by(shard.of.get());
        let pending: Vec<usize> = own.filter(|point| !sheet.rows.contains_key(point)).collect();
        let (planned, shared) = (sheet.rows.len() + pending.len(), Mutex::new(&mut sheet));
        progress(planned - pending.len(), planned);
        pending.into_iter().par_bridge().try_for_each(|point| {
            let row = self.row(point)?;
            let mut sheet = shared.lock().expect("no holder panics");
            journal.as_ref().map(|journal| journal.append(&row.line)).transpose()?;
            sheet.rows.insert(point, row);
            progress(sheet.rows.len(), planned);
            Ok::<_, Error>(())
        })?;
        journal.map(|journal| journal.close(&sheet)).transpose()?;
        Ok(sheet)
    }

    /// A point that fails is a row that says why. Only a change of the input ends the sweep.
    fn row(&self, point: usize) -> Result<Row> {
        let problem = self.plan.load(point);
        let changed =
            |(path, was): &&(PathBuf, String)| plan::digest(path).ok().as_ref() != Some(was);
        if let Some((path, _)) = self.inputs.iter().find(changed) {
            return Err(Error::new(format!("`{}` changed during the sweep", path.display()))
                .hint("the rows so far are of its earlier text: restore that to go on"));
        }
        let values = self.plan.values(point);
        Ok(match problem.and_then(|problem| Figures::solve(&self.plan, problem, point)) {
            Ok(figures) => {
                let status = if figures.converged { Status::Ok } else { Status::Missed };
                let numbers = self.figures.iter().map(|heading| figures.get(heading));
                self.blank.row(point, &values, status, numbers, &figures.warnings)
            }
            Err(error) => {
                let blanks = self.figures.iter().map(|_| None);
                self.blank.row(point, &values, Status::Failed, blanks, &[Warning::from(error)])
            }
        })
    }
}
