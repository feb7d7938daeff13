// A permanent magnet in open space: a sphere of radius 10 mm.
Point(1) = {0, 0, 0}; Point(2) = {0, -10, 0}; Point(3) = {10, 0, 0}; Point(4) = {0, 10, 0};
Circle(1) = {2, 1, 3}; Circle(2) = {3, 1, 4}; Line(3) = {4, 2};
Curve Loop(1) = {1:3}; Plane Surface(1) = {1};
Physical Surface("magnet") = {1};

/* problem
symmetry = "axisymmetric"
unit = "mm"
tolerance = 1e-4

[material.magnet]
remanence = 1.2
mu_r = 1.05
angle = 90

[line.axis]
from = [0, 2.5]
to = [0, 27.5]
points = 6

[line.equator]
from = [2.5, 0]
to = [27.5, 0]
points = 6

[path.equator]
points = [[0, 0], [10, 0]]
*/
