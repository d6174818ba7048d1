/* Each thread that calls OpenBLAS needs a large buffer, mostly untouched, and OpenBLAS retries for
 * ever if it cannot map one. Under `ulimit -v` that is a hang, which most of this file prevents. */
#include "tools/command/threads.h"

#include "kernels/support/blas.h"
#include "kernels/support/machine.h"
#include "solver/checks/budget.h"

#include <math.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MAX_THREADS = 1024, MAX_CAPPED_THREADS = 64 };
static const double THREAD_BYTES = 145e6; /* its buffer and its stack */

/* OpenBLAS exports these but has no header for them. A freed buffer stays mapped for reuse. */
void *blas_memory_alloc(int position);
void blas_memory_free(void *buffer);

static bool check_room(sw_error *error) {
  double left = sw_address_space_left();
  return left >= THREAD_BYTES ||
         sw_fail(error, SW_SYSTEM,
                 "not enough memory: ulimit leaves %s of address space, and OpenBLAS alone takes "
                 "%s. Raise `ulimit -v` and `ulimit -d`",
                 sw_bytes_text(left).text, sw_bytes_text(THREAD_BYTES).text);
}

/* OpenBLAS starts workers as it is loaded, each with a buffer. Only the environment stops that, and
 * a change to it does not last from here until then, so the program starts again. */
static void restart_without_blas_workers(int count, char **words, char **environment) {
  (void)count;
  static char setting[] = "OPENBLAS_NUM_THREADS=1";
  if (!sw_address_space_capped())
    return;
  sw_error error = {0};
  if (!check_room(&error)) { /* newer versions map a first buffer even without workers */
    fprintf(stderr, "error: %s\n", error.message);
    _exit((int)error.status);
  }
  size_t length = 0;
  for (; environment[length]; length++)
    if (strcmp(environment[length], setting) == 0)
      return;
  char *extended[length + 2];
  extended[0] = setting;
  memcpy(extended + 1, environment, (length + 1) * sizeof *environment);
  char program[4096] = "";
  if (readlink("/proc/self/exe", program, sizeof program - 1) > 0)
    execve(program, words, extended);
}

__attribute__((section(".preinit_array"),
               used)) static void (*const before_libraries)(int, char **,
                                                            char **) = restart_without_blas_workers;

/* Maps the buffers at once, so that a later shortage meets an allocation that can report it. */
static bool fit_under_cap(const invocation *call, int *threads, sw_error *error) {
  if (!check_room(error))
    return false;
  int room = (int)fmin(fmax(sw_address_space_left() / 2 / THREAD_BYTES, 1), MAX_CAPPED_THREADS);
  if (room < *threads) {
    sw_warn(call->observer, "ulimit leaves address space for %d of %d threads", room, *threads);
    *threads = room;
  }
  void *buffers[MAX_CAPPED_THREADS];
  for (int i = 0; i < *threads; i++)
    buffers[i] = blas_memory_alloc(0);
  for (int i = 0; i < *threads; i++)
    blas_memory_free(buffers[i]);
  return true;
}

bool choose_threads(const invocation *call, sw_error *error) {
  const char *asked = getenv("OMP_NUM_THREADS");
  int cores = sw_machine_cores(call->comm);
  int threads = (int)fmin(asked && asked[0] ? omp_get_max_threads() : cores, MAX_THREADS);
  bool chosen = option_integer(call, "threads", 1, MAX_THREADS, &threads, error);
  if (chosen && threads > 1 && !sw_comm_allows_threads(call->comm)) {
    sw_warn(call->observer,
            "this MPI allows no threads, so each rank uses 1 in place of %d: start a rank for "
            "each core",
            threads);
    threads = 1;
  }
  if (chosen && sw_address_space_capped())
    fit_under_cap(call, &threads, error);
  sw_blas_serial();
  omp_set_num_threads(threads);
  /* OpenMP exits if it cannot start a thread, so they start while there is room. */
#pragma omp parallel
  {
#pragma omp barrier
  }
  return sw_comm_agree(call->comm, error);
}
