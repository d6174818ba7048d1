#include "kernels/physics/physics.h"

#include <stddef.h>
#include <strings.h>

#define ADDRESS(name) &(name),
const sw_physics *const sw_all_physics[] = {SW_EACH_PHYSICS(ADDRESS) NULL};

_Static_assert(sizeof sw_all_physics <= SW_MAX_PHYSICS * sizeof(sw_physics *),
               "raise SW_MAX_PHYSICS");

const sw_physics *sw_physics_called(const char *name) {
  const sw_physics *const *physics = sw_all_physics;
  while (*physics && strcasecmp((*physics)->name, name) != 0)
    physics++;
  return *physics;
}

int sw_physics_names(const char *names[SW_MAX_PHYSICS]) {
  int count = 0;
  for (; sw_all_physics[count]; count++)
    names[count] = sw_all_physics[count]->name;
  return count;
}

int sw_physics_components(const sw_physics *physics, int dimension, int chosen) {
  if (physics->field == SW_FREE_COMPONENTS)
    return chosen;
  return physics->field == SW_VECTOR_FIELD ? dimension : 1;
}

int sw_physics_key(const sw_physics *physics, const char *name) {
  for (int key = 0; physics->keys[key].name; key++)
    if (strcasecmp(physics->keys[key].name, name) == 0)
      return key;
  return -1;
}

bool sw_physics_material(const sw_physics *physics, const sw_material_values *given,
                         sw_material *material, sw_material_fault *fault) {
  material->rho = material->damping = 0;
  material->direct = material->transposed = material->trace = 0;
  material->anisotropic = false;
  return physics->make(given, material, fault);
}
