/* Calling a host's `progress` function, and stopping when it says so. */
#ifndef SW_SOLVER_API_PROGRESS_H
#define SW_SOLVER_API_PROGRESS_H

#include "kernels/support/error.h"
#include "kernels/support/observer.h"
#include "solver/sipwave.h"

#include <signal.h>

typedef struct {
  sw_observer observer; /* it points back here, so this struct must not move */
  int (*tell)(void *context, const char *phase, double share_done);
  void *context;
  const char *phase;
  double told;           /* when, by omp_get_wtime */
  int shots, shots_done; /* the steps of all shots count as one phase */
  volatile sig_atomic_t stop;
  sw_error *setting_up; /* unless null, the error that a stop sets, so that the set-up ends */
} sw_host_progress;

void sw_host_progress_init(sw_host_progress *progress, const sipwave_input *input);

/* Turns a call's status into SIPWAVE_STOPPED if the host asked for that, and forgets the stop. */
sipwave_status sw_host_progress_end(sw_host_progress *progress, sipwave_status status,
                                    sipwave_error *error);

#endif
