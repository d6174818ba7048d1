/* Being called by another program, which has its own threads, locale and use of OpenBLAS. */
#ifndef SW_KERNELS_SUPPORT_HOST_H
#define SW_KERNELS_SUPPORT_HOST_H

#include <locale.h>

/* What the calling thread had before. */
typedef struct {
  int level; /* of OpenMP's nesting */
  locale_t locale;
} sw_host;

/* These go round each public function that computes. Between them, numbers have decimal points,
 * OpenBLAS has one thread, and the host's parallel regions do not count in sw_thread_number. */
sw_host sw_host_enter(void);
void sw_host_leave(sw_host host);

/* This thread's number in our own parallel region, and 0 outside one. There, omp_get_thread_num
 * would give its number in the host's team. */
int sw_thread_number(void);

#endif
