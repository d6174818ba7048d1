/* The JSON object that `estimate` and `run` print, and that summary.json holds. */
#ifndef SW_SOLVER_SETUP_SUMMARY_H
#define SW_SOLVER_SETUP_SUMMARY_H

#include "solver/setup/setup.h"

/* Collective. Adds to `summary` all that is known before the stepping. Its "warnings" are the
 * set-up's own array, so later ones appear in it too. */
bool sw_summarise_setup(const sw_setup *setup, json_t *summary, sw_error *error);

/* Collective. Brings the total time and the peak memory up to date. */
void sw_summarise_costs(const sw_setup *setup, json_t *summary);

/* Adds the key "failure", with the error's status and message. */
void sw_summarise_failure(const sw_error *error, json_t *summary);

/* {"at": […], "cell": tag, "region": name, "place": all of these in words} */
json_t *sw_place_json(const sw_mesh *mesh, const double x[3], int64_t tag, int32_t label);

#endif
