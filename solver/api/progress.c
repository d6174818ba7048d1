#include "solver/api/progress.h"

#include <omp.h>
#include <stdio.h>
#include <string.h>

static const double PAUSE = 0.1; /* seconds between two calls in one phase */
static const char STOPPED[] = "stopped by the program's `progress` function";

static void pass_on(void *context, const char *phase, double share_done) {
  sw_host_progress *own = context;
  double now = omp_get_wtime();
  if (own->stop || (own->phase && !strcmp(phase, own->phase) && now - own->told < PAUSE))
    return;
  own->phase = phase;
  if (own->shots > 0 && !strcmp(phase, "Stepping"))
    share_done = (own->shots_done + share_done) / own->shots;
  if (own->tell(own->context, phase, share_done))
    own->stop = SIGINT;
  own->told = omp_get_wtime();
  if (own->stop && own->setting_up)
    sw_error_set(own->setting_up, SW_SYSTEM, "%s", STOPPED);
}

void sw_host_progress_init(sw_host_progress *progress, const sipwave_input *input) {
  *progress = (sw_host_progress){.observer = {input->progress ? pass_on : NULL, NULL, progress},
                                 .tell = input->progress,
                                 .context = input->context};
}

sipwave_status sw_host_progress_end(sw_host_progress *progress, sipwave_status status,
                                    sipwave_error *error) {
  /* A failure after the set-up, such as of the checkpoint, is no part of the stop. */
  bool stopped = progress->stop && (status == SIPWAVE_OK || progress->setting_up);
  progress->stop = 0;
  progress->setting_up = NULL;
  if (stopped && error)
    snprintf(error->message, sizeof error->message, "%s", STOPPED);
  return stopped ? SIPWAVE_STOPPED : status;
}
