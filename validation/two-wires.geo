// Two long wires in open space.
SetFactory("OpenCASCADE");
DefineConstant[ spacing = 5 ];
Disk(1) = {-spacing/2, 0, 0, 1}; Physical Surface("left") = {1};
Disk(2) = { spacing/2, 0, 0, 1}; Physical Surface("right") = {2};

/* problem
symmetry = "planar"
unit = "mm"
depth = 1000
tolerance = 1e-4

[regions]
left = "copper"
right = "copper"

[electrostatics]
left = 1
right = 0
*/
