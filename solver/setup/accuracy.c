#include "solver/setup/accuracy.h"

#include "solver/accuracy/choose.h"
#include "solver/accuracy/fit_box.h"

bool sw_choose_on(sw_model *model, const sw_problem *problem, bool raw_traces, sw_error *error) {
  sw_survey *survey = sw_survey_create(problem, model->time.end, error);
  bool chosen = survey && sw_choose_settings(model, problem, survey, raw_traces, error);
  sw_survey_free(survey);
  return chosen;
}

/* Its warnings will come again from the real box. */
bool sw_choose_on_pilot(sw_model *model, bool raw_traces, const sw_comm *comm, sw_error *error) {
  sw_set_pilot_blocks(&model->mesh);
  sw_problem *pilot =
      sw_problem_bind(model, model->make_mesh(model->context, comm, NULL, error), NULL, error);
  bool chosen = pilot && sw_choose_on(model, pilot, raw_traces, error);
  sw_problem_free(pilot);
  return chosen;
}
