/* It is compiled once for each instruction set and precision. */
#include "kernels/simd/batch_algebra.h"

#include "kernels/simd/algebra.h"
#include "kernels/simd/memory.h"
#include "kernels/simd/open_layer.h"
#include "kernels/simd/outer.h"

const sw_batch_algebra SIMD_NAME(sw_batch_algebra) = {combine,
                                                      add_difference,
                                                      multiply,
                                                      dot,
                                                      leap,
                                                      leap_with_momentum,
                                                      symmetric,
                                                      add_outer,
                                                      add_outer_in_lane,
                                                      add_mixed,
                                                      add_product,
                                                      add_transposed,
                                                      start_branches,
                                                      branch_force,
                                                      advance_branches,
                                                      advance_filters,
                                                      along_lines,
                                                      shared_product,
                                                      mix,
                                                      gather,
                                                      filter,
                                                      trace_lines,
                                                      match_lines};
