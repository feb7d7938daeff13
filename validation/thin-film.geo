// A film of 0.1 mm between two slabs, drawn `stretch` times too thick. The electrodes are left to settings.
// `contrast` is the film's conductivity and permittivity over the slabs'.
DefineConstant[ stretch = 10, contrast = 0.01 ];
Include "shapes.geo";
t = 0.1*stretch;
box() = {0, 20, -5, 0};  Call Block; lower = s; a = l;
box() = {0, 20, 0, t};   Call Block; Physical Surface("widened") = {s}; b = l;
box() = {0, 20, t, t+5}; Call Block; Physical Surface("slab") = {lower, s};
Physical Curve("bottom") = {a};
Physical Curve("top") = {l+2};
Physical Curve("left") = {a+3, b+3, l+3};
Physical Curve("right") = {a+1, b+1, l+1};
Physical Curve("upper_right") = {l+1};

/* problem
symmetry = "planar"
unit = "mm"
depth = 1000
tolerance = 1e-4

[material]
slab = { conductivity = 1e-3, permittivity = 100 }
film = { conductivity = "1e-3 * contrast", permittivity = "100 * contrast" }
widened.equivalent_layer = { of = "film", stretch = "stretch", normal = "y" }

[boundary]
default = "flux-parallel"
*/
