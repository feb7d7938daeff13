// The section of a long iron ring. The turns go out through a rod and come back through a sleeve.
Include "shapes.geo";
radius = 45; Call Round; Physical Surface("sleeve") = {s};
radius = 42; Call Round; outside = s;
radius = 40; Call Round; Physical Surface("iron") = {s};
radius = 20; Call Round; Physical Surface("air") = {outside, s};
radius = 15; Call Round; Physical Surface("rod") = {s};

/* problem
symmetry = "planar"
unit = "mm"
depth = 1000
tolerance = 1e-4

[regions]
rod = "copper"
sleeve = "copper"

[material.iron]
bh = "saturated-toroid.csv"

[coil.main]
regions = ["rod"]
return = ["sleeve"]
turns = 100
current = 10

[path.ring]
points = [[20, 0], [40, 0]]
*/
