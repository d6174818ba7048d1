#include <sipwave.h>
#include <stdio.h>

int main(void) {
  const double nodes[] = {0, 0, 1, 0, 1, 1, 0, 1};
  const int64_t triangles[] = {0, 1, 2, 0, 2, 3};
  const double water[] = {1000, 1500}; /* density, velocity */
  sipwave_mesh mesh = {.dimension = 2,
                       .node_count = 4,
                       .nodes = nodes,
                       .cell_count = 2,
                       .cell_vertices = triangles,
                       .vertex_count = 3,
                       .degree = 3,
                       .physics = SIPWAVE_ACOUSTIC,
                       .material_count = 1,
                       .materials = water,
                       .all_dirichlet = 1};
  double eta[2];
  sipwave_bound bound;
  sipwave_error error;
  if (sipwave_estimate_mesh(&mesh, eta, NULL, &bound, &error)) {
    fprintf(stderr, "%s\n", error.message);
    return 1;
  }
  printf("eta %.17g step %.17g\n", eta[0], bound.step_limit);
  return 0;
}
