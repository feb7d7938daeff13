// Fukata's U-I magnet of solid iron. One half, reconstructed from the paper's table.
Include "shapes.geo";
box() = {0, 150, -135, 165}; Call Block;
Physical Surface("air") = {s};
Physical Curve("mirror") = {l+3};

xs() = {12.5, 32.5, 32.5,  0,  0, 12.5};
ys() = {   1,    1,   51, 51, 31,   31};
Call Polygon; Physical Surface("stator") = {s};
box() = {0, 35, -20, 0}; Call Block; Physical Surface("armature") = {s};
box() = {2.5, 11.5, 5, 30}; Call Block; Physical Surface("coil_in") = {s};
box() = {33.5, 42.5, 5, 30}; Call Block; Physical Surface("coil_out") = {s};

/* problem
symmetry = "planar"
unit = "mm"
depth = 17
frequency = 100

[regions]
stator = "core"
armature = "core"
coil_in = "copper"
coil_out = "copper"

[material.core]
mu_r = 5000
conductivity = 2.111e6    # 1e7 S/m, scaled for a plane model of a section of 20 by 17 mm

[coil.main]
regions = ["coil_in"]
return = ["coil_out"]
turns = 200
current = 1

[boundary]
mirror = "flux-normal"
default = "flux-parallel"

[path]
leg.points = [[12.5, 2], [32.5, 2]]
*/
