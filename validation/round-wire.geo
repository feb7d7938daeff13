// A round wire of radius 1 mm in a sheath of radius 2 mm. One slice of 15 degrees is drawn.
slice = Pi/12;
Point(1) = {0, 0, 0};
Point(2) = {1, 0, 0}; Point(3) = {Cos(slice), Sin(slice), 0};
Point(4) = {2, 0, 0}; Point(5) = {2*Cos(slice), 2*Sin(slice), 0};
Line(1) = {1, 2}; Circle(2) = {2, 1, 3}; Line(3) = {3, 1};
Line(4) = {2, 4}; Circle(5) = {4, 1, 5}; Line(6) = {5, 3};
Curve Loop(1) = {1, 2, 3}; Plane Surface(1) = {1}; Physical Surface("wire") = {1};
Curve Loop(2) = {4, 5, 6, -2}; Plane Surface(2) = {2}; Physical Surface("air") = {2};
Physical Curve("sheath") = {5};

/* problem
symmetry = "planar"
unit = "mm"
depth = 1000
frequency = 1e5

[material.wire]
conductivity = 5.8e7

[coil.main]
regions = ["wire"]
solid = true
current = 1

[boundary]
sheath = "flux-parallel"
default = "flux-normal"
*/
