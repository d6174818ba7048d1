#define ALGEBRA sw_algebra_avx512
enum { WIDTH = 8, TILE_ROWS = 8 };

#include "estimators/algebra/body.h"
