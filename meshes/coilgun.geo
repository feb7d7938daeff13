// A one-stage coilgun. x is the radius, y the axis.
// A capacitor drives the coil, and is cut off before the slug reaches the middle, past which the
// coil would pull it back.
// Try: permea sweep coilgun.geo --transient --set cutoff=12:32:6 --plot cutoff.png
DefineConstant[ cutoff = 24 ];
Include "outline.geo";

r() = {4, -15, 10, 15}; Call Block; Physical Surface("winding") = {s};

// Its nose starts 3 mm inside the coil, and it is in the middle after 27 mm.
r() = {0, -42, 3, -12}; Call Block; Physical Surface("slug") = {s};

/* problem
symmetry = "axisymmetric"
unit = "mm"

[regions]
winding = "copper"
slug = "wires"

# A bundle of insulated iron wires, which has no eddy currents. The curve is a nominal one, and runs
# far into saturation, where a gun works.
[material.wires]
bh = [[0, 0], [500, 1], [2000, 1.5], [1e4, 1.8], [5e4, 2.08], [2e5, 2.32], [3e6, 5.85]]

[coil.main]
regions = ["winding"]
turns = 200
current = 50
resistance = 0.3

[body.slug]
regions = ["slug"]
direction = [0, 1]
mass = 0.0067

[line.bore]                           # the field along the axis
from = [0, -50]
to = [0, 30]

[map]
current = [0, 3, 6, 10, 15, 20, 30, 40, 55, 75, 100]
position = { from = 0, to = 60, points = 17 }

[transient]
duration = 0.008
capacitor = { capacitance = 0.01, voltage = 40 }
series_resistance = 0.05
switch_off = { position = "cutoff", clamp = 100 }
fly_out = true
*/
