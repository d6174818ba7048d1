/* What this process may use of the machine, under `ulimit` and its control group's caps. */
#ifndef SW_KERNELS_SUPPORT_MACHINE_H
#define SW_KERNELS_SUPPORT_MACHINE_H

#include "kernels/support/comm.h"

/* Whether `ulimit -v` or `ulimit -d` is set. It may be called before the libraries have started. */
bool sw_address_space_capped(void);

/* The bytes that they still allow, touched or not; infinite if there is no cap. */
double sw_address_space_left(void);

/* The bytes that it can still allocate and fill, when `processes` like it share the machine. */
double sw_machine_free_memory(int processes);

/* Collective. The cores that it can keep busy; at least 1. Ranks that may run on the same core have
 * equal shares of it. */
int sw_machine_cores(const sw_comm *comm);

/* The bytes that it holds now, and the most that it has held. */
double sw_resident_memory(void);
double sw_peak_memory(void);

#endif
