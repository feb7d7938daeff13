// A pot solenoid of our own, on the supply, the stroke and the drag of Leubner's actuator.
DefineConstant[ gap = 40.5 ]; // the stop leaves 0.5
Include "shapes.geo";
xs() = {0, 30, 30, 10.5, 10.5, 25, 25, 10, 10,  0};
ys() = {0,  0, 80,   80,   72, 72,  8,  8, 20, 20};
Call Polygon; Physical Surface("shell") = {s};
box() = {12, 24, 10, 70}; Call Block; Physical Surface("winding") = {s};
box() = {0, 10, 20+gap, 100+gap}; Call Block; Physical Surface("plunger") = {s};

/* problem
symmetry = "axisymmetric"
unit = "mm"

[regions]
shell = "steel_1018_annealed"
plunger = "steel_1018_annealed"
winding = "copper"

[coil.main]
regions = ["winding"]
turns = 180
current = 80
resistance = 0.15

[body.plunger]
regions = ["plunger"]
direction = [0, -1]
mass = 0.2

[map]
current = { from = 0, to = 80 }
position = { from = 0, to = "gap - 0.5" }

[transient]
duration = 0.1
voltage = 12
drag = 0.05
*/
