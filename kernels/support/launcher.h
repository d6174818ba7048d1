/* What the environment says of how this process was started. */
#ifndef SW_KERNELS_SUPPORT_LAUNCHER_H
#define SW_KERNELS_SUPPORT_LAUNCHER_H

#include "kernels/support/error.h"

/* Whether a launcher such as mpirun or srun started this process. */
bool sw_launched(void);

/* Fails if the launcher says that it started several ranks, and MPI has found only this one. */
bool sw_check_launcher(int size, sw_error *error);

#endif
