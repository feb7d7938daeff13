// A valve solenoid with a conical pole. x is the radius, y the axis.
// The cone gives more pull at the start of the stroke than a flat face, and less at its end.
// Try: permea sweep conical-plunger.geo --set cone=1:7:7 --plot cone.png
DefineConstant[ gap = 4, cone = 5 ];
Include "outline.geo";

// The case, with the fixed pole and its conical seat.
xs() = {0, 10, 10, 4.2, 4.2, 9,  9, 4,       4,     3.6, 1.5,  0};
ys() = {0,  0, 34,  34,  31, 31, 2, 2, 10+cone, 10+cone,  10, 10};
Call Outline; Physical Surface("case") = {s};

r() = {4.6, 2.5, 8.6, 30.5}; Call Block; Physical Surface("winding") = {s};

// The plunger is bored, to let the oil through.
xs() = {   1.5,         3.6,           4,      4,    1.5};
ys() = {10+gap, 10+cone+gap, 10+cone+gap, 36+gap, 36+gap};
Call Outline; Physical Surface("plunger") = {s};

/* problem
symmetry = "axisymmetric"
unit = "mm"

[regions]
case = "stainless_430f_annealed"      # a solenoid steel: its resistance keeps eddy currents brief
plunger = "stainless_430f_annealed"
winding = "copper"

[coil.main]
regions = ["winding"]
turns = 1400
current = 0.4
resistance = 24

[body.plunger]
regions = ["plunger"]
direction = [0, -1]
mass = 0.06                           # with the valve's spool

[map]
current = { from = 0, to = 0.5 }
position = { from = 0, to = "gap - 0.3" }

[transient]
duration = 0.1
voltage = 12
peak_and_hold = { peak = 0.4, time = 0.07, hold = 0.2 }
spring = 150
preload = 0.6
damping = 8                           # the oil
*/
