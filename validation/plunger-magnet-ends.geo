// The magnet of plunger-magnet.geo, in the plane through the ends of its coil. One half.
DefineConstant[ gap = 20 ];
Point(1) = {0, 35, 0}; Point(2) = {0, -65, 0}; Point(3) = {100, 35, 0}; Point(4) = {0, 135, 0};
Circle(1) = {2, 1, 3}; Circle(2) = {3, 1, 4}; Line(3) = {4, 2};
Curve Loop(1) = {1:3}; Plane Surface(1) = {1};
Physical Surface("air") = {1};

Include "shapes.geo";
box() = {0, 7.65, gap, 85};          Call Block; Physical Surface("plunger") = {s};
box() = {0, 7.65, 0, gap};           Call Block; Physical Surface("working_gap") = {s};
box() = {0, 7.65, -15, 0};           Call Block; Physical Surface("yoke") = {s};
box() = {9.625, 23.425, 2.5, 67.5};  Call Block; Physical Surface("winding") = {s};

/* problem
symmetry = "planar"
unit = "mm"
depth = 1000
tolerance = 1e-4

[regions]
plunger = "core"
yoke = "core"
working_gap = "air"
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
