// A marine section, 4 km by 2 km: water, two sediment layers, bedrock and a body of salt.
// Cells grow with the wave speed, so that every region has like points per wavelength.
water = 26; soft = 36; hard = 48; rock = 62;

Point(1) = {0, 0, 0, water};         Point(2) = {4000, 0, 0, water};
Point(3) = {0, -2000, 0, rock};      Point(4) = {4000, -2000, 0, rock};

// The sea bed
Point(10) = {0, -350, 0, water};     Point(11) = {1200, -400, 0, water};
Point(12) = {2500, -300, 0, water};  Point(13) = {4000, -480, 0, water};
// Between the sediments
Point(20) = {0, -800, 0, soft};      Point(21) = {1200, -900, 0, soft};
Point(22) = {2600, -620, 0, soft};   Point(23) = {4000, -900, 0, soft};
// The top of the bedrock
Point(30) = {0, -1350, 0, hard};     Point(31) = {1200, -1500, 0, hard};
Point(32) = {2700, -1650, 0, hard};  Point(33) = {4000, -1450, 0, hard};
// The salt
Point(40) = {2000, -1200, 0, hard};  Point(41) = {2350, -950, 0, hard};
Point(42) = {2800, -850, 0, hard};   Point(43) = {3150, -1100, 0, hard};
Point(44) = {2750, -1400, 0, hard};  Point(45) = {2300, -1380, 0, hard};

Line(1) = {1, 2};  Spline(2) = {10:13};  Spline(3) = {20:23};  Spline(4) = {30:33};
Line(5) = {3, 4};  Spline(6) = {40:45, 40};
Line(11) = {1, 10};  Line(12) = {10, 20};  Line(13) = {20, 30};  Line(14) = {30, 3};
Line(21) = {2, 13};  Line(22) = {13, 23};  Line(23) = {23, 33};  Line(24) = {33, 4};

For layer In {1:4}
  Curve Loop(layer) = {10 + layer, layer + 1, -(20 + layer), -layer};
EndFor
Curve Loop(5) = {6};
Plane Surface(1) = {1};  Plane Surface(2) = {2};  Plane Surface(3) = {3, 5};
Plane Surface(4) = {4};  Plane Surface(5) = {5};

Physical Surface("water") = {1};
Physical Surface("clay") = {2};
Physical Surface("sandstone") = {3};
Physical Surface("bedrock") = {4};
Physical Surface("salt") = {5};
Physical Curve("surface") = {1};
