#include "solver/setup/media_summary.h"

#include "io/case/case.h"
#include "io/output/summary.h"
#include "kernels/space/attenuation.h"
#include "kernels/space/phases.h"

static json_t *fluids_json(const sw_setup *setup) {
  const sw_phases *phases = setup->problem->phases;
  return json_pack("{ss sI sI ss*}", "unknown", sw_case_fluid_names[phases != NULL], "cells",
                   (json_int_t)(phases ? phases->fluid_count : setup->media.fluid), "cut_cells",
                   (json_int_t)(phases ? phases->cut_count : 0), "because_of",
                   setup->problem->against_potential);
}

static json_t *attenuation_json(const sw_space *space) {
  const sw_attenuation *all = space->attenuation;
  const sw_attenuation_choice *choice = &space->medium.attenuation;
  return json_pack("{so sf si sf s[ff] sI sI}", "band", sw_json_numbers(choice->band, 2),
                   "reference", choice->reference, "mechanisms", choice->mechanisms, "q_error",
                   all->misfit, "q", 1 / all->losses[1], 1 / all->losses[0], "cells",
                   (json_int_t)all->solid_count + all->scalar_count, "clipped_cells",
                   (json_int_t)all->clipped_count);
}

static json_t *wall_json(const sw_wall *wall) {
  if (wall->band_count == 0)
    return json_pack("{sf}", "impedance", 1 / wall->admittance.conductance);
  json_t *branches = json_array();
  double worst = 0;
  for (int k = 0; k < wall->admittance.count; k++) {
    const sw_branch *branch = &wall->admittance.branches[k];
    json_array_append_new(branches,
                          json_pack("{sf sf sf}", "inertia", branch->inertia, "resistance",
                                    branch->resistance, "stiffness", branch->stiffness));
  }
  for (int k = 0; k < wall->band_count; k++)
    worst = fmax(worst, fabs(wall->fitted[k] - wall->asked[k]));
  return json_pack("{so* so so sf sf so}", "frequencies",
                   wall->band_count > 1 ? sw_json_numbers(wall->frequencies, wall->band_count)
                                        : NULL,
                   "asked", sw_json_numbers(wall->asked, wall->band_count), "fitted",
                   sw_json_numbers(wall->fitted, wall->band_count), "largest_error", worst,
                   "conductance", wall->admittance.conductance, "branches", branches);
}

static json_t *layer_json(const sw_problem *problem) {
  const sw_open_layer *layer = &problem->mesh->layer;
  return json_pack("{ss si si sf sf sI ss*}", "layer", sw_case_layer_names[layer->kind - 1],
                   "sides", __builtin_popcount(layer->sides), "cells_across", layer->cells, "width",
                   layer->widths[0], "thickness", sw_layer_thickness(layer), "cells",
                   (json_int_t)layer->cell_count, "because_of", problem->model->against_matched);
}

void sw_summarise_media(const sw_setup *setup, json_t *summary) {
  const sw_problem *problem = setup->problem;
  if (problem->mesh->layer.cell_count > 0)
    json_object_set_new(summary, "open", layer_json(problem));
  if (problem->phases || setup->media.fluid > 0)
    json_object_set_new(summary, "fluids", fluids_json(setup));
  if (problem->space->attenuation)
    json_object_set_new(summary, "attenuation", attenuation_json(problem->space));
  json_t *walls = problem->model->wall_count > 0 ? json_object() : NULL;
  for (int k = 0; k < problem->model->wall_count; k++) {
    json_t *name = sw_json_text(problem->model->walls[k]->name);
    json_object_set_new(walls, json_string_value(name), wall_json(problem->model->walls[k]));
    json_decref(name);
  }
  if (walls)
    json_object_set_new(summary, "walls", walls);
}
