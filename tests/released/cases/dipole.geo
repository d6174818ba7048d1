// A ball of radius 0.4 within a ball of air of radius 2.
SetFactory("OpenCASCADE");
Sphere(1) = {0, 0, 0, 2};
Sphere(2) = {0.5, 0, 0, 0.4};
BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2};};

Physical Volume("air") = {3};
Physical Volume("glass") = {2};
MeshSize{PointsOf{Volume{3};}} = 0.33;
MeshSize{PointsOf{Volume{2};}} = 0.17;
