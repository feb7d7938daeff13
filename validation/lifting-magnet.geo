// Blaj, Radu and Tatai's lifting magnet on four plates. One half, reconstructed from the paper's text.
// The air gaps are 0.1 mm, and are drawn `stretch` times as thick:
//   1, as they are;
//   10, as the surfaces "widened", which need an equivalent layer for their material;
//   0, as the curves "faces", which need a [layer].
DefineConstant[ stretch = 1 ];
Include "shapes.geo";
gap = 0.1*stretch; pitch = gap + 2;

box() = {0, 100, -4*pitch, 100}; Call Block;
Physical Surface("air") = {s};
Physical Curve("mirror") = {l+3};

xs() = {40, 50, 50,  0,  0, 40};
ys() = { 0,  0, 50, 50, 40, 40};
Call Polygon; Physical Surface("yoke") = {s};
box() = {0, 40, 10, 40}; Call Block; Physical Surface("coil_in") = {s};
box() = {0, 40, 50, 80}; Call Block; Physical Surface("coil_out") = {s};

plates() = {}; faces() = {}; layers() = {};
For plate In {0:3}
  top = -plate*pitch - gap;
  box() = {0, 60, top - 2, top}; Call Block; plates() += s; faces() += l+2;
  If (stretch > 1)
    box() = {0, 60, top, top + gap}; Call Block; layers() += s;
  EndIf
EndFor
Physical Surface("plates") = {plates()};
Physical Curve("faces") = {faces()};
If (stretch > 1)
  Physical Surface("widened") = {layers()};
EndIf

/* problem
symmetry = "planar"
unit = "mm"
depth = 1000
probes = [
  [10, 45], [45, 20],
  [10, "-gap - 0.5"], [10, "-pitch - gap - 0.5"], [10, "-2*pitch - gap - 0.5"], [10, "-3*pitch - gap - 0.5"],
  [45, "-gap - 0.5"], [45, "-pitch - gap - 0.5"], [45, "-2*pitch - gap - 0.5"], [45, "-3*pitch - gap - 0.5"],
]

[regions]
coil_in = "copper"
coil_out = "copper"

[material]
yoke.bh = "lifting-magnet-yoke.csv"
plates.bh = "lifting-magnet-plates.csv"

[coil.main]
regions = ["coil_in"]
return = ["coil_out"]
turns = 300
current = 6

[body.magnet]
regions = ["yoke", "coil_in", "coil_out"]

[boundary]
mirror = "flux-normal"
default = "flux-parallel"

[line.ceiling]
from = [0, 100]
to = [100, 100]
points = 5

[path]
ampere = { points = [[0, 5], [45, 5], [45, 45], [0, 45]], closed = true }
top1.points = [[0, "-gap"], [100, "-gap"]]
top2.points = [[0, "-pitch - gap"], [100, "-pitch - gap"]]
top3.points = [[0, "-2*pitch - gap"], [100, "-2*pitch - gap"]]
top4.points = [[0, "-3*pitch - gap"], [100, "-3*pitch - gap"]]
*/
