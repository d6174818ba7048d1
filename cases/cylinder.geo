// A disc of radius 0.2 in a square of air.
SetFactory("OpenCASCADE");
Rectangle(1) = {-1.5, -1.5, 0, 3, 3};
Disk(2) = {0, 0, 0, 0.2};
BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2};};

Physical Surface("air") = {3};
Physical Surface("metal") = {2};
MeshSize{PointsOf{Surface{3};}} = 0.25;
MeshSize{PointsOf{Surface{2};}} = 0.08;
Mesh.ElementOrder = 3;
