#include "solver/accuracy/calibration.h"

#include <math.h>

enum { SCALAR, SOLID, CURL, KINDS };

typedef struct {
  double phase[3], point[3]; /* their logarithms, as polynomials in 1/p */
  double steepness;
  double level, growth; /* the eigenvalue is level·(p + 1)^growth */
} fit;

static const fit fits[SW_SHAPE_COUNT][KINDS] = {
    [SW_LINE][SCALAR] = {{-1.098, -0.383, 0.560}, {-1.379, -0.023, 1.114}, 0.920, 0.467, 3.74},
    [SW_QUAD][SCALAR] = {{-1.071, -0.201, 0.476}, {-1.129, -1.812, 2.157}, 1.040, 0.467, 3.74},
    [SW_QUAD][SOLID] = {{-1.326, 2.101, -1.612}, {-0.995, -1.520, 3.944}, 0.865, 0.59, 3.88},
    [SW_TRIANGLE][SCALAR] = {{-1.280, 1.475, -0.754}, {-1.251, 1.081, 1.672}, 0.733, 0.3, 3.65},
    [SW_TRIANGLE][SOLID] = {{-1.193, 0.731, -0.248}, {-1.133, 1.030, 1.375}, 0.655, 0.368, 3.64},
    [SW_TRIANGLE][CURL] = {{-0.627, -1.432, 2.742}, {-1.248, 0.062, 0.824}, 0.815, 0.394, 3.64},
    [SW_HEX][SCALAR] = {{-0.653, -0.801, 0.128}, {-1.180, -1.466, 0.615}, 1.206, 0.362, 3.92},
    [SW_HEX][SOLID] = {{-0.966, -0.385, 1.695}, {-1.087, 0.526, 0.979}, 0.758, 0.452, 4.11},
    [SW_TET][SCALAR] = {{-1.043, 0.292, 0.948}, {-1.154, 0.283, 0.974}, 0.825, 0.199, 3.56},
    [SW_TET][SOLID] = {{-1.056, 0.152, 0.641}, {-0.676, -0.917, -0.006}, 0.839, 0.307, 3.42},
    [SW_TET][CURL] = {{-1.007, 0.335, 1.400}, {-0.848, -0.350, 0.481}, 0.846, 0.365, 3.43},
    [SW_PRISM][SCALAR] = {{-0.549, -0.392, 0.358}, {-1.004, -0.204, 0.780}, 0.937, 0.275, 3.99},
    [SW_PYRAMID][SCALAR] = {{-0.830, 0.073, 0.702}, {-1.098, 0.045, 0.400}, 0.986, 0.628, 3.64},
};

/* A current's charge leaves a static field in its cell, which is far larger than the wave. */
static const double nears[KINDS][2] = {
    [SCALAR] = {0.08, 1.5}, [SOLID] = {0.05, 2}, [CURL] = {2, 3}};

static double at_degree(const double logarithm[3], int degree) {
  return exp(logarithm[0] + (logarithm[1] + logarithm[2] / degree) / degree);
}

sw_cell_errors sw_calibrated(const sw_physics *physics, int components, sw_shape shape,
                             int degree) {
  int kind = physics->stiffness == SW_CURL_STIFFNESS ? CURL : components > 1 ? SOLID : SCALAR;
  /* The nearest kind that was measured on this shape. */
  const fit *own = &fits[shape][kind];
  while (own->level == 0 && own > fits[shape])
    own--;
  return (sw_cell_errors){.phase = at_degree(own->phase, degree),
                          .point = at_degree(own->point, degree),
                          .steepness = own->steepness,
                          .moment = 1.25,
                          .slope = 1.7,
                          .near = shape == SW_LINE ? 0 : nears[kind][0],
                          .decay = nears[kind][1],
                          .eigenvalue = own->level * pow(degree + 1, own->growth)};
}
