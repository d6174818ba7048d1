/* What `sipwave bench` measures, on as many threads as OpenMP has. */
#ifndef SW_TOOLS_COMMAND_BENCH_RATES_H
#define SW_TOOLS_COMMAND_BENCH_RATES_H

#include "kernels/operator/operator.h"

typedef struct {
  const char *instruction_set;
  double flops;    /* a second, of multiply-adds on registers */
  double bytes;    /* a second, read and written by a leap-frog update with no operator */
  double unknowns; /* a second in that update */
} machine_limits;

bool measure_machine(sw_precision precision, machine_limits *limits, sw_error *error);

typedef struct {
  double unknowns; /* a second */
  double flops;    /* a second, of those that are needed; 0 where they are not counted */
} step_rate;

/* The median over about so many seconds of whole leap-frog steps, energy sums included. */
bool measure_steps(const sw_space *space, sw_precision precision, double seconds, step_rate *rate,
                   sw_error *error);

#endif
