//! What the targets in `fuzz/` call. Each feeds bytes to a reader, which may refuse them but must
//! neither panic nor hang, and gives the messages as the user would see them.

use std::hint::black_box;
use std::io::Write;
use std::path::{Path, PathBuf};

use annotate_snippets::Renderer;

use crate::actuator::Map;
use crate::diagnostic::{Result, Warning};
use crate::input::bh::{self, BhTable};
use crate::input::table::{self, Column};
use crate::input::{self, Files, msh, text};
use crate::study::sweep::Sheet;

/// The warnings, or the error.
pub type Messages = std::result::Result<String, String>;

/// A script with its problem block.
pub fn geo(bytes: &[u8]) -> Messages {
    render(load("input.geo", bytes))
}

/// A FEMM file.
pub fn fem(bytes: &[u8]) -> Messages {
    render(load("input.fem", bytes))
}

/// A Gmsh mesh, text or binary.
pub fn msh(bytes: &[u8]) -> Messages {
    render(msh::read("input.msh", bytes).map(|_| Vec::new()))
}

/// A table, first as a drive's and then as a B-H curve.
pub fn table(bytes: &[u8]) -> Messages {
    render(text::decode("input.csv", bytes).and_then(|source| {
        black_box(table::read(&source, [Column::TIME, Column::VOLTAGE]).is_ok());
        let mut warnings = Vec::new();
        let table = BhTable::new(table::read(&source, bh::COLUMNS)?, &mut warnings)?;
        for fill in [1.0, 0.9] {
            assert!(table.curve(fill).flux_density(1000.0).is_finite());
        }
        Ok(warnings)
    }))
}

/// A saved map, JSON or CSV, as far as a lookup in its middle.
pub fn map(bytes: &[u8]) -> Messages {
    render(with_file(bytes, Map::load).and_then(|map| {
        let middle = |axis: &[f64]| axis[0].midpoint(axis[axis.len() - 1]);
        map.lookup(middle(map.currents()), middle(map.positions()))?;
        Ok(map.warnings().to_vec())
    }))
}

/// The file of a sweep.
pub fn sweep(bytes: &[u8]) -> Messages {
    render(with_file(bytes, |path| Sheet::merge(&[path])).and_then(|sheet| {
        black_box((sheet.csv(), sheet.objects(), sheet.table(&sheet.select(&[])?).text()));
        Ok(Vec::new())
    }))
}

/// From memory, so that no input can name a file on the disk.
fn load(name: &str, bytes: &[u8]) -> Result<Vec<Warning>> {
    let source = text::decode(name, bytes)?;
    let files = [
        (name, source.text.as_str()),
        ("outline.geo", include_str!("../meshes/outline.geo")),
        ("reference-steel.csv", include_str!("../meshes/reference-steel.csv")),
        ("shapes.geo", include_str!("../validation/shapes.geo")),
    ];
    Ok(input::load_from(Files::Memory(&files), Path::new(name), &[])?.warnings)
}

fn with_file<T>(bytes: &[u8], read: impl FnOnce(PathBuf) -> T) -> T {
    let mut file = tempfile::NamedTempFile::new().expect("there is a folder for scratch files");
    file.write_all(bytes).expect("the scratch file can be written");
    read(file.path().to_owned())
}

/// Quoting the line at fault can go wrong too.
fn render(outcome: Result<Vec<Warning>>) -> Messages {
    let renderer = Renderer::plain();
    match outcome {
        Ok(warnings) => Ok(warnings.iter().map(|warning| warning.render(&renderer)).collect()),
        Err(error) => Err(error.render(&renderer)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_targets_take_good_files_and_refuse_others() {
        type Target = fn(&[u8]) -> Messages;
        let good: [(Target, &[u8]); 5] = [
            (geo, include_bytes!("../meshes/actuator.geo")),
            (table, include_bytes!("../meshes/reference-steel.csv")),
            (map, include_bytes!("../tests/cli/fixtures/map-1.json")),
            (map, include_bytes!("../tests/cli/fixtures/map-1.csv")),
            (sweep, include_bytes!("../tests/cli/fixtures/sweep-1.csv")),
        ];
        for (target, bytes) in good {
            assert_eq!(target(bytes).err(), None);
        }
        for target in [geo, fem, msh, table, map, sweep] {
            assert!(target(b"neither one nor another\n").is_err());
        }
    }
}
