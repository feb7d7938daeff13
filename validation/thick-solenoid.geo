// Brooks's coil: a square section, whose side is also the inner radius.
Include "shapes.geo";
box() = {20, 40, -10, 10}; Call Block; Physical Surface("winding") = {s};

/* problem
symmetry = "axisymmetric"
unit = "mm"
tolerance = 1e-4

[regions]
winding = "copper"

[coil.main]
regions = ["winding"]
turns = 500
current = 2

[line.axis]
from = [0, 0]
to = [0, 60]
points = 7
*/
