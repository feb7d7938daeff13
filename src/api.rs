//! What a program can do with a [`Problem`] and its results.

use std::path::Path;

use crate::actuator::{self, Map, Method, Transient};
use crate::diagnostic::{Result, Warning};
use crate::input::{self, Files, Setting};
use crate::output::{data, json};
use crate::physics::{self, Solution, StaticOptions};
use crate::problem::{Placement, Problem};

impl Problem {
    /// Reads a `.geo` script with a problem block, a `.toml` file, or a FEMM `.fem` file.
    ///
    /// # Errors
    /// If the file, or one that it names, cannot be read or is not a sound problem.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::load_with(path, &[])
    }

    /// As [`load`](Self::load), with script variables or keys of the problem block changed.
    ///
    /// ```
    /// use permea::{Problem, Setting};
    ///
    /// let settings = [Setting::new("gap", 5), Setting::new("coil.main.current", 10)];
    /// let solution = Problem::load_with("meshes/actuator.geo", &settings)?.solve()?;
    /// let plunger = &solution.bodies["plunger"];
    /// assert!((plunger.force[1] + 149.25).abs() < 0.15);
    /// # Ok::<(), permea::Error>(())
    /// ```
    ///
    /// # Errors
    /// As `load`, and if a setting would change nothing.
    pub fn load_with(path: impl AsRef<Path>, settings: &[Setting]) -> Result<Self> {
        input::load(path.as_ref(), settings)
    }

    /// Builds a problem from the text of a `.geo` script with a problem block. It reads no files,
    /// so B-H tables are either built in or written as lists.
    ///
    /// ```
    /// let (radius, turns) = (15.0, 100);
    /// let problem = permea::Problem::from_geo(&format!(
    ///     r#"SetFactory("OpenCASCADE");
    ///        Rectangle(1) = {{{radius} - 5, -5, 0, 10, 10}};
    ///        Physical Surface("copper") = {{1}};
    ///        /* problem
    ///        symmetry = "axisymmetric"
    ///        unit = "mm"
    ///        coil.brooks = {{ regions = ["copper"], turns = {turns}, current = 1 }}
    ///        */"#
    /// ))?;
    /// let inductance = problem.solve()?.coils["brooks"].inductance.unwrap();
    /// assert!((inductance / 254.9e-6 - 1.0).abs() < 1e-3);
    /// # Ok::<(), permea::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the text is not a sound problem.
    pub fn from_geo(script: &str) -> Result<Self> {
        const NAME: &str = "problem.geo";
        input::load_from(Files::Memory(&[(NAME, script)]), Path::new(NAME), &[])
    }

    /// Asks for the field at a point, in metres, in each [`Solution`].
    pub fn add_probe(&mut self, point: [f64; 2]) {
        self.gauges.probes.push(point.into());
    }

    /// What the reader had to say. Every result repeats it.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Solves the static field of the device as it is drawn, to the problem's tolerance.
    ///
    /// # Errors
    /// If the drawing is unsound, as when solids overlap. Missing the tolerance is no error: see
    /// [`Solution::converged`].
    pub fn solve(&self) -> Result<Solution> {
        self.solve_placed(None)
    }

    /// As [`solve`](Self::solve), with the moving body at a position in metres, or radians if it
    /// rotates. The moving body is that of the `[map]`, or else the only one that can move.
    ///
    /// # Errors
    /// As `solve`, and if there is no such body.
    pub fn solve_at(&self, position: f64) -> Result<Solution> {
        self.solve_placed(Some(Placement { body: self.moving_body(None)?, position }))
    }

    fn solve_placed(&self, placement: Option<Placement>) -> Result<Solution> {
        let mut solution =
            physics::solve(self, StaticOptions { placement, ..StaticOptions::new(self) })?;
        solution.warnings.extend(self.frequency_left_aside());
        Ok(solution)
    }

    /// Solves the nomograms that the `[map]` asks for, on rayon's threads.
    ///
    /// ```
    /// use permea::{Problem, Setting};
    ///
    /// let grid = [Setting::new("map.current", "[1, 2]"), Setting::new("map.position", "[0, 1]")];
    /// let map = Problem::load_with("meshes/actuator.geo", &grid)?.map()?;
    /// assert!((map.lookup(2.0, 0.0)?.force - 2.4314).abs() < 0.003);
    /// assert!(map.lookup(3.0, 0.0).is_err(), "a map is never extrapolated");
    /// # Ok::<(), permea::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there is no `[map]`, or if the body collides within its stroke.
    pub fn map(&self) -> Result<Map> {
        actuator::map(self, &|_, _| {})
    }

    /// Runs the `[transient]`, on a map that it makes as wide and as fine as it needs.
    ///
    /// ```
    /// let run = permea::Problem::load("meshes/actuator.geo")?.transient()?;
    /// assert!((run.pull_in_time.unwrap() - 28.5e-3).abs() < 0.1e-3);
    /// # Ok::<(), permea::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there is no `[transient]`, or if the body collides within its stroke.
    pub fn transient(&self) -> Result<Transient> {
        actuator::transient(self, None, Method::Adaptive, &|_, _| {})
    }

    /// Runs the `[transient]` on a map made before. A map of another device gives a warning.
    ///
    /// # Errors
    /// If there is no `[transient]`, or if the run leaves the map.
    pub fn transient_on(&self, map: &Map) -> Result<Transient> {
        actuator::transient(self, Some(map), Method::Adaptive, &|_, _| {})
    }
}

impl Map {
    /// Saves the map for [`Map::load`]: as JSON if the file's name ends in `.json`, and as CSV if it
    /// ends in `.csv` or has no extension. The file is written whole or not at all.
    ///
    /// # Errors
    /// If the name has another extension, or the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        data::save(path.as_ref(), || self.csv(), || json::line(self))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_static_solve_says_that_it_leaves_a_frequency_aside() {
        let slug = include_str!("../tests/cli/fixtures/slug.geo");
        let warnings = |script: &str| Problem::from_geo(script).unwrap().solve().unwrap().warnings;
        assert_eq!(warnings(slug), []);
        let alternating = warnings(&slug.replace("/* problem", "/* problem\nfrequency = 50"));
        assert!(alternating[0].to_string().contains("50 Hz is left aside"));
    }
}
