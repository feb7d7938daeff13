//! A Newton step beside faer's factorisation alone, on large fixed meshes:
//! `cargo bench --bench newton_step -- SCALE...`.

use std::time::Instant;

use permea::{Problem, Result, Setting, Stages};

const SOLENOID: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/meshes/actuator.geo");

fn seconds<T>(work: impl FnOnce() -> Result<T>) -> Result<f64> {
    let start = Instant::now();
    work()?;
    Ok(start.elapsed().as_secs_f64())
}

fn main() -> Result<()> {
    let problem = Problem::load_with(SOLENOID, &[Setting::new("gap", 5)])?;
    let scales: Vec<f64> = std::env::args().filter_map(|word| word.parse().ok()).collect();
    println!("unknowns  factorisation (s)  Newton step (s)  ratio");
    for &scale in if scales.is_empty() { &[0.2][..] } else { &scales } {
        let mut stages = Stages::new(&problem, scale)?;
        // In turn, so that a machine whose speed drifts treats both alike.
        let (mut factorisation, mut step) = (f64::INFINITY, f64::INFINITY);
        for _ in 0..5 {
            factorisation = factorisation.min(seconds(|| stages.factorise())?);
            step = step.min(seconds(|| stages.newton_step())?);
        }
        let (unknowns, ratio) = (stages.unknowns(), step / factorisation);
        println!("{unknowns:8}  {factorisation:17.3}  {step:15.3}  {ratio:5.2}");
    }
    Ok(())
}
