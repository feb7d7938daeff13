// Two loops of square wire on one axis.
DefineConstant[ distance = 30 ];
Include "shapes.geo";
w = 0.25; // half the wire's side
box() = {100-w, 100+w, -w, w};                 Call Block; Physical Surface("lower") = {s};
box() = {50-w, 50+w, distance-w, distance+w};  Call Block; Physical Surface("upper") = {s};

/* problem
symmetry = "axisymmetric"
unit = "mm"
tolerance = 1e-4

[regions]
lower = "copper"
upper = "copper"

[coil.lower]
regions = ["lower"]
turns = 1
current = 1

[coil.upper]
regions = ["upper"]
turns = 1
current = 1

[body.upper]
regions = ["upper"]
*/
