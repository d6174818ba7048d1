#include "kernels/model/scheme.h"

const sw_scheme sw_leapfrog = {.name = "leapfrog",
                               .limit = 4,
                               .order = 2,
                               .dispersion = 1.0 / 24,
                               .start_count = 1,
                               .start_weights = {0.5}};

const sw_scheme sw_lax_wendroff = {.name = "lax-wendroff",
                                   .limit = 12,
                                   .order = 4,
                                   .dispersion = 1.0 / 720,
                                   .depth = 1,
                                   .load_curvature = 1.0 / 12,
                                   .rate_error = 1.0 / 6,
                                   .start_count = 3,
                                   .start_weights = {9.0 / 24, 28.0 / 24, 23.0 / 24},
                                   .jump_share = 0.3};

const sw_scheme *const sw_schemes[SW_SCHEME_COUNT] = {&sw_leapfrog, &sw_lax_wendroff};
