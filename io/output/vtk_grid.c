#include "io/output/vtk_grid.h"

#include "kernels/support/memory.h"

#include <omp.h>
#include <stdlib.h>

#define POINTS "/VTKHDF/Points"
#define CONNECTIVITY "/VTKHDF/Connectivity"
#define OFFSETS "/VTKHDF/Offsets"
#define TYPES "/VTKHDF/Types"
#define CELL_DATA "/VTKHDF/CellData"

static const char *const count_names[3] = {
    "/VTKHDF/NumberOfPoints", "/VTKHDF/NumberOfConnectivityIds", "/VTKHDF/NumberOfCells"};

enum { CELL_NUMBER, CELL_TAG, CELL_REGION, CELL_DEGREE, CELL_INTEGER_COUNT };
static const char *const cell_integer_names[CELL_INTEGER_COUNT] = {
    CELL_DATA "/cell", CELL_DATA "/tag", CELL_DATA "/region", CELL_DATA "/degree"};

enum { CHUNK_CELLS = 1 << 14, BLOCKS_A_THREAD = 16, MOST_CELL_BYTES = 64 };

/* VTK wants one type for offsets and connectivity. */
static hid_t index_type(int64_t points) {
  return points <= INT32_MAX ? H5T_NATIVE_INT32 : H5T_NATIVE_INT64;
}

double sw_vtk_grid_bytes(int64_t points, int64_t cells) {
  return (double)points * (points <= INT32_MAX ? 28 : 32) + (double)cells * MOST_CELL_BYTES;
}

static void mark_as_grid(const sw_hdf *file, sw_error *error) {
  const int version[2] = {1, 0};
  sw_hdf_set(file, "/VTKHDF", "Version", H5T_NATIVE_INT, 2, version, error);
  sw_hdf_set_text(file, "/VTKHDF", "Type", "UnstructuredGrid", error);
}

void sw_vtk_grid_add(const sw_hdf *file, const sw_drawing *drawing,
                     const sw_cell_estimates *estimates, sw_error *error) {
  int64_t points = drawing->total_points;
  sw_hdf_shape cells = {.rows = sw_global_inner_count(drawing->space->mesh)};
  const int64_t counts[3] = {points, points, cells.rows};
  for (int i = 0; i < 3; i++)
    sw_hdf_add(file, count_names[i], H5T_NATIVE_INT64, (sw_hdf_shape){.rows = 1}, &counts[i],
               error);
  mark_as_grid(file, error);
  sw_hdf_add(file, POINTS, H5T_NATIVE_DOUBLE, (sw_hdf_shape){points, 3, 0}, NULL, error);
  sw_hdf_add(file, CONNECTIVITY, index_type(points), (sw_hdf_shape){.rows = points}, NULL, error);
  sw_hdf_add(file, OFFSETS, index_type(points), (sw_hdf_shape){.rows = cells.rows + 1}, NULL,
             error);
  sw_hdf_write(file, OFFSETS, H5T_NATIVE_INT64, (sw_hdf_rows){cells.rows, 1}, &points, error);
  sw_hdf_add(file, TYPES, H5T_NATIVE_UINT8, cells, NULL, error);
  for (int i = 0; i < CELL_INTEGER_COUNT; i++)
    sw_hdf_add(file, cell_integer_names[i], i < CELL_REGION ? H5T_NATIVE_INT64 : H5T_NATIVE_INT32,
               cells, NULL, error);
  if (estimates->eta)
    sw_hdf_add(file, CELL_DATA "/eta", H5T_NATIVE_DOUBLE, cells, NULL, error);
  if (estimates->local_step)
    sw_hdf_add(file, CELL_DATA "/dt", H5T_NATIVE_DOUBLE, cells, NULL, error);
  if (estimates->level)
    sw_hdf_add(file, CELL_DATA "/level", H5T_NATIVE_INT32, cells, NULL, error);
}

void sw_vtk_grid_link(const sw_hdf *file, const char *other_file, sw_error *error) {
  const char *const names[] = {count_names[0], count_names[1], count_names[2], POINTS,
                               CONNECTIVITY,   OFFSETS,        TYPES,          CELL_DATA};
  for (size_t i = 0; i < sizeof names / sizeof *names; i++)
    sw_hdf_link(file, names[i], other_file, error);
  mark_as_grid(file, error);
}

/* A dataset with a row for each point, and what makes a block's rows. Threads call that at once. */
typedef struct {
  const char *name;
  hid_t type; /* of 8 bytes */
  int width;
  void (*fill)(const sw_drawing *drawing, int64_t block, const void *context, void *rows);
  const void *context;
} point_data;

static void write_point_data(const sw_hdf *file, const sw_drawing *drawing, const point_data *data,
                             sw_error *error) {
  int64_t chunk = (int64_t)omp_get_max_threads() * BLOCKS_A_THREAD;
  double *rows = sw_new(double, chunk *SW_BLOCK_POINTS * data->width, error);
  const sw_drawn_block *blocks = drawing->blocks;
  for (int64_t first = 0; first < drawing->block_count && !sw_failed(error); first += chunk) {
    int64_t end = first + chunk < drawing->block_count ? first + chunk : drawing->block_count;
    int64_t start = blocks[first].first_point;
#pragma omp parallel for schedule(static) if (end - first > 1)
    for (int64_t block = first; block < end; block++)
      data->fill(drawing, block, data->context,
                 rows + (blocks[block].first_point - start) * data->width);
    sw_hdf_write(file, data->name, data->type,
                 (sw_hdf_rows){drawing->point_offset + start, blocks[end].first_point - start},
                 rows, error);
  }
  free(rows);
}

static void fill_points(const sw_drawing *drawing, int64_t block, const void *unused, void *rows) {
  (void)unused;
  sw_drawing_place(drawing, block, rows);
}

/* A cell that is numbered the other way round is mirrored, or VTK would count it as negative. */
static void fill_connectivity(const sw_drawing *drawing, int64_t block, const void *unused,
                              void *rows) {
  (void)unused;
  const sw_mesh *mesh = drawing->space->mesh;
  int64_t *ids = rows;
  int64_t first = drawing->point_offset + drawing->blocks[block].first_point;
  for (sw_index cell = drawing->blocks[block].first_cell;
       cell < drawing->blocks[block + 1].first_cell; cell++) {
    const sw_drawn_cell *drawn = &sw_drawing_kind(drawing, cell)->cell;
    sw_cell_map map;
    sw_mapped_point centre;
    sw_cell_map_init(&map, mesh, cell);
    sw_cell_map_at(&map, sw_shapes[map.shape].centre, &centre);
    const int16_t *order = drawn->vtk_order[centre.determinant < 0];
    for (int i = 0; i < drawn->point_count; i++)
      *ids++ = first + order[i];
    first += drawn->point_count;
  }
}

static int64_t cell_integer(const sw_space *space, sw_index cell, int which) {
  const sw_mesh *mesh = space->mesh;
  const sw_label *label = &mesh->labels[mesh->cells[cell].label];
  switch (which) {
  case CELL_NUMBER:
    return mesh->cells[cell].global;
  case CELL_TAG:
    return mesh->cells[cell].tag;
  case CELL_REGION:
    return label->count ? mesh->groups[label->groups[0]].number : 0;
  default:
    return space->cells[cell].degree;
  }
}

static void write_cell_integers(const sw_hdf *file, const sw_drawing *drawing, sw_index first,
                                int count, int64_t *point, int64_t *values, sw_error *error) {
  sw_hdf_rows rows = {drawing->cell_offset + first, count};
  for (int i = 0; i < count; i++) {
    values[i] = *point;
    *point += sw_drawing_kind(drawing, first + i)->cell.point_count;
  }
  sw_hdf_write(file, OFFSETS, H5T_NATIVE_INT64, rows, values, error);
  for (int i = 0; i < count; i++)
    values[i] = sw_drawing_kind(drawing, first + i)->cell.vtk_type;
  sw_hdf_write(file, TYPES, H5T_NATIVE_INT64, rows, values, error);
  for (int which = 0; which < CELL_INTEGER_COUNT; which++) {
    for (int i = 0; i < count; i++)
      values[i] = cell_integer(drawing->space, first + i, which);
    sw_hdf_write(file, cell_integer_names[which], H5T_NATIVE_INT64, rows, values, error);
  }
}

void sw_vtk_grid_fill(const sw_hdf *file, const sw_drawing *drawing,
                      const sw_cell_estimates *estimates, sw_error *error) {
  write_point_data(file, drawing, &(point_data){POINTS, H5T_NATIVE_DOUBLE, 3, fill_points, NULL},
                   error);
  write_point_data(file, drawing,
                   &(point_data){CONNECTIVITY, H5T_NATIVE_INT64, 1, fill_connectivity, NULL},
                   error);
  sw_index owned = sw_inner_count(drawing->space->mesh);
  int64_t point = drawing->point_offset;
  int64_t *values = sw_new(int64_t, CHUNK_CELLS, error);
  for (sw_index first = 0; values && first < owned; first += CHUNK_CELLS)
    write_cell_integers(file, drawing, first,
                        owned - first < CHUNK_CELLS ? owned - first : CHUNK_CELLS, &point, values,
                        error);
  free(values);
  sw_hdf_rows rows = {drawing->cell_offset, owned};
  if (estimates->eta)
    sw_hdf_write(file, CELL_DATA "/eta", H5T_NATIVE_DOUBLE, rows, estimates->eta, error);
  if (estimates->local_step)
    sw_hdf_write(file, CELL_DATA "/dt", H5T_NATIVE_DOUBLE, rows, estimates->local_step, error);
  if (estimates->level)
    sw_hdf_write(file, CELL_DATA "/level", H5T_NATIVE_UINT8, rows, estimates->level, error);
}

void sw_vtk_field_add(const sw_hdf *file, const sw_drawing *drawing, const sw_named_field *field,
                      bool single, sw_error *error) {
  int width = sw_drawing_width(drawing->space, field->source.components);
  sw_hdf_add(file, sw_path_join(SW_VTK_POINT_DATA, field->name.text).text,
             single ? H5T_NATIVE_FLOAT : H5T_NATIVE_DOUBLE,
             (sw_hdf_shape){drawing->total_points, width > 1 ? width : 0, 0}, NULL, error);
}

typedef struct {
  const sw_field_source *field;
  double *work; /* [thread][SW_DRAWING_WORK] */
} evaluation;

static void fill_field(const sw_drawing *drawing, int64_t block, const void *context, void *rows) {
  const evaluation *job = context;
  sw_drawing_evaluate(drawing, block, job->field,
                      sw_drawing_width(drawing->space, job->field->components),
                      job->work + (int64_t)SW_DRAWING_WORK * omp_get_thread_num(), rows);
}

void sw_vtk_field_fill(const sw_hdf *file, const sw_drawing *drawing, const sw_named_field *field,
                       sw_error *error) {
  evaluation job = {.field = &field->source};
  job.work = sw_new(double, (int64_t)SW_DRAWING_WORK *omp_get_max_threads(), error);
  write_point_data(
      file, drawing,
      &(point_data){sw_path_join(SW_VTK_POINT_DATA, field->name.text).text, H5T_NATIVE_DOUBLE,
                    sw_drawing_width(drawing->space, field->source.components), fill_field, &job},
      error);
  free(job.work);
}
