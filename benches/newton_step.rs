//! A Newton step beside faer's factorisation alone, on large fixed meshes:
//! `cargo bench --bench newton_step -- SCALE...`.

use std::time::Instant;

use permea::{Problem, Result, Setting, Stages};

const SOLENOID: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/meshes/actuator.geo");

fn least_seconds<T>(mut work: impl FnMut() -> Result<T>) -> Result<f64> {
    (0..3).try_fold(f64::INFINITY, |least, _| {
        let start = Instant::now();
        work()?;
        Ok(start.elapsed().as_secs_f64().min(least))
    })
}

fn main() -> Result<()> {
    let problem = Problem::load_with(SOLENOID, &[Setting::new("gap", 5)])?;
    let scales: Vec<f64> = std::env::args().filter_map(|word| word.parse().ok()).collect();
    println!("unknowns  factorisation (s)  Newton step (s)  ratio");
    for &scale in if scales.is_empty() { &[0.2][..] } else { &scales } {
        let mut stages = Stages::new(&problem, scale)?;
        let factorisation = least_seconds(|| stages.factorise())?;
        let step = least_seconds(|| stages.newton_step())?;
        let (unknowns, ratio) = (stages.unknowns(), step / factorisation);
        println!("{unknowns:8}  {factorisation:17.3}  {step:15.3}  {ratio:5.2}");
    }
    Ok(())
}
