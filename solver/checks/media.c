#include "solver/checks/media.h"

#include "estimators/extreme.h"
#include "kernels/physics/waves.h"
#include "kernels/space/projection.h"
#include "kernels/space/sample.h"
#include "solver/problem/places.h"

/* A smaller share of a cell is a corner that the interface clips. */
static const double NOTABLE_SHARE = 0.01;

static bool is_fluid(const sw_space *space, sw_index cell, sw_error *error) {
  if (sw_cell_physics(space, cell)->stiffness != SW_ELASTIC_STIFFNESS ||
      space->mesh->dimension == 1)
    return false;
  sw_sampler sampler;
  sw_sample sample;
  sw_sampler_init(&sampler, space, cell);
  return sw_sample_cell(&sampler, sw_shapes[sampler.map.shape].centre, &sample, error) &&
         sw_material_singular(&sample.material, space->mesh->dimension,
                              sw_cell_components(space, cell));
}

static void count_cells(const sw_space *space, sw_media *media, sw_extreme *most_limited,
                        sw_error *error) {
  const sw_mesh *mesh = space->mesh;
  int32_t known_label = SW_NONE;
  bool fluid = false;
  for (sw_index cell = 0; cell < mesh->owned_count; cell++) {
    int32_t label = mesh->cells[cell].label;
    if (label != known_label)
      fluid = is_fluid(space, cell, error);
    known_label = space->medium.varies(space->medium.context, label) ? SW_NONE : label;
    media->fluid += fluid;
    media->four_sided_fluid += fluid && !sw_shapes[mesh->cells[cell].shape].simplex;
    const sw_projection *projection = sw_cell_projection(space, cell);
    media->projected += projection != NULL;
    if (projection && projection->limited > NOTABLE_SHARE) {
      media->limited++;
      sw_extreme_offer(most_limited, mesh, cell, projection->limited);
    }
  }
}

static void warn_of_fluids(const sw_problem *problem, const sw_media *media,
                           const sw_observer *observer) {
  const sw_penalty_choice *penalty = &problem->model->penalty;
  if (media->four_sided_fluid > 0)
    sw_warn(observer,
            "%lld cells with four-sided faces hold a fluid, in which they have spurious modes: the "
            "run is stable, but its traces can be wrong many times over. Use triangles or "
            "tetrahedra, or acoustic physics if there is no solid",
            (long long)media->four_sided_fluid);
  if (media->fluid > 0 && media->fluid < problem->mesh->global_cell_count &&
      penalty->flux == SW_MEAN_FLUX && !penalty->flux_given)
    sw_warn(observer, "this run has the mean flux, with which a fluid sticks to a solid and waves "
                      "along their interface are wrong. Set penalty.flux to weighted");
}

bool sw_media_survey(const sw_problem *problem, const sw_observer *observer, sw_media *media,
                     sw_error *error) {
  const sw_mesh *mesh = problem->mesh;
  sw_extreme worst = sw_extreme_none();
  *media = (sw_media){0};
  count_cells(problem->space, media, &worst, error);
  if (!sw_comm_agree(mesh->comm, error))
    return false;
  sw_comm_reduce_integers(mesh->comm, SW_SUM, &media->projected, sizeof *media / sizeof(int64_t));
  sw_extreme_agree(&worst, mesh->comm);
  if (media->limited > 0)
    sw_warn(observer,
            "the material jumps too far inside %lld cell%s, most near %s. To keep the time step, "
            "each takes more of the material that fills most of it, which moves the interface by "
            "up to half a cell. Let the mesh follow the interface, or refine it there",
            (long long)media->limited, media->limited == 1 ? "" : "s",
            sw_describe_place(mesh, worst.place, worst.tag, worst.label).text);
  warn_of_fluids(problem, media, observer);
  return true;
}
