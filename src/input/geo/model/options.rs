//! Gmsh's `Mesh.` and `Geometry.` options.

use std::collections::BTreeMap;

use super::Model;
use crate::diagnostic::{Error, Result};

/// Gmsh's defaults, for the options that matter here or that scripts commonly read.
const DEFAULTS: [(&str, f64); 21] = [
    ("Geometry.AutoCoherence", 1.0),
    ("Geometry.CopyMeshingMethod", 0.0),
    ("Geometry.ExtrudeReturnLateralEntities", 1.0),
    ("Geometry.OCCBooleanPreserveNumbering", 1.0),
    ("Geometry.OCCBooleanSimplify", 1.0),
    ("Geometry.OCCUnionUnify", 1.0),
    ("Geometry.OldNewReg", 1.0),
    ("Geometry.ScalingFactor", 1.0),
    ("Geometry.Tolerance", 1e-8),
    ("Geometry.ToleranceBoolean", 0.0),
    ("Mesh.Algorithm", 6.0),
    ("Mesh.ElementOrder", 1.0),
    ("Mesh.MeshSizeFactor", 1.0),
    ("Mesh.MeshSizeFromPoints", 1.0),
    ("Mesh.MeshSizeMax", 1e22),
    ("Mesh.MeshSizeMin", 0.0),
    ("Mesh.MshFileVersion", 4.1),
    ("Mesh.RecombineAll", 0.0),
    ("Mesh.ScalingFactor", 1.0),
    ("PostProcessing.NbViews", 0.0),
    ("General.NumThreads", 1.0),
];

pub struct Options(BTreeMap<String, f64>);

impl Default for Options {
    fn default() -> Self {
        Self(DEFAULTS.iter().map(|&(name, value)| (name.into(), value)).collect())
    }
}

impl Options {
    pub fn get(&self, name: &str) -> Result<f64> {
        self.0.get(name).copied().ok_or_else(|| {
            Error::new(format!("the value of the option `{name:.60}` is not known"))
                .hint("set it in the script before it is read")
        })
    }

    /// One of those that have a default.
    pub(super) fn value(&self, name: &str) -> f64 {
        self.0[name]
    }

    pub(super) fn is_on(&self, name: &str) -> bool {
        self.value(name) != 0.0
    }
}

impl Model {
    pub fn set_option(&mut self, name: &str, value: f64) -> Result<()> {
        if name == "Mesh.ScalingFactor" && value != 1.0 {
            let warning = Error::new(format!("`{name}` = {value} is ignored"));
            self.warn(warning.hint("lengths are taken as drawn, in the problem's `unit`"));
        }
        if value.is_nan() {
            return Err(Error::new(format!("expected a number for `{name:.60}`, found NaN")));
        }
        self.options.0.insert(name.into(), value);
        Ok(())
    }
}
