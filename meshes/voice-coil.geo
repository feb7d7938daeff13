// A voice-coil actuator. x is the radius, y the axis.
// A magnet drives flux across a ring-shaped gap, and the coil in that gap is what moves. The coil
// overhangs the gap, so the force per ampere hardly changes along the stroke.
Include "outline.geo";

xs() = {0, 16, 16, 13, 13, 0};
ys() = {0,  0, 18, 18,  4, 4};
Call Outline; Physical Surface("cup") = {s};

r() = {0,  4, 10, 14}; Call Block; Physical Surface("magnet") = {s};
r() = {0, 14, 10, 18}; Call Block; Physical Surface("pole") = {s};
r() = {10.5, 10, 12.5, 22}; Call Block; Physical Surface("winding") = {s};

/* problem
symmetry = "axisymmetric"
unit = "mm"

[regions]
cup = "stainless_430f_annealed"
pole = "stainless_430f_annealed"
magnet = "north_up"
winding = "copper"

[material.north_up]
base = "N35"
angle = 90

[coil.main]
regions = ["winding"]
turns = 200
current = 1
resistance = 3.5

[body.coil]
regions = ["winding"]
direction = [0, 1]
mass = 0.015

[line.gap]                            # the field that the turns cut
from = [11.5, 6]
to = [11.5, 26]

[map]
current = { from = -2, to = 2, points = 5 }
position = { from = -3, to = 3 }

[transient]
duration = 0.15
start = 0
voltage = [[0, 3], [0.05, 3], [0.05, -3], [0.1, -3], [0.1, 0]]
spring = 2000                         # the suspension; the coil's back-EMF damps it
*/
