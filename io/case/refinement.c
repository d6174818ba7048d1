#include "io/case/refinement.h"

#include "kernels/mesh/children.h"
#include "kernels/mesh/draft.h"
#include "kernels/mesh/refine.h"
#include "kernels/support/memory.h"
#include "kernels/support/random.h"

#include <stdlib.h>
#include <string.h>

static int random_below(sw_random *random, int count) {
  return (int)(sw_random_uniform(random) * count);
}

/* Knuth's estimate of a tree's size: the product of the branchings on one random way down. */
static double probe(const sw_mesh *mesh, const sw_case_mesh *asked, sw_random *random) {
  sw_cell_map map;
  sw_cell_map_init(&map, mesh, random_below(random, sw_inner_count(mesh)));
  sw_child way[SW_MAX_REFINEMENTS];
  sw_shape shape = map.shape;
  double count = sw_inner_count(mesh);
  for (int round = 0, depth = 0; round < asked->refine_count; round++) {
    double reference[3];
    memcpy(reference, sw_shapes[shape].centre, sizeof reference);
    for (int level = depth - 1; level >= 0; level--)
      sw_child_to_parent(&way[level], (const double[3]){reference[0], reference[1], reference[2]},
                         reference);
    sw_mapped_point centre;
    sw_cell_map_at(&map, reference, &centre);
    if (!(fabs(sw_formula_at(asked->refine[round].formulas[0], centre.x, 0)) > 0))
      continue;
    sw_child children[SW_MAX_CHILDREN];
    sw_shape_children(shape, 0, children);
    count *= sw_child_count(shape);
    way[depth] = children[random_below(random, sw_child_count(shape))];
    shape = way[depth++].shape;
  }
  return count;
}

/* Refuses at once what would be far too many cells after several rounds. A rare deep probe can
 * inflate one mean, so the least of several counts. */
static bool check_forecast(const sw_mesh *mesh, const sw_case_mesh *asked, sw_error *error) {
  enum { MEANS = 5, PROBES = 400 };
  sw_random random = {1};
  double least = INFINITY;
  for (int m = 0; m < MEANS; m++) {
    double sum = 0;
    for (int p = 0; p < PROBES; p++)
      sum += probe(mesh, asked, &random);
    least = fmin(least, sum / PROBES);
  }
  return sw_check_cell_count(least, error);
}

static sw_mesh *refine_once(sw_mesh *mesh, const sw_case_field *formula,
                            const sw_observer *observer, sw_error *error) {
  bool *marks = sw_new(bool, mesh->cell_count, error);
  bool any = false;
  for (sw_index cell = 0; marks && cell < sw_inner_count(mesh) && !sw_failed(error); cell++) {
    double centre[3];
    double value = 0;
    sw_cell_centre(mesh, cell, centre);
    sw_case_field_at(formula, mesh->dimension, 1, centre, 0, &value, error);
    marks[cell] = value != 0;
    any = any || marks[cell];
  }
  if (sw_failed(error)) {
    sw_mesh_free(mesh);
    mesh = NULL;
  } else if (!any) {
    sw_warn(observer, "%s: mesh.refine: `%s` holds at no cell's centre, so it refines nothing",
            formula->place, sw_formula_text(formula->formulas[0]));
  } else {
    mesh = sw_mesh_refine(mesh, marks, error);
    sw_error_prefix(error, "%s: mesh.refine: ", formula->place);
  }
  free(marks);
  return mesh;
}

sw_mesh *sw_refine_as_asked(sw_mesh *mesh, const sw_case_mesh *asked, const sw_observer *observer,
                            sw_error *error) {
  if (mesh && asked->refine_count > 1 && !check_forecast(mesh, asked, error)) {
    sw_error_prefix(error, "%s: mesh.refine: ", asked->refine[0].place);
    sw_mesh_free(mesh);
    return NULL;
  }
  for (int round = 0; mesh && round < asked->refine_count; round++)
    mesh = refine_once(mesh, &asked->refine[round], observer, error);
  return mesh;
}
