// TEAM problem 30a: a three-phase induction motor with a solid rotor, at standstill.
Include "shapes.geo";
radius = 57; Call Round; Physical Surface("stator") = {s};
radius = 52; Call Round; Physical Surface("bore") = {s};
radius = 30; Call Round; Physical Surface("sleeve") = {s};
radius = 20; Call Round; Physical Surface("core") = {s};

// Six windings of 45 degrees.
For k In {0:5}
  p = newp; l = newl; a = k*Pi/3 - Pi/8; b = a + Pi/4;
  Point(p) = {0, 0, 0};
  Point(p+1) = {32*Cos(a), 32*Sin(a), 0}; Point(p+2) = {52*Cos(a), 52*Sin(a), 0};
  Point(p+3) = {52*Cos(b), 52*Sin(b), 0}; Point(p+4) = {32*Cos(b), 32*Sin(b), 0};
  Line(l) = {p+1, p+2}; Circle(l+1) = {p+2, p, p+3}; Line(l+2) = {p+3, p+4}; Circle(l+3) = {p+4, p, p+1};
  loop = newll; Curve Loop(loop) = {l:l+3};
  s = news; Plane Surface(s) = {loop}; Physical Surface(Sprintf("at%g", 60*k)) = {s};
EndFor
peak = Sqrt(2) * 3.1 * Pi * (52^2 - 32^2) / 8;

/* problem
symmetry = "planar"
unit = "mm"
depth = 1000
frequency = 60

[regions]
bore = "air"
at0 = "copper"
at60 = "copper"
at120 = "copper"
at180 = "copper"
at240 = "copper"
at300 = "copper"

[material]
stator = { mu_r = 30 }
sleeve = { conductivity = 3.72e7 }
core = { mu_r = 30, conductivity = 1.6e6 }

[coil]
a = { regions = ["at0"], return = ["at180"], turns = 1, current = "peak" }
b = { regions = ["at240"], return = ["at60"], turns = 1, current = "peak", phase = 120 }
c = { regions = ["at120"], return = ["at300"], turns = 1, current = "peak", phase = 240 }

[body.rotor]
regions = ["sleeve", "core"]
*/
