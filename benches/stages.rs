//! Each stage of the main job, on the pot solenoid: `cargo bench --bench stages`.

use std::time::Duration;

use criterion::Criterion;
use permea::{Problem, Result, Setting, Stages};

const SOLENOID: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/meshes/actuator.geo");
/// Gives some ten thousand unknowns.
const MESH_SCALE: f64 = 0.5;

fn main() -> Result<()> {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(500))
        .measurement_time(Duration::from_secs(2))
        .configure_from_args();
    let problem = Problem::load(SOLENOID)?;
    let narrow = Problem::load_with(SOLENOID, &[Setting::new("gap", 5)])?;
    let (mut stages, map) = (Stages::new(&narrow, MESH_SCALE)?, problem.map()?);

    criterion
        .bench_function("meshing", |b| b.iter(|| Stages::mesh(&narrow, MESH_SCALE).unwrap()))
        .bench_function("assembly", |b| b.iter(|| stages.assemble()))
        .bench_function("factorisation", |b| b.iter(|| stages.factorise().unwrap()))
        .bench_function("solve", |b| b.iter(|| narrow.solve().unwrap()))
        .bench_function("map", |b| b.iter(|| problem.map().unwrap()))
        .bench_function("transient", |b| b.iter(|| problem.transient_on(&map).unwrap()))
        .final_summary();
    Ok(())
}
