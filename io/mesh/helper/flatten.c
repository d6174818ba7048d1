#include "io/mesh/helper/frame.h"
#include "io/mesh/helper/helper.h"
#include "kernels/mesh/geometry.h"

#include <math.h>
#include <string.h>

/* Of the mesh's size: enough for coordinates with six digits. */
static const double FLATNESS = 2e-6;

static int64_t farthest_node(const helper *h, const frame *f, double *distance) {
  const sw_mesh *mesh = h->draft->mesh;
  return mesh
      ->cell_nodes[frame_farthest(f, mesh, mesh->cell_nodes, h->draft->cell_node_count, distance)];
}

static bool holds_mesh(const helper *h, const frame *f, double size) {
  double distance = 0;
  farthest_node(h, f, &distance);
  return distance <= FLATNESS * size + sw_rounding_at(f->origin);
}

/* The axes of x, y and z as they fall on a plane or line, leaving out the one most across it. */
static frame turned_to_axes(const frame *span) {
  frame f = {0};
  for (int i = 0; i < 3 && f.count < span->count; i++) {
    double shadow[3] = {0};
    double residual[3];
    for (int a = 0; a < span->count; a++)
      for (int j = 0; j < 3; j++)
        shadow[j] += span->axes[a][i] * span->axes[a][j];
    if (frame_residual(&f, shadow, residual) > 0.5)
      frame_add(&f, shadow);
  }
  return f;
}

/* Prefers a frame of the coordinate axes, so that those coordinates keep every digit. */
static frame find_frame(helper *h) {
  const sw_mesh *mesh = h->draft->mesh;
  frame span = {0};
  memcpy(span.origin, mesh->nodes[mesh->cell_nodes[0]], sizeof span.origin);
  double size = 0;
  farthest_node(h, &span, &size);
  for (int odd = 0; odd < 3; odd++) {
    frame f = span;
    for (int i = 0; i < 3; i++)
      if (mesh->dimension == 1 ? i == odd : i != 2 - odd)
        f.axes[f.count++][i] = 1;
    if (holds_mesh(h, &f, size))
      return f;
  }
  while (span.count < mesh->dimension)
    frame_add(&span, mesh->nodes[farthest_node(h, &span, &(double){0})]);
  if (!holds_mesh(h, &span, size))
    refuse(
        h, 0,
        mesh->dimension == 2
            ? "its cells form a surface in 3D that does not lie in one plane. For a 3D mesh, mesh "
              "the volume and give it a Physical Volume, without which Gmsh does not save it"
            : "its cells are lines that do not lie on one straight line. For a 2D mesh, mesh the "
              "surface and give it a Physical Surface, without which Gmsh does not save it");
  return turned_to_axes(&span);
}

static sw_short_text axis_text(const double axis[3]) {
  sw_short_text text = {""};
  for (int i = 0; i < 3; i++)
    if (axis[i] == 1)
      text.text[0] = (char)('x' + i);
  if (!text.text[0])
    snprintf(text.text, sizeof text.text, "%.6g x %+.6g y %+.6g z", axis[0], axis[1], axis[2]);
  return text;
}

void flatten(helper *h) {
  sw_mesh *mesh = h->draft->mesh;
  if (mesh->dimension == 3 || mesh->cell_count == 0)
    return;
  frame f = find_frame(h);
  for (sw_index n = 0; n < mesh->node_count; n++) {
    const double x[3] = {dot(f.axes[0], mesh->nodes[n]), dot(f.axes[1], mesh->nodes[n]), 0};
    memcpy(mesh->nodes[n], x, sizeof x);
  }
  if (mesh->dimension == 1 && f.axes[0][0] != 1)
    warn(h, "the mesh does not lie along x: the case's x is the file's %s",
         axis_text(f.axes[0]).text);
  if (mesh->dimension == 2 && (f.axes[0][0] != 1 || f.axes[1][1] != 1))
    warn(h,
         "the mesh is not in a plane of constant z: the case's x is the file's %s, and its y is "
         "the file's %s",
         axis_text(f.axes[0]).text, axis_text(f.axes[1]).text);
}
