// A ball of radius 0.4 in a box of air.
SetFactory("OpenCASCADE");
Box(1) = {-1, -0.8, -0.8, 2.6, 2.2, 1.6};
Sphere(2) = {0.5, 0, 0, 0.4};
BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2};};

Physical Volume("air") = {3};
Physical Volume("glass") = {2};
MeshSize{PointsOf{Volume{3};}} = 0.4;
MeshSize{PointsOf{Volume{2};}} = 0.17;
