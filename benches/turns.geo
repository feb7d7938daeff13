// A coil drawn turn by turn: 2500 round wires of four arcs each, so 10,000 curves.
pitch = 0.5; wire = 0.2;
For i In {0:49}
  For j In {0:49}
    x = 10 + i*pitch; y = j*pitch; p = newp; l = newl;
    Point(p) = {x, y, 0};
    For k In {0:3}
      Point(p+1+k) = {x + wire*Cos(k*Pi/2), y + wire*Sin(k*Pi/2), 0};
    EndFor
    For k In {0:3}
      Circle(l+k) = {p+1+k, p, p+1+(k+1)%4};
    EndFor
    loop = newll; Curve Loop(loop) = {l:l+3};
    s = news; Plane Surface(s) = {loop}; wires[] += s;
  EndFor
EndFor
Physical Surface("copper") = {wires[]};

/* problem
symmetry = "axisymmetric"
unit = "mm"

[coil.main]
regions = ["copper"]
turns = 2500
current = 1
*/
