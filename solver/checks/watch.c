#include "solver/checks/watch.h"

#include <math.h>

static bool check_frequencies(const sw_frequencies *asked, const sw_plan *plan,
                              const sw_observer *observer, sw_error *error) {
  double highest = asked->count > 0 ? asked->values[asked->count - 1] : 0;
  if (highest * plan->step * M_PI >= 1)
    return sw_fail(error, SW_BAD_INPUT,
                   "%s: the frequency %g is beyond all that steps of %g can hold. Check its unit: "
                   "it is in cycles",
                   asked->place, highest, plan->step);
  if (plan->band.highest > 0 && highest > 1.2 * plan->band.highest)
    sw_warn(observer,
            "%s: the wavelets have next to nothing at the frequency %g, so its sum will be mostly "
            "error. They reach to %.3g",
            asked->place, highest, plan->band.highest);
  return true;
}

static bool check_surface(const sw_problem *problem, int number, sw_error *error) {
  const sw_mesh *mesh = problem->mesh;
  const sw_surface *surface = &problem->model->watch.surfaces[number];
  for (sw_index k = 0; k < mesh->face_count; k++) {
    const sw_face *face = &mesh->faces[k];
    if (!problem->binding.surfaces[number][k])
      continue;
    bool entrance =
        sw_face_rim_side(mesh, face) != SW_NONE &&
        (face->sides[1].cell != SW_NONE || problem->space->conditions[face->label] == SW_ABSORBING);
    bool wet = problem->space->cells[face->sides[0].cell].fluid ||
               (face->sides[1].cell != SW_NONE && problem->space->cells[face->sides[1].cell].fluid);
    const char *fault =
        face->rotation != SW_NONE ? "lies on sides that are periodic by rotation: move it off them"
        : entrance && problem->model->incident
            ? "lies on a side where the incident wave comes in: keep it inside the mesh, with "
              "`inside` or `region`"
        : wet && surface->scattered ? "touches a fluid, from which the incident wave cannot be "
                                      "taken out: keep it in the solid"
                                    : NULL;
    if (fault)
      return sw_fail(error, SW_BAD_INPUT, "%s: the surface '%s' %s", surface->place, surface->name,
                     fault);
  }
  return true;
}

static void warn_of_start(const sw_problem *problem, const sw_plan *plan,
                          const sw_observer *observer) {
  const sw_model *model = problem->model;
  const sw_watch *watch = &model->watch;
  bool integrates = model->physics->partner != SW_NO_PARTNER &&
                    (watch->joules || watch->surface_count > 0 ||
                     (watch->traced | watch->drawn) & (1U << SW_VELOCITY | 1U << SW_H));
  bool early = plan->background && plan->background->inside;
  if (integrates && (early || problem->binding.initial_rate))
    sw_warn(observer,
            "%s: %s starts from 0, which %s contradicts. So it lacks its first value at all times, "
            "and power and joules are wrong. %s",
            watch->place, model->physics->partner == SW_PARTNER_H ? "H" : "the velocity",
            early ? "a wave that is inside at t = 0" : "initial.rate",
            early ? "Move incident.origin back" : "Send the wave with `incident` or a source");
}

bool sw_check_watch(const sw_problem *problem, const sw_plan *plan, const sw_observer *observer,
                    sw_error *error) {
  const sw_watch *watch = &problem->model->watch;
  bool ok = check_frequencies(&watch->frequencies, plan, observer, error) &&
            (watch->power_frequencies.values == watch->frequencies.values ||
             check_frequencies(&watch->power_frequencies, plan, observer, error));
  for (int k = 0; ok && k < watch->surface_count; k++)
    ok = check_surface(problem, k, error);
  warn_of_start(problem, plan, observer);
  return sw_comm_agree(problem->mesh->comm, error);
}
