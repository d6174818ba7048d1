#define ALGEBRA sw_algebra_avx2
enum { WIDTH = 4, TILE_ROWS = 4 };

#include "estimators/algebra/body.h"
