/* Gmsh can save each partition of a mesh in a file of its own. One such file is not the domain. */
#include "io/mesh/helper/helper.h"

#include <gmshc.h>
#include <stdlib.h>
#include <string.h>

void note_partition(helper *h, int partition, bool owns_cells) {
  partitions *p = &h->partitions;
  if (partition > p->highest)
    p->highest = partition;
  if (owns_cells && partition > 0) {
    p->several = p->several || (p->owner && p->owner != partition);
    p->owner = partition;
  }
}

/* Newer versions of Gmsh list every partition's entities in each file, but only its own cells. */
static void note_entities(helper *h, int top) {
  int *entities = NULL;
  size_t count = 0;
  gmshModelGetEntities(&entities, &count, -1, &h->status);
  for (const int *entity = entities; entity < entities + count; entity += 2) {
    int *numbers = NULL;
    size_t number_count = 0;
    gmshModelGetPartitions(entity[0], entity[1], &numbers, &number_count, &h->status);
    check_gmsh(h);
    for (size_t i = 0; i < number_count; i++)
      note_partition(h, numbers[i], entity[0] == top && has_elements(top, entity[1]));
    gmshFree(numbers);
  }
  gmshFree(entities);
}

void check_partitions(helper *h, int dimension) {
  note_entities(h, dimension);
  const partitions *p = &h->partitions;
  if (!p->owner || p->several)
    return;
  /* In MSH 2, only its name may tell the first of several files from a whole mesh. */
  if (p->highest > 1 || strstr(h->path, "_1.msh"))
    refuse(h, 0,
           "it holds only partition %d of a mesh that was split into several files. Save the mesh "
           "as one file, without -part_split or Mesh.PartitionSplitMeshFiles: sipwave divides it "
           "among the ranks by itself",
           p->owner);
  if (h->repeats_cells)
    warn(h, "all its cells are marked as partition 1. If Gmsh split the mesh into several files, "
            "this is only a part of it: save it as one file");
}
