// A bowl of sediment in two layers of crust, 24 km by 24 km by 12 km. Lengths are in kilometres.
SetFactory("OpenCASCADE");
Box(1) = {-12, -12, -4, 24, 24, 4};
Box(2) = {-12, -12, -12, 24, 24, 8};
// The cap of a sphere: 5 km in radius and 2 km deep.
Sphere(3) = {2, 0, 5.25, 7.25};
BooleanIntersection(4) = {Volume{3}; Delete;}{Volume{1};};
BooleanFragments{Volume{1, 2, 4}; Delete;}{}

bowl() = Volume In BoundingBox{-6, -8, -3, 10, 8, 1};
lower() = Volume In BoundingBox{-13, -13, -13, 13, 13, -3.9};
upper() = Volume{:};
upper() -= {bowl(), lower()};
Physical Volume("sediment") = {bowl()};
Physical Volume("upper_crust") = {upper()};
Physical Volume("lower_crust") = {lower()};

MeshSize{PointsOf{Volume{:};}} = 2;
MeshSize{PointsOf{Volume{bowl()};}} = 0.9;
