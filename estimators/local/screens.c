#include "estimators/local/screens.h"

#include "estimators/algebra/arrow.h"
#include "estimators/algebra/certify.h"
#include "estimators/local/face.h"
#include "estimators/local/lines.h"
#include "estimators/local/mirrors.h"
#include "estimators/local/stiffness.h"

/* From so many unknowns on, it pays to look for a cell's mirror images too. */
enum { DEAR_UNKNOWNS = 150 };

/* From so many on, a quick search bounds a cell's eigenvalue by its edges. */
enum { ARROW_UNKNOWNS = 300 };

enum { CELL_BITS = 7, PATCH_BITS = 20 };

double sw_cell_bound_cost(const sw_basis_tables *tables, sw_index cell) {
  const double sampling = 2e4; /* a point's share of it, in operations that take as long */
  const sw_space *space = tables->space;
  double n = sw_cell_unknowns(space, cell);
  double points = sw_cell_table(tables, cell)->count;
  return n * n * (n + space->mesh->dimension * sw_cell_components(space, cell) * points) +
         sampling * points;
}

/* Between these two, the cell's faces are added to its stiffness, as the workspace's only block. */
static bool start_cell(sw_workspace *work, sw_index cell, sw_local_cell *local, sw_error *error) {
  const sw_space *space = work->tables->space;
  sw_local_cell_init(local, space, cell);
  return sw_blocks_single(&work->blocks, sw_cell_unknowns(space, cell), error) &&
         (sw_cell_has_lines(space, cell) ? sw_start_stiffness : sw_add_stiffness)(
             work, local, sw_block(&work->blocks, 0, 0), error);
}

static bool end_cell(sw_workspace *work, const sw_local_cell *local, sw_error *error) {
  return sw_add_gathered(work, local, sw_block(&work->blocks, 0, 0), error);
}

static void hash_cell(void *context, sw_index cell, sw_hash *hash) {
  const sw_screens *screens = context;
  const sw_mesh *mesh = screens->space->mesh;
  if (sw_cell_unknowns(screens->space, cell) >= DEAR_UNKNOWNS &&
      sw_hash_box(hash, screens->space, screens->penalty, cell))
    return;
  sw_hash_cell(hash, screens->hashes, cell);
  for (int64_t k = mesh->first_cell_face[cell]; k < mesh->first_cell_face[cell + 1]; k++) {
    sw_index face = mesh->cell_faces[k].face;
    bool penalised = sw_face_penalised(screens->space, face);
    sw_hash_integer(hash, penalised ? 1 + (uint64_t)mesh->cell_faces[k].side : 0);
    if (penalised)
      sw_hash_face(hash, screens->space, screens->penalty, screens->hashes, face);
  }
}

/* About those on a hexahedron's edges. */
static int edge_unknowns(const sw_space *space, sw_index cell) {
  return sw_cell_components(space, cell) * (12 * space->cells[cell].degree);
}

static bool solve_cell(void *context, sw_workspace *work, sw_index cell, double *bound,
                       sw_error *error) {
  const sw_screens *screens = context;
  const sw_mesh *mesh = screens->space->mesh;
  sw_local_cell local;
  if (!start_cell(work, cell, &local, error))
    return false;
  for (int64_t k = mesh->first_cell_face[cell]; k < mesh->first_cell_face[cell + 1]; k++) {
    sw_index face = mesh->cell_faces[k].face;
    if (sw_face_penalised(screens->space, face) &&
        !sw_add_face_bound(work, screens->penalty, face, mesh->cell_faces[k].side, 1,
                           sw_block(&work->blocks, 0, 0), error))
      return false;
  }
  *bound = 0;
  if (!end_cell(work, &local, error))
    return false;
  if (screens->penalty->quick && sw_cell_unknowns(screens->space, cell) >= ARROW_UNKNOWNS &&
      sw_cell_has_lines(screens->space, cell) &&
      !sw_arrow_bound(&work->blocks, edge_unknowns(screens->space, cell), CELL_BITS, &work->small,
                      &work->spare, bound, error))
    return false;
  return *bound > 0 || sw_certify_largest(&work->blocks, CELL_BITS, bound, error);
}

const sw_job_kind sw_cell_jobs = {"time step: cells", hash_cell, solve_cell, NULL};

typedef struct {
  const sw_screens *screens;
  int member_count, face_count;
  const sw_index *members;
  const sw_patch_face *faces;
} patch_parts;

static patch_parts parts_of(const sw_screens *screens, sw_index patch) {
  const sw_patches *all = screens->patches;
  return (patch_parts){screens, (int)(all->first_member[patch + 1] - all->first_member[patch]),
                       (int)(all->first_face[patch + 1] - all->first_face[patch]),
                       &all->members[all->first_member[patch]],
                       &all->faces[all->first_face[patch]]};
}

/* The weight of a patch's face over that of the member on one of its sides; 0 if none counts. */
static double weight_ratio(const patch_parts *patch, int k, int side) {
  const sw_mesh *mesh = patch->screens->space->mesh;
  const sw_patch_face *face = &patch->faces[k];
  if (face->members[side] == SW_NONE || !sw_face_penalised(patch->screens->space, face->face))
    return 0;
  int shape = mesh->side_maps[mesh->faces[face->face].sides[0].map].face_shape;
  double corners = patch->screens->patches->corner_counts[patch->members[face->members[side]]];
  return corners / sw_shapes[shape].vertex_count;
}

static double corner_screen(const patch_parts *patch, int member) {
  double ratio = 1;
  for (int k = 0; k < patch->face_count; k++)
    for (int side = 0; side < 2; side++)
      if (patch->faces[k].members[side] == member)
        ratio = fmax(ratio, weight_ratio(patch, k, side));
  return ratio * patch->screens->cell_bounds[patch->members[member]];
}

double sw_patch_screen(const sw_screens *screens, sw_index patch) {
  patch_parts parts = parts_of(screens, patch);
  double largest = 0;
  for (int member = 0; member < parts.member_count; member++)
    largest = fmax(largest, screens->cell_bounds[parts.members[member]]);
  for (int k = 0; k < parts.face_count; k++)
    for (int side = 0; side < 2; side++)
      if (parts.faces[k].members[side] != SW_NONE)
        largest =
            fmax(largest, weight_ratio(&parts, k, side) *
                              screens->cell_bounds[parts.members[parts.faces[k].members[side]]]);
  return largest;
}

static void hash_patch(void *context, sw_index patch, sw_hash *hash) {
  const sw_screens *screens = context;
  patch_parts parts = parts_of(screens, patch);
  for (int member = 0; member < parts.member_count; member++) {
    sw_index cell = parts.members[member];
    sw_hash_cell(hash, screens->hashes, cell);
    sw_hash_integer(hash, (uint64_t)screens->patches->corner_counts[cell]);
  }
  for (int k = 0; k < parts.face_count; k++) {
    const sw_patch_face *face = &parts.faces[k];
    if (!sw_face_penalised(screens->space, face->face))
      continue;
    sw_hash_integer(hash, (uint64_t)face->members[0]);
    sw_hash_integer(hash, (uint64_t)face->members[1]);
    sw_hash_face(hash, screens->space, screens->penalty, screens->hashes, face->face);
  }
}

static bool assemble_corner(const patch_parts *patch, sw_workspace *work, int member,
                            sw_error *error) {
  sw_local_cell local;
  if (!start_cell(work, patch->members[member], &local, error))
    return false;
  for (int k = 0; k < patch->face_count; k++)
    for (int side = 0; side < 2; side++)
      if (patch->faces[k].members[side] == member && weight_ratio(patch, k, side) > 0 &&
          !sw_add_face_bound(work, patch->screens->penalty, patch->faces[k].face, side,
                             weight_ratio(patch, k, side), sw_block(&work->blocks, 0, 0), error))
        return false;
  return end_cell(work, &local, error);
}

static bool solve_corners(void *context, sw_workspace *work, sw_index patch, double *above,
                          sw_error *error) {
  const sw_screens *screens = context;
  patch_parts parts = parts_of(screens, patch);
  *above = 0;
  for (int member = 0; member < parts.member_count && *above == 0; member++) {
    if (corner_screen(&parts, member) <= screens->threshold)
      continue;
    if (!assemble_corner(&parts, work, member, error))
      return false;
    *above = !sw_blocks_definite(&work->blocks, screens->threshold, -1);
  }
  return true;
}

/* Twins may differ in their cells' bounds, so the cost must not depend on those. Most patches end
 * early or skip most members. */
static bool cost_corners(void *context, sw_workspace *work, sw_index patch, double *cost,
                         sw_error *error) {
  (void)error;
  patch_parts parts = parts_of(context, patch);
  *cost = 0;
  for (int member = 0; member < parts.member_count; member++)
    *cost += sw_cell_bound_cost(work->tables, parts.members[member]) / 2;
  return true;
}

const sw_job_kind sw_corner_jobs = {"time step: corners", hash_patch, solve_corners, cost_corners};

static bool plan_patch(const patch_parts *patch, sw_blocks *blocks, sw_error *error) {
  if (!sw_blocks_start(blocks, patch->member_count, error))
    return false;
  for (int member = 0; member < patch->member_count; member++)
    blocks->rows[member].size = sw_cell_unknowns(patch->screens->space, patch->members[member]);
  for (int k = 0; k < patch->face_count; k++)
    if (patch->faces[k].members[1] != SW_NONE)
      sw_blocks_link(blocks, patch->faces[k].members[0], patch->faces[k].members[1]);
  return sw_blocks_plan(blocks, error);
}

/* The unknowns are scaled by the roots of the members' weights, which makes the mass I again.
 * That gives the matrices of Geevers and van der Vegt (2017), Theorem 6.3. */
static bool assemble_patch(const patch_parts *patch, sw_workspace *work, sw_error *error) {
  if (!plan_patch(patch, &work->blocks, error) || !sw_blocks_zero(&work->blocks, error))
    return false;
  for (int member = 0; member < patch->member_count; member++) {
    sw_local_cell local;
    sw_local_cell_init(&local, patch->screens->space, patch->members[member]);
    if (!sw_add_stiffness(work, &local, sw_block(&work->blocks, member, member), error))
      return false;
  }
  for (int k = 0; k < patch->face_count; k++) {
    const double scales[2] = {sqrt(weight_ratio(patch, k, 0)), sqrt(weight_ratio(patch, k, 1))};
    if (scales[0] > 0 && !sw_add_face_form(work, patch->screens->penalty, patch->faces[k].face,
                                           patch->faces[k].members, scales, error))
      return false;
  }
  return true;
}

static bool solve_patch(void *context, sw_workspace *work, sw_index patch, double *eigenvalue,
                        sw_error *error) {
  sw_screens *screens = context;
  patch_parts parts = parts_of(screens, patch);
  if (!assemble_patch(&parts, work, error))
    return false;
  double record;
#pragma omp critical(sw_patch_record)
  record = screens->record;
  /* A patch that ties with the record is solved too, so that the order of work cannot matter. */
  double level = fmax(screens->threshold, record * (1 - ldexp(1, -PATCH_BITS)));
  *eigenvalue = 0;
  if (level > 0 && sw_blocks_definite(&work->blocks, level, -1))
    return true;
  if (!sw_certify_largest(&work->blocks, PATCH_BITS, eigenvalue, error))
    return false;
#pragma omp critical(sw_patch_record)
  screens->record = fmax(screens->record, *eigenvalue);
  return true;
}

static bool cost_patch(void *context, sw_workspace *work, sw_index patch, double *cost,
                       sw_error *error) {
  /* With its factor, 512 MB for each thread. */
  const int64_t most_entries = 32 << 20;
  const int most_members = 4096;
  patch_parts parts = parts_of(context, patch);
  *cost = INFINITY;
  if (parts.member_count > most_members)
    return true;
  if (!plan_patch(&parts, &work->blocks, error))
    return false;
  if (work->blocks.entry_count > most_entries)
    return true;
  *cost = work->blocks.work;
  for (int member = 0; member < parts.member_count; member++)
    *cost += 2 * sw_cell_bound_cost(work->tables, parts.members[member]);
  return true;
}

const sw_job_kind sw_patch_jobs = {"time step: patches", hash_patch, solve_patch, cost_patch};
