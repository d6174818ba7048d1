/* Small questions to Gmsh. */
#include "io/mesh/helper/helper.h"

#include <gmshc.h>

double gmsh_option(helper *h, const char *name) {
  double value = 0;
  gmshOptionGetNumber(name, &value, &h->status);
  check_gmsh(h);
  return value;
}

bool has_elements(int dimension, int entity) {
  int *types = NULL;
  size_t count = 0;
  gmshModelMeshGetElementTypes(&types, &count, dimension, entity, &(int){0});
  gmshFree(types);
  return count > 0;
}
