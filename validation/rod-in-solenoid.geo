// A steel rod of radius 10 mm in an endless solenoid that makes 1000 A/m. A length of 2 mm is drawn.
Include "shapes.geo";
box() = {0, 10, 0, 2}; Call Block; Physical Surface("rod") = {s};
box() = {11, 12, 0, 2}; Call Block; Physical Surface("copper") = {s};
box() = {10, 11, 0, 2}; Call Block; Physical Surface("air") = {s};

/* problem
symmetry = "axisymmetric"
unit = "mm"
frequency = 50

[material.rod]
mu_r = 500
conductivity = 5e6

[coil.main]
regions = ["copper"]
turns = 2
current = 1

[boundary]
default = "flux-normal"

[path]
section.points = [[0, 1], [10, 1]]
*/
