/* Each input is read as the Gmsh helper's output, and a draft that comes of it is built. */
#include "tests/fuzz/harness.h"

#include "io/mesh/wire.h"
#include "kernels/mesh/groups.h"

#include <stdlib.h>

static void write_seed(sw_shape shape) {
  sw_error error = {0};
  sw_draft *draft = fuzz_box(shape);
  sw_mesh *mesh = draft->mesh;
  int wall = sw_mesh_add_group(mesh, "wall", 1, mesh->dimension - 1, &error);
  sw_marked_side side = {{0, 1, SW_NONE, SW_NONE}, sw_label_with(mesh, 0, wall, &error)};
  sw_pairing pairing = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, {1, 0, 0}, 2, (sw_index[]){0, 3}};
  if (mesh->dimension == 2) {
    sw_draft_mark_side(draft, &side, &error);
    sw_draft_add_pairing(draft, &pairing, &error);
  }
  sw_short_text path;
  snprintf(path.text, sizeof path.text, "corpus/%s", sw_shapes[shape].name);
  FILE *stream = fopen(path.text, "wb");
  if (!stream || sw_failed(&error))
    abort();
  sw_wire_put_start(stream);
  sw_wire_put_warning(stream, "a warning");
  sw_wire_put_draft(stream, draft);
  fclose(stream);
  sw_draft_free(draft);
}

void fuzz_prepare(void) {
  for (int shape = SW_LINE; shape < SW_SHAPE_COUNT; shape++)
    write_seed((sw_shape)shape);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  FILE *stream = fmemopen((void *)data, size, "rb");
  if (!stream)
    return 0;
  sw_error error = {0};
  sw_mesh *mesh = sw_mesh_build(sw_wire_get(stream, NULL, &error), NULL, &error);
  fuzz_require(!mesh == sw_failed(&error), &error);
  sw_mesh_free(mesh);
  fclose(stream);
  return 0;
}
