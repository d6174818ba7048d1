// A block of 80 mm by 30 mm by 40 mm with a hole drilled across it. Lengths are in millimetres.
SetFactory("OpenCASCADE");
Box(1) = {0, 0, -40, 80, 30, 40};
Cylinder(2) = {48, -1, -20, 0, 32, 0, 6};
BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};

Physical Volume("aluminium") = {3};
Physical Surface("base") = Surface In BoundingBox{-1, -1, -41, 81, 31, -39};
Mesh.MeshSizeMax = 4.5;
