/* Meshes for tests, of every kind, in one call. A failure ends the test. */
#ifndef TESTS_SUPPORT_MESHES_H
#define TESTS_SUPPORT_MESHES_H

#include "kernels/mesh/mesh.h"

/* A mesh of the box from the origin to `size`, whose sides stay flat and in place, so that its
 * measure is the box's. Zero is the default everywhere. */
typedef struct {
  sw_shape shape;
  bool mixed;        /* all shapes of that shape's dimension, given 2 blocks along x and y */
  int cells[3];      /* blocks along each axis; 2 by default */
  double size[3];    /* 1 by default */
  double offset[3];  /* moves the box, as map coordinates do */
  double distortion; /* 0 to 1: moves the vertices at random; 1 is strong but never tangles */
  int order;         /* 2 to 4 curves the cells; 1 by default */
  bool shuffled;     /* each cell numbered from a random vertex, either way round */
  bool periodic[3];
  int refinements; /* rounds that each split some cells, among them children of the last */
  int regions;     /* cells fall at random into groups 1, 2, …, which are also their labels */
  uint64_t seed;
} mesh_recipe;

/* `test_mesh((mesh_recipe){.shape = SW_TET, .distortion = 1})`; free it with sw_mesh_free. */
sw_mesh *test_mesh(mesh_recipe recipe);

/* A small recipe with a random choice of all of the above, and aspect ratios up to the given one.
 */
mesh_recipe random_mesh_recipe(uint64_t seed, int dimension, double aspect_ratio);

#endif
