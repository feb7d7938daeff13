// The solenoid of the Modelica Standard Library (Magnetic.FluxTubes.Examples.SolenoidActuator).
// The iron's dimensions are the library's. The coil's are scaled from its drawing.
DefineConstant[ gap = 5 ];
Include "shapes.geo";
xs() = {0, 15, 15, 5.65, 5.65, 13.5, 13.5,   5,  5,  0};
ys() = {0,  0, 35,   35, 31.5, 31.5,  3.5, 3.5, 10, 10};
Call Polygon; Physical Surface("yoke") = {s};
box() = {0, 5, 10+gap, 36+gap}; Call Block; Physical Surface("armature") = {s};
box() = {6.5, 12.5, 5, 30};     Call Block; Physical Surface("winding") = {s};

/* problem
symmetry = "axisymmetric"
unit = "mm"

[regions]
yoke = "steel"
armature = "steel"
winding = "copper"

[material.steel]
bh = "modelica-solenoid.csv"

[coil.main]
regions = ["winding"]
turns = 957
current = 1.2
resistance = 10

[body.armature]
regions = ["armature"]
direction = [0, -1]
mass = 0.02604 # with its load of 10 g

[map]
current = { from = 0, to = 1.2 }
position = { from = 0, to = "gap - 0.25" }

[transient]
duration = 0.013
voltage = 12
*/
