// A pillbox of radius 0.1 m and height 0.08 m, in curved tetrahedra.
SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, 0, 0, 0, 0.08, 0.1};

Physical Volume("vacuum") = {1};
Physical Surface("wall") = Boundary{Volume{1};};
Mesh.MeshSizeMax = 0.04;
Mesh.ElementOrder = 2;
