//! A map for system simulators: Modelica, Simulink and SPICE.

use std::path::Path;

use super::spice;
use crate::actuator::Map;
use crate::actuator::map::Figure;
use crate::diagnostic::{Error, Result};
use crate::output::number::exact;

/// A simulator's file format.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Export {
    /// Text for `Modelica.Blocks.Tables.CombiTable2Ds`.
    Modelica,
    /// A MAT-file of level 5.
    Matlab,
    /// A subcircuit for ngspice.
    Spice,
}

impl Export {
    /// The format that a file's extension asks for.
    pub fn of(path: &Path) -> Result<Self> {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        match extension.as_str() {
            "txt" => Ok(Self::Modelica),
            "mat" => Ok(Self::Matlab),
            "cir" | "sub" | "lib" | "sp" => Ok(Self::Spice),
            _ => Err(Error::new(format!(
                "cannot tell the format of `{}` from its name",
                path.display()
            ))
            .hint("end it in `.txt` for Modelica, `.mat` for MATLAB or `.cir` for SPICE")),
        }
    }

    /// The file's bytes. Both axes rise in it, as every simulator requires.
    pub fn render(self, map: &Map) -> Result<Vec<u8>> {
        let map = &map.rising();
        Ok(match self {
            Self::Modelica => modelica(map).into_bytes(),
            Self::Matlab => matlab(map),
            Self::Spice => spice::subcircuit(map)?.into_bytes(),
        })
    }
}

/// The first row of each table holds the currents, and its first column the positions.
fn modelica(map: &Map) -> String {
    let travel = map.header.travel;
    let line = |first: f64, rest: &[f64]| {
        rest.iter().fold(exact(first), |line, &value| line + " " + &exact(value)) + "\n"
    };
    let mut text = format!(
        "#1\n# Permea map {}\n# u1 is the position in {}, and u2 the current in A.\n",
        map.header.fingerprint,
        travel.si_unit()
    );
    for figure in Figure::VALUES {
        let (rows, columns) = (map.position.len() + 1, map.current.len() + 1);
        text += &format!("double {}({rows},{columns}) # {}\n", figure.key(), figure.unit(travel));
        text += &line(0.0, &map.current);
        text.extend(map.position.iter().zip(map.table(figure)).map(|(&x, row)| line(x, row)));
    }
    text
}

/// As MathWorks' "MAT-File Format" sets out, little-endian and uncompressed. Each table has a row
/// for each position.
fn matlab(map: &Map) -> Vec<u8> {
    let title = format!("MATLAB 5.0 MAT-file, Permea map {}, in SI", map.header.fingerprint);
    let mut bytes = format!("{title:116.116}").into_bytes();
    // No subsystem data; version 0x0100; the mark of the byte order.
    bytes.extend(b"\0\0\0\0\0\0\0\0\0\x01IM");
    bytes.extend(matrix("position", std::slice::from_ref(&map.position)));
    bytes.extend(matrix("current", std::slice::from_ref(&map.current)));
    bytes.extend(Figure::VALUES.iter().flat_map(|&figure| matrix(figure.key(), map.table(figure))));
    bytes
}

/// One named array of doubles, which the format stores column by column.
fn matrix(name: &str, rows: &[Vec<f64>]) -> Vec<u8> {
    const INT8: u32 = 1;
    const INT32: u32 = 5;
    const UINT32: u32 = 6;
    const DOUBLE: u32 = 9;
    const MATRIX: u32 = 14;
    const DOUBLE_CLASS: u32 = 6;
    let words = |words: [u32; 2]| words.map(u32::to_le_bytes).concat();
    let element = |kind: u32, data: &[u8]| {
        let mut bytes = [&words([kind, data.len() as u32]), data].concat();
        bytes.resize(bytes.len().next_multiple_of(8), 0);
        bytes
    };
    let columns = rows[0].len();
    let by_columns =
        (0..columns).flat_map(|k| rows.iter().flat_map(move |row| row[k].to_le_bytes()));
    let parts = [
        element(UINT32, &words([DOUBLE_CLASS, 0])),
        element(INT32, &words([rows.len() as u32, columns as u32])),
        element(INT8, name.as_bytes()),
        element(DOUBLE, &by_columns.collect::<Vec<u8>>()),
    ];
    element(MATRIX, &parts.concat())
}
