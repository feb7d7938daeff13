// Cividjian, Dolan, Climov and Canakoglu's plunger magnet, in the plane of its core.
// One half, reconstructed from the paper's text. y = 0 is the face of the closed yoke.
DefineConstant[ gap = 20 ];
Include "shapes.geo";
box() = {0, 34, -15, 85};            Call Block; Physical Surface("air") = {s};
box() = {0, 7.25, gap, 85};          Call Block; Physical Surface("plunger") = {s};
box() = {9.225, 23.025, 2.5, 67.5};  Call Block; Physical Surface("winding") = {s};
xs() = {  0,  34, 34, 7.4, 7.4, 25, 25, 0};
ys() = {-15, -15, 85,  85,  70, 70,  0, 0};
Call Polygon; Physical Surface("yoke") = {s};

/* problem
symmetry = "planar"
unit = "mm"
depth = 1000
tolerance = 1e-4

[regions]
plunger = "core"
yoke = "core"
winding = "copper"

[material.core]
mu_r = 1000

[coil.main]
regions = ["winding"]
turns = 2350
current = "897 / 2350"

[boundary]
default = "flux-parallel"
*/
