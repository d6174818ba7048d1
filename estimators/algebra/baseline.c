#define ALGEBRA sw_algebra_baseline
enum { WIDTH = 2, TILE_ROWS = 4 };

#include "estimators/algebra/body.h"
