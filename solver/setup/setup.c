#include "solver/setup/setup.h"

#include "io/output/summary.h"
#include "kernels/support/machine.h"
#include "kernels/support/memory.h"
#include "solver/accuracy/layer_size.h"
#include "solver/checks/advice.h"
#include "solver/checks/budget.h"
#include "solver/checks/silence.h"
#include "solver/checks/walls.h"
#include "solver/checks/watch.h"
#include "solver/setup/accuracy.h"
#include "solver/setup/redeal.h"
#include "solver/stepping/limits.h"

#include <omp.h>
#include <stdlib.h>

static void pass_progress(void *context, const char *phase, double share_done) {
  const sw_setup *setup = context;
  sw_progress(setup->caller, phase, share_done);
}

static void keep_warning(void *context, const char *message) {
  const sw_setup *setup = context;
  json_array_append_new(setup->warnings, sw_json_text(message));
  if (!setup->holding)
    sw_warn(setup->caller, "%s", message);
}

/* The layer's size follows from the mesh without it, and from the settings. */
static bool add_layer(sw_setup *setup, sw_model *model, const sw_comm *comm, sw_error *error) {
  const sw_open_sides *found = &setup->problem->open;
  if (found->absorbing_faces > 0)
    sw_warn(&setup->observer,
            "%s: %lld open face%s, as at %s, %s `absorbing` instead, and will reflect waves that "
            "meet them obliquely. A layer needs flat sides, at right angles to each other, that "
            "the whole mesh lies behind: put the model in a box, or write `absorbing`",
            model->open_sides.place, (long long)found->absorbing_faces,
            found->absorbing_faces == 1 ? "" : "s",
            sw_point_text(found->absorbing_place, setup->problem->mesh->dimension).text,
            found->absorbing_faces == 1 ? "is" : "are");
  if (!found->layer.sides)
    return true;
  if (!sw_size_layer(model, setup->problem, &setup->observer, error))
    return false;
  sw_problem_free(setup->problem);
  /* Without an observer, since its warnings have been given. */
  setup->problem =
      sw_problem_bind(model, model->make_mesh(model->context, comm, NULL, error), NULL, error);
  return setup->problem != NULL;
}

/* Looks at the memory before each stage that takes much of it. */
static bool make_problem(sw_setup *setup, sw_model *model, sw_setup_options options,
                         const sw_comm *comm, sw_error *error) {
  bool will_run = options.will_run, chooses = model->accuracy > 0 && options.plan.step == 0;
  model->layer = (sw_open_layer){0};
  if (model->open & SW_OPEN_CELLS) {
    if (!sw_choose_on_pilot(model, options.raw_traces, comm, error))
      return false;
    chooses = false;
  }
  if ((will_run || model->chosen & SW_OPEN_CELLS) &&
      !sw_check_memory(model, sw_least_bytes_of_model(model, comm), comm, error))
    return false;
  sw_mesh *mesh = model->make_mesh(model->context, comm, &setup->observer, error);
  setup->seconds.mesh = omp_get_wtime() - setup->start;
  setup->problem = sw_problem_bind(model, mesh, &setup->observer, error);
  /* A potential's gradient is then of the usual degree. */
  if (setup->problem && setup->problem->phases && model->degree_by_default && model->accuracy == 0)
    model->degree = SW_DEGREE_WITH_FLUIDS;
  if (!setup->problem ||
      (chooses && !sw_choose_on(model, setup->problem, options.raw_traces, error)) ||
      !add_layer(setup, model, comm, error) || !sw_redeal_by_medium(&setup->problem, error) ||
      (will_run &&
       !sw_check_memory(model, sw_least_bytes_of_mesh(model, setup->problem->mesh), comm, error)) ||
      !sw_problem_discretise(setup->problem, &setup->observer, error))
    return false;
  const sw_space *space = setup->problem->space;
  model->potential &= !setup->problem->against_potential;
  model->has_fluids = setup->problem->phases != NULL;
  model->prefers_leapfrog = model->has_fluids || space->has_poles || space->has_reactive_walls ||
                            space->attenuation || model->layer.kind == SW_MATCHED_LAYER;
  if (model->penalty.search == SW_AUTO_SEARCH && model->open & SW_OPEN_SEARCH)
    model->penalty.search =
        setup->problem->penalties->penalty.quick ? SW_QUICK_SEARCH : SW_FULL_SEARCH;

  double bytes = sw_stepping_bytes(setup->problem);
  setup->memory = fmax(sw_resident_memory() + bytes, sw_peak_memory());
  sw_comm_reduce(comm, SW_SUM, &setup->memory, 1);
  sw_error shortage = {0};
  if (!sw_check_memory(model, bytes, comm, will_run ? error : &shortage) && !will_run)
    sw_warn(&setup->observer, "%s", shortage.message);
  return !sw_failed(error);
}

static bool find_local_steps(sw_setup *setup, sw_error *error) {
  const sw_plan *plan = setup->plan;
  const sw_mesh *mesh = setup->problem->mesh;
  setup->local_steps = sw_new(double, mesh->owned_count, error);
  for (sw_index cell = 0; setup->local_steps && cell < mesh->owned_count; cell++)
    setup->local_steps[cell] =
        sw_scheme_limit(plan->scheme, plan->precision, plan->bound->cell_eigenvalues[cell]);
  return sw_comm_agree(mesh->comm, error);
}

static bool make_plan(sw_setup *setup, sw_model *model, sw_setup_options options,
                      const sw_comm *comm, sw_error *error) {
  return make_problem(setup, model, options, comm, error) &&
         sw_media_survey(setup->problem, &setup->observer, &setup->media, error) &&
         (setup->plan = sw_plan_create(setup->problem, &options.plan, &setup->observer, error));
}

/* A penalty or a step that was tuned on materials read at points may not suit their projection. */
static bool make_stable_plan(sw_setup *setup, sw_model *model, sw_setup_options options,
                             const sw_comm *comm, sw_error *error) {
  if (!model->projected || model->sampling_given || !sw_model_has_hand_values(model))
    return make_plan(setup, model, options, comm, error);
  setup->holding = true;
  bool made = make_plan(setup, model, options, comm, error);
  setup->holding = false;
  if (!made || setup->media.projected == 0 || !sw_plan_unstable(model, setup->plan)) {
    for (size_t k = 0; k < json_array_size(setup->warnings); k++)
      sw_warn(setup->caller, "%s", json_string_value(json_array_get(setup->warnings, k)));
    return made;
  }
  sw_plan_free(setup->plan);
  sw_problem_free(setup->problem);
  setup->plan = NULL;
  setup->problem = NULL;
  json_array_clear(setup->warnings);
  model->projected = false;
  sw_warn(&setup->observer,
          "the values set by hand are unstable with projected materials, so these are read at "
          "points, which is less accurate. Remove those values, or name a `sampling`");
  return make_plan(setup, model, options, comm, error);
}

static bool predict_error(sw_setup *setup, sw_error *error) {
  const sw_model *model = setup->problem->model;
  const sw_plan *plan = setup->plan;
  if (sw_sender_count(model) == 0 && model->accuracy == 0)
    return true;
  double duration =
      model->time.steps > 0 && model->accuracy == 0 ? sw_judged_duration(plan) : model->time.end;
  sw_survey *survey = sw_survey_create(setup->problem, duration, error);
  if (survey)
    setup->prediction = sw_predict_error(setup->problem, plan, survey, &setup->observer);
  sw_survey_free(survey);
  return survey != NULL;
}

static bool fill_setup(sw_setup *setup, sw_model *model, sw_setup_options options,
                       const sw_comm *comm, sw_error *error) {
  if (options.will_run && model->time.end == 0 && model->time.steps == 0)
    return sw_fail(error, SW_BAD_INPUT,
                   "%s: the run has no length. Add `time: {end: …}` or `time: {steps: …}`",
                   model->time.place);
  if (options.raw_traces && model->time.remove_dispersion)
    return sw_fail(error, SW_BAD_INPUT,
                   "%s: time.remove_dispersion needs later steps for each row of the traces, so "
                   "only a whole run can do it. Use time.scheme: lax-wendroff",
                   model->time.place);
  if (!make_stable_plan(setup, model, options, comm, error))
    return false;
  double start = omp_get_wtime();
  if ((options.will_run && !sw_redeal_by_level(&setup->problem, setup->plan, error)) ||
      !sw_check_watch(setup->problem, setup->plan, &setup->observer, error) ||
      !find_local_steps(setup, error) || !predict_error(setup, error) ||
      !sw_resolution_find(setup->problem, setup->plan, &setup->observer, &setup->resolution,
                          error) ||
      !sw_warn_of_held_points(setup->problem, &setup->observer, error))
    return false;
  double duration = model->time.steps > 0 ? sw_judged_duration(setup->plan) : model->time.end;
  sw_warn_of_lost_signals(model, setup->plan->step, duration, &setup->observer);
  sw_advise(setup->problem, setup->plan, &setup->observer, setup->suggestions);
  setup->seconds.rest = omp_get_wtime() - start;
  return true;
}

sw_setup *sw_setup_create(sw_model *model, sw_setup_options options, const sw_comm *comm,
                          const sw_observer *observer, sw_error *error) {
  sw_setup *setup = sw_new(sw_setup, 1, error);
  if (sw_comm_agree(comm, error)) {
    *setup = (sw_setup){.observer = {pass_progress, keep_warning, setup},
                        .caller = observer,
                        .warnings = json_array(),
                        .suggestions = json_array(),
                        .start = omp_get_wtime()};
    if (fill_setup(setup, model, options, comm, error))
      return setup;
  }
  sw_setup_free(setup);
  return NULL;
}

void sw_setup_free(sw_setup *setup) {
  if (!setup)
    return;
  free(setup->local_steps);
  sw_plan_free(setup->plan);
  sw_problem_free(setup->problem);
  json_decref(setup->warnings);
  json_decref(setup->suggestions);
  free(setup);
}

sw_cell_estimates sw_setup_estimates(const sw_setup *setup) {
  return (sw_cell_estimates){.eta = setup->problem->penalties->penalty.eta,
                             .local_step = setup->local_steps,
                             .level = setup->plan->local ? setup->plan->levels->levels : NULL};
}
