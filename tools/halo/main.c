/* Usage: halo-sizes CASE RANKS…
 * Partitions a case's mesh as a run on so many ranks would, and prints the worst rank's share. */
#include "io/case/load.h"
#include "io/case/make_mesh.h"
#include "kernels/mesh/owners.h"
#include "kernels/support/intern.h"
#include "kernels/support/memory.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { CELLS, CUT_FACES, NEIGHBOURS, GHOSTS, COLUMN_COUNT };

static void count_cuts(const sw_mesh *mesh, const int32_t *owners, int64_t (*shares)[COLUMN_COUNT],
                       sw_error *error) {
  sw_intern links = {.key_size = 2 * sizeof(int32_t)};
  for (const sw_face *face = mesh->faces; face < mesh->faces + mesh->face_count; face++)
    for (int s = 0; s < 2 && sw_face_side_count(face) == 2; s++) {
      const int32_t link[2] = {owners[face->sides[s].cell], owners[face->sides[1 - s].cell]};
      int32_t known = links.count;
      if (link[0] != link[1]) {
        shares[link[0]][CUT_FACES]++;
        shares[link[0]][NEIGHBOURS] += sw_intern_add(&links, link, error) == known;
      }
    }
  sw_intern_clear(&links);
}

static void print_row(const sw_mesh *mesh, int ranks, sw_error *error) {
  int64_t ghost_count = 0;
  int64_t(*shares)[COLUMN_COUNT] = sw_alloc(ranks, sizeof *shares, error);
  int32_t *owners = sw_choose_owners(mesh, (sw_cell_loads){0}, ranks, error);
  sw_ghost *ghosts = owners ? sw_find_ghosts(mesh, owners, &ghost_count, error) : NULL;
  if (shares && ghosts) {
    for (sw_index cell = 0; cell < mesh->cell_count; cell++)
      shares[owners[cell]][CELLS]++;
    for (int64_t g = 0; g < ghost_count; g++)
      shares[ghosts[g].holder][GHOSTS]++;
    count_cuts(mesh, owners, shares, error);
    double most[COLUMN_COUNT] = {0};
    for (int rank = 0; rank < ranks; rank++)
      for (int column = 0; column < COLUMN_COUNT; column++)
        most[column] = fmax(most[column], (double)shares[rank][column]);
    double mean = (double)mesh->cell_count / ranks;
    printf("%6d %10.0f %10.3f %10.0f %10.0f %10.0f %10.2f\n", ranks, mean, most[CELLS] / mean,
           most[CUT_FACES], most[NEIGHBOURS], most[GHOSTS],
           most[CUT_FACES] / pow(mean, 1 - 1.0 / mesh->dimension));
  }
  free(ghosts);
  free(owners);
  free(shares);
}

int main(int count, char **words) {
  sw_error error = {0};
  if (count < 3)
    sw_error_set(&error, SW_BAD_INPUT, "usage: halo-sizes CASE RANKS...");
  sw_case *spec = count < 3 ? NULL : sw_case_load(words[1], NULL, 0, &error);
  sw_mesh *mesh = spec ? sw_case_make_mesh(spec, NULL, NULL, &error) : NULL;
  if (mesh)
    puts(" ranks mean cells  imbalance  cut faces neighbours     ghosts    surface");
  for (int i = 2; mesh && i < count && !sw_failed(&error); i++) {
    long ranks = strtol(words[i], NULL, 10);
    if (ranks < 1 || ranks > mesh->cell_count)
      sw_error_set(&error, SW_BAD_INPUT, "'%s' is no count of ranks for this mesh", words[i]);
    else
      print_row(mesh, (int)ranks, &error);
  }
  if (sw_failed(&error))
    fprintf(stderr, "error: %s\n", error.message);
  sw_mesh_free(mesh);
  sw_case_free(spec);
  return (int)error.status;
}
