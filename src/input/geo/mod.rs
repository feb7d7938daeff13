//! Gmsh's `.geo` language.
