// A latching solenoid. x is the radius, y the axis.
// One pulse pulls the plunger in. The magnet then holds it against the spring with no current,
// until a reverse pulse cancels the magnet's flux.
// Try: permea solve latch.geo --position 1.9 --set coil.main.current=0
DefineConstant[ gap = 2 ];
Include "outline.geo";

xs() = {0, 10, 10, 3.2, 3.2,  9, 9, 0};
ys() = {0,  0, 26,  26,  23, 23, 2, 2};
Call Outline; Physical Surface("case") = {s};

// The magnet is a wide, thin disc, under a pole that gathers its flux.
r() = {0, 2, 6, 3}; Call Block; Physical Surface("magnet") = {s};
xs() = {0, 6, 6, 3,  3,  0};
ys() = {3, 3, 4, 5, 12, 12};
Call Outline; Physical Surface("pole") = {s};

r() = {3.6, 5.5, 8.6, 22.5}; Call Block; Physical Surface("winding") = {s};
r() = {0, 12+gap, 3, 30+gap}; Call Block; Physical Surface("plunger") = {s};

/* problem
symmetry = "axisymmetric"
unit = "mm"

[regions]
case = "stainless_430f_annealed"
pole = "stainless_430f_annealed"
plunger = "stainless_430f_annealed"
magnet = "north_up"
winding = "copper"

[material.north_up]
base = "N35"
angle = 90

[coil.main]
regions = ["winding"]
turns = 1200
current = 0                           # the field with the latch open and at rest
resistance = 16

[body.plunger]
regions = ["plunger"]
direction = [0, -1]
mass = 0.1                            # with the bolt that it moves

[map]
current = { from = -0.8, to = 0.8 }
position = { from = 0, to = "gap - 0.1" }

[transient]
duration = 0.2
voltage = [[0, 12], [0.04, 12], [0.04, 0], [0.1, 0], [0.1, -9], [0.13, -9], [0.13, 0]]
spring = 500
preload = 4
damping = 10
*/
