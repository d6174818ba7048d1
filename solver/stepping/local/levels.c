#include "solver/stepping/local/levels.h"

#include <stdlib.h>

void sw_levels_free(sw_levels *levels) {
  if (!levels)
    return;
  free(levels->levels);
  free(levels->tiers);
  free(levels);
}
