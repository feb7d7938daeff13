// A permeable tube across a field, whose potential is given on a circle around it.
Include "shapes.geo";
radius = 100; Call Round; space = s;
radius = 25;  Call Round; Physical Surface("shield") = {s};
radius = 20;  Call Round; Physical Surface("air") = {space, s};

/* problem
symmetry = "planar"
unit = "mm"
depth = 1000
tolerance = 1e-4
probes = [[0, 0]]

[material.shield]
mu_r = 1000

[boundary]
default = { gradient = [-0.001, 0] }
*/
