/* The links of a $Periodic section. Their motions are fitted to their pairs of nodes, because files
 * often leave them out, and writers disagree on which way they go. */
#include "io/mesh/helper/frame.h"
#include "io/mesh/helper/helper.h"
#include "kernels/mesh/geometry.h"
#include "kernels/support/memory.h"

#include <gmshc.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  const sw_mesh *mesh;
  int64_t count;
  sw_index *ends[2]; /* [count] each: the nodes, and their images */
} node_pairs;

/* Sets the shift from the first pair, and tells whether the motion then fits all. */
static bool fits(const node_pairs *pairs, sw_pairing *motion, double size) {
  double(*x)[3] = pairs->mesh->nodes;
  for (int64_t n = 0; n < pairs->count; n++) {
    double shift[3];
    for (int i = 0; i < 3; i++)
      shift[i] = x[pairs->ends[1][n]][i] - dot(motion->rotation[i], x[pairs->ends[0][n]]);
    if (n == 0)
      memcpy(motion->shift, shift, sizeof shift);
    if (!(sw_distance(shift, motion->shift) <= 1e-5 * size + sw_rounding_at(x[pairs->ends[0][n]])))
      return false;
  }
  return true;
}

/* Makes a frame of one or two axes right-handed; with one, it is in the plane of x and y. */
static void complete(frame *f) {
  if (f->count == 1)
    memcpy(f->axes[1], (const double[3]){0, 0, 1}, sizeof f->axes[1]);
  for (int i = 0; i < 3; i++)
    f->axes[2][i] = f->axes[0][(i + 1) % 3] * f->axes[1][(i + 2) % 3] -
                    f->axes[0][(i + 2) % 3] * f->axes[1][(i + 1) % 3];
}

static bool fit_motion(const node_pairs *pairs, sw_pairing *motion) {
  double(*x)[3] = pairs->mesh->nodes;
  frame frames[2] = {0};
  for (int end = 0; end < 2; end++)
    memcpy(frames[end].origin, x[pairs->ends[end][0]], sizeof frames[end].origin);
  double size = 0;
  frame_farthest(&frames[0], pairs->mesh, pairs->ends[0], pairs->count, &size);
  *motion = (sw_pairing){.rotation = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  if (fits(pairs, motion, size))
    return true;
  while (frames[0].count < pairs->mesh->dimension - 1) {
    int64_t n = frame_farthest(&frames[0], pairs->mesh, pairs->ends[0], pairs->count, &(double){0});
    for (int end = 0; end < 2; end++)
      frame_add(&frames[end], x[pairs->ends[end][n]]);
  }
  complete(&frames[0]);
  complete(&frames[1]);
  memset(motion->rotation, 0, sizeof motion->rotation);
  for (int a = 0; a < 3; a++)
    for (int i = 0; i < 3; i++)
      for (int j = 0; j < 3; j++)
        motion->rotation[i][j] += frames[1].axes[a][i] * frames[0].axes[a][j];
  return fits(pairs, motion, size);
}

static void add_pairing(helper *h, const periodic_link *link) {
  if (link->count == 0)
    refuse(h, 0, "the periodic link of entities %d and %d lists no nodes: write the mesh again",
           link->entity, link->master);
  node_pairs pairs = {h->draft->mesh, (int64_t)link->count, {NULL, NULL}};
  for (int end = 0; end < 2; end++) {
    pairs.ends[end] = sw_new(sw_index, pairs.count, &h->error);
    insist(h, pairs.ends[end]);
    number_nodes(h, link->tags[end], link->count, pairs.ends[end]);
  }
  sw_pairing pairing;
  if (!fit_motion(&pairs, &pairing))
    refuse(h, 0, "the periodic link of entities %d and %d is neither a translation nor a rotation",
           link->entity, link->master);
  pairing.node_count = (sw_index)pairs.count;
  pairing.nodes = pairs.ends[0];
  insist(h, sw_draft_add_pairing(h->draft, &pairing, &h->error));
  free(pairs.ends[0]);
  free(pairs.ends[1]);
}

void add_link(helper *h, periodic_link link) {
  insist(h, sw_reserve(&h->links, &h->link_capacity, h->link_count + 1, sizeof link, &h->error));
  h->links[h->link_count++] = link;
}

void read_pairings(helper *h) {
  int dimension = h->draft->mesh->dimension - 1;
  int *entities = NULL;
  size_t count = 0;
  gmshModelGetEntities(&entities, &count, dimension, &h->status);
  for (size_t i = 1; i < count; i += 2) {
    periodic_link link = {.dimension = dimension, .entity = entities[i], .master = entities[i]};
    gmshModelMeshGetPeriodicNodes(dimension, link.entity, &link.master, &link.tags[0], &link.count,
                                  &link.tags[1], &(size_t){0}, &(double *){NULL}, &(size_t){0}, 0,
                                  &h->status);
    check_gmsh(h);
    if (link.master != link.entity)
      add_link(h, link);
  }
  for (int64_t l = 0; l < h->link_count; l++)
    if (h->links[l].dimension == dimension)
      add_pairing(h, &h->links[l]);
  if (h->draft->pairing_count == 0)
    refuse(h, 0,
           "the case says `periodic: file`, but the file has no %s: add some, or list the axes, as "
           "in `periodic: [x]`",
           h->script ? "Periodic lines for its boundary"
                     : "$Periodic links between its boundary's parts");
}
