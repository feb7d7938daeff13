// A quarter-circle bend in a flat bar, between two electrodes.
DefineConstant[ outer = 30 ];
Point(1) = {0, 0, 0};
Point(2) = {10, 0, 0}; Point(3) = {outer, 0, 0}; Point(4) = {0, outer, 0}; Point(5) = {0, 10, 0};
Line(1) = {2, 3}; Circle(2) = {3, 1, 4}; Line(3) = {4, 5}; Circle(4) = {5, 1, 2};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Physical Surface("bar") = {1};
Physical Curve("inlet") = {1};
Physical Curve("outlet") = {3};

/* problem
symmetry = "planar"
unit = "mm"
depth = 5
tolerance = 1e-4

[material.bar]
conductivity = 5e7

[conduction]
inlet = 0.001
outlet = 0
*/
