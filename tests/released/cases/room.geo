// An L-shaped room, 2.6 m high, with an open window in its long wall.
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 6, 3.5, 2.6};
Box(2) = {0, 3.5, 0, 2.8, 2.5, 2.6};
BooleanUnion(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};
Rectangle(100) = {3, 0.9, 0, 2, 1.2};
Rotate{{1, 0, 0}, {0, 0, 0}, Pi / 2}{Surface{100};}
BooleanFragments{Volume{3}; Delete;}{Surface{100}; Delete;}

Physical Volume("air") = Volume{:};
Physical Surface("window") = Surface In BoundingBox{2.9, -0.1, 0.8, 5.1, 0.1, 2.2};
Mesh.MeshSizeMax = 0.5;
