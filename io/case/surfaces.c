#include "io/case/surfaces.h"

#include "io/case/material.h"
#include "io/text/node.h"
#include "kernels/mesh/horizons.h"

#include <string.h>

typedef struct {
  sw_property property; /* with its grid loaded */
  int dimension;        /* of the coordinates that it takes */
  double level;         /* of a top that is left out */
} surface;

static bool height_at(const void *context, const double x[3], double *height, sw_error *error) {
  const surface *own = context;
  *height = own->level;
  return !own->property.node || sw_property_at(&own->property, own->dimension, x, height, error);
}

static void load_grid(surface *own, const sw_box *box, const char *place,
                      const sw_observer *observer, sw_pool *pool, sw_error *error) {
  double lower[3] = {0}, upper[3] = {0};
  memcpy(lower, box->lower, (size_t)own->dimension * sizeof *lower);
  memcpy(upper, box->upper, (size_t)own->dimension * sizeof *upper);
  sw_grid *grid =
      sw_grid_place(own->property.grid,
                    &(sw_grid_frame){own->dimension, lower, upper, observer, place}, pool, error);
  if (grid) {
    sw_grid_need(grid, lower, upper);
    sw_grid_load(grid, 1, error);
  }
  own->property.grid = grid;
  sw_error_prefix(error, "%s: ", place);
}

sw_draft *sw_case_layered_draft(const sw_case_mesh *asked, const sw_box *box,
                                const sw_observer *observer, sw_error *error) {
  surface surfaces[SW_MAX_HORIZONS + 1];
  sw_horizon horizons[SW_MAX_HORIZONS + 1];
  sw_pool *pool = sw_pool_create(error);
  int up = asked->box.dimension - 1;
  for (int k = 0; k < asked->box.surface_count && !sw_failed(error); k++) {
    const sw_node *node = asked->box.surfaces[k].node;
    surfaces[k] = (surface){asked->box.surfaces[k], up, box->upper[up]};
    horizons[k] = (sw_horizon){
        height_at, &surfaces[k], k > 0 && node ? node->key : NULL,
        node ? sw_pool_format(pool, error, "%s: %s", node->place, sw_node_path(node).text)
             : asked->place};
    if (surfaces[k].property.grid && up == 0)
      sw_error_set(error, SW_BAD_INPUT, "%s: on a line this is one number, and no grid",
                   horizons[k].place);
    if (surfaces[k].property.grid && !sw_failed(error))
      load_grid(&surfaces[k], box, horizons[k].place, observer, pool, error);
  }
  sw_draft *draft =
      sw_failed(error) ? NULL
                       : sw_layered_draft(box, horizons, asked->box.surface_count, observer, error);
  sw_pool_free(pool);
  return draft;
}
