#include "solver/checks/media.h"

#include "estimators/extreme.h"
#include "kernels/physics/waves.h"
#include "kernels/space/attenuation.h"
#include "kernels/space/phases.h"
#include "kernels/space/projection.h"
#include "kernels/space/sample.h"
#include "solver/checks/error.h"
#include "solver/problem/places.h"

#include <math.h>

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
  for (sw_index cell = 0; cell < sw_inner_count(mesh); cell++) {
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
            "tetrahedra, or %s%s",
            (long long)media->four_sided_fluid,
            problem->against_potential  ? "give the fluid a potential, which cannot take "
            : problem->model->potential ? "make vs exactly 0"
                                        : "`fluids: potential`",
            problem->against_potential ? problem->against_potential : "");
  if (problem->phases && problem->phases->cut_count > 0)
    sw_warn(observer,
            "fluid and solid meet inside %lld cell%s. Each is taken as what most of it is, which "
            "moves the sea floor by up to half a cell. Let the mesh follow it: a box does so with "
            "mesh.box.horizons",
            (long long)problem->phases->cut_count, problem->phases->cut_count == 1 ? "" : "s");
  if (media->fluid > 0 && media->fluid < sw_global_inner_count(problem->mesh) &&
      penalty->flux == SW_MEAN_FLUX && !penalty->flux_given)
    sw_warn(
        observer,
        "this run has the mean flux, with which a fluid sticks to a solid and waves "
        "along their interface are wrong. Set `fluids: potential`, or penalty.flux to weighted");
}

static void warn_of_attenuation(const sw_problem *problem, const sw_observer *observer) {
  const sw_attenuation *all = problem->space->attenuation;
  const sw_attenuation_choice *choice = &problem->space->medium.attenuation;
  if (all->clipped_count > 0)
    sw_warn(observer,
            "%s: in %lld cell%s qp is above %s(vp/vs)² qs, so compression would give off energy. "
            "It is lowered to that",
            choice->place, (long long)all->clipped_count, all->clipped_count == 1 ? "" : "s",
            problem->mesh->dimension == 3 ? "¾" : "");
  if (all->misfit > 0.15)
    sw_warn(observer,
            "%s: from the frequency %g to %g, Q is off by up to %s. Raise attenuation.mechanisms, "
            "or narrow attenuation.band",
            choice->place, choice->band[0], choice->band[1], sw_percent_off(all->misfit).text);
  for (int s = 0; s < sw_sender_count(problem->model); s++) {
    const sw_wavelet *wavelet = &sw_sender(problem->model, s)->wavelet;
    if (sw_wavelet_is_pulse(wavelet) &&
        (wavelet->frequency < choice->band[0] || wavelet->frequency > choice->band[1])) {
      sw_warn(observer,
              "%s: this source's frequency is outside attenuation.band, where Q does not hold. "
              "Widen the band, or leave it out",
              sw_sender(problem->model, s)->place);
      return;
    }
  }
}

static void warn_of_wall(const sw_wall *wall, const sw_observer *observer) {
  int worst = 0, highest = 0;
  for (int k = 0; k < wall->band_count; k++) {
    worst = fabs(wall->fitted[k] - wall->asked[k]) > fabs(wall->fitted[worst] - wall->asked[worst])
                ? k
                : worst;
    highest = wall->asked[k] > wall->asked[highest] ? k : highest;
  }
  if (wall->asked[highest] > SW_MOST_ABSORPTION)
    sw_warn(observer,
            "%s: no wall that reacts locally absorbs more than %.2f at random incidence, so %g is "
            "clipped to %.2f. For an opening, use `absorbing`",
            wall->place, SW_MOST_ABSORPTION, wall->asked[highest], wall->fitted[highest]);
  if (wall->asked[worst] <= SW_MOST_ABSORPTION &&
      fabs(wall->fitted[worst] - wall->asked[worst]) > 0.02)
    sw_warn(observer,
            "%s: no passive wall was found that changes so steeply. At the frequency %g it absorbs "
            "%.2f in place of %g",
            wall->place, wall->frequencies[worst], wall->fitted[worst], wall->asked[worst]);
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
  if (problem->space->attenuation)
    warn_of_attenuation(problem, observer);
  for (int k = 0; k < problem->model->wall_count; k++)
    warn_of_wall(problem->model->walls[k], observer);
  return true;
}
