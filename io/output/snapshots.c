#include "io/output/snapshots.h"

#include "io/output/scene.h"
#include "io/output/slice.h"
#include "io/output/summary.h"
#include "io/output/vtk_grid.h"
#include "kernels/support/memory.h"
#include "kernels/support/random.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define FOLDER "snapshots"

struct sw_snapshots {
  sw_folder *folder;
  const sw_comm *comm;
  sw_drawing *drawing; /* null if no snapshots are planned */
  bool single;
  sw_short_text geometry; /* its file's name */
  double *times;          /* [count] */
  int64_t count, capacity;
  int64_t indexed, synced; /* how many of them are */
};

static sw_short_text snapshot_name(int64_t number) {
  sw_short_text name;
  snprintf(name.text, sizeof name.text, FOLDER "/u_%06" PRId64 ".hdf", number);
  return name;
}

sw_short_text sw_frequency_file(int number) {
  sw_short_text name;
  snprintf(name.text, sizeof name.text, FOLDER "/frequency_%03d.hdf", number);
  return name;
}

static double field_bytes(int64_t points, int width, bool single) {
  return (double)points * width * (single ? 4 : 8);
}

static double geometry_bytes(int64_t points, const sw_mesh *mesh, int64_t pixels) {
  return sw_vtk_grid_bytes(points, sw_global_inner_count(mesh)) +
         (double)pixels * (sizeof(sw_slice_pixel) + 1) + SW_SCENE_BYTES;
}

double sw_snapshots_bytes(const sw_output_plan *plan) {
  int64_t count = plan->snapshot_count + 2 * (int64_t)plan->frequency_count;
  const double overhead = 8192;
  const sw_mesh *mesh = plan->space->mesh;
  int64_t points = sw_drawing_point_count(plan->space);
  sw_comm_reduce_integers(mesh->comm, SW_SUM, &points, 1);
  if (count <= 0)
    return 0;
  int width = 0;
  for (int quantity = 0; quantity < SW_QUANTITY_COUNT; quantity++)
    if (quantity == SW_FIELD || plan->drawn >> quantity & 1)
      width +=
          sw_drawing_width(plan->space, sw_quantity_components(sw_space_setting(plan->space, false),
                                                               (sw_quantity)quantity));
  return geometry_bytes(points, mesh, SW_MAX_SLICE_PIXELS) +
         (double)count * (field_bytes(points, width, plan->single) + overhead);
}

/* Cells go rank by rank, so a run that resumes on another partition needs another geometry file. */
static sw_short_text geometry_name(const sw_drawing *drawing) {
  const sw_mesh *mesh = drawing->space->mesh;
  uint32_t sum = 0;
  for (sw_index cell = 0; cell < sw_inner_count(mesh); cell++) {
    int64_t place = drawing->cell_offset + cell;
    if (mesh->cells[cell].global != place)
      sum += (uint32_t)sw_mix(sw_mix((uint64_t)place) + (uint64_t)mesh->cells[cell].global);
  }
  int64_t total = sum;
  sw_comm_reduce_integers(mesh->comm, SW_SUM, &total, 1);
  sw_short_text name = {"geometry.h5"};
  if (total != 0)
    snprintf(name.text, sizeof name.text, "geometry-%08" PRIx32 ".h5", (uint32_t)total);
  return name;
}

static bool write_geometry(sw_snapshots *snapshots, const sw_output_plan *plan, sw_error *error) {
  const sw_drawing *drawing = snapshots->drawing;
  snapshots->geometry = geometry_name(drawing);
  sw_slice slice;
  sw_slice_init(&slice, drawing, plan->source_count > 0 ? plan->sources[0].at : NULL, error);
  uint8_t *outlines = sw_failed(error) ? NULL : sw_find_outlines(&slice, drawing, error);
  sw_hdf file;
  sw_hdf_create(&file, snapshots->folder, sw_path_join(FOLDER, snapshots->geometry.text).text,
                snapshots->comm, "geometry", SW_SNAPSHOT_FORMAT,
                geometry_bytes(drawing->total_points, drawing->space->mesh, slice.pixel_count),
                error);
  sw_vtk_grid_add(&file, drawing, &plan->estimates, error);
  sw_slice_add(&file, &slice, error);
  sw_scene_add(&file, &slice, outlines, plan, error);
  free(outlines);
  free(slice.pixels);
  if (sw_hdf_share(&file, error))
    sw_vtk_grid_fill(&file, drawing, &plan->estimates, error);
  /* One that earlier snapshots use must be on the disk before it replaces theirs. */
  return sw_hdf_commit(&file, snapshots->count > 0, error);
}

static void add_entry(json_t *files, sw_short_text name, double time) {
  json_array_append_new(files,
                        json_pack("{ssso}", "name", name.text, "time", sw_json_number(time)));
}

/* Takes over the list. */
static bool write_series(const sw_snapshots *snapshots, const char *name, json_t *files,
                         sw_error *error) {
  json_t *index = json_pack("{ssso}", "file-series-version", "1.0", "files", files);
  bool ok = sw_json_write(snapshots->folder, name, index, error);
  json_decref(index);
  return ok;
}

static bool write_index(sw_snapshots *snapshots, sw_error *error) {
  json_t *files = json_array();
  for (int64_t i = 0; sw_comm_rank(snapshots->comm) == 0 && i < snapshots->count; i++)
    add_entry(files, snapshot_name(i), snapshots->times[i]);
  bool ok = write_series(snapshots, SW_SERIES_FILE, files, error);
  if (ok)
    snapshots->indexed = snapshots->count;
  return ok;
}

static bool cut_back(sw_snapshots *snapshots, sw_error *error) {
  if (snapshots->count > 0 && !write_index(snapshots, error))
    return false;
  if (sw_comm_rank(snapshots->comm) == 0 && sw_folder_resumes(snapshots->folder)) {
    if (snapshots->count == 0)
      sw_folder_remove(snapshots->folder, SW_SERIES_FILE);
    for (int64_t i = snapshots->count; sw_folder_remove(snapshots->folder, snapshot_name(i).text);)
      i++;
    for (int64_t i = 0; i < snapshots->count; i++)
      sw_folder_adopt(snapshots->folder, snapshot_name(i).text, error);
  }
  return sw_comm_agree(snapshots->comm, error);
}

sw_snapshots *sw_snapshots_create(sw_folder *folder, const sw_output_plan *plan,
                                  const sw_output_marks *kept, sw_error *error) {
  const sw_comm *comm = sw_folder_comm(folder);
  sw_snapshots *snapshots = sw_new(sw_snapshots, 1, error);
  if (snapshots) {
    *snapshots = (sw_snapshots){.folder = folder, .comm = comm, .single = plan->single};
    if (sw_reserve(&snapshots->times, &snapshots->capacity, kept->snapshot_count, sizeof(double),
                   error))
      for (; snapshots->count < kept->snapshot_count; snapshots->count++)
        snapshots->times[snapshots->count] = kept->snapshot_times[snapshots->count];
    snapshots->synced = snapshots->count;
  }
  bool ok = sw_comm_agree(comm, error) && snapshots && cut_back(snapshots, error);
  if (ok && (plan->snapshot_count > 0 || plan->frequency_count > 0)) {
    snapshots->drawing = sw_drawing_create(plan->space, false, error);
    ok = snapshots->drawing && write_geometry(snapshots, plan, error);
  }
  if (ok)
    return snapshots;
  sw_snapshots_free(snapshots);
  return NULL;
}

void sw_snapshots_free(sw_snapshots *snapshots) {
  if (!snapshots)
    return;
  sw_drawing_free(snapshots->drawing);
  free(snapshots->times);
  free(snapshots);
}

static void begin_file(const sw_snapshots *snapshots, sw_hdf *file, sw_short_text name,
                       const char *kind, int count, const sw_named_field *fields, sw_error *error) {
  const sw_drawing *drawing = snapshots->drawing;
  int width = 0;
  for (int k = 0; k < count; k++)
    width += sw_drawing_width(drawing->space, fields[k].source.components);
  sw_hdf_create(file, snapshots->folder, name.text, snapshots->comm, kind, SW_SNAPSHOT_FORMAT,
                field_bytes(drawing->total_points, width, snapshots->single), error);
}

static bool end_file(const sw_snapshots *snapshots, sw_hdf *file, int count,
                     const sw_named_field *fields, sw_error *error) {
  sw_hdf_set_text(file, "/", "geometry", snapshots->geometry.text, error);
  sw_hdf_link(file, SW_SLICE_GROUP, snapshots->geometry.text, error);
  sw_vtk_grid_link(file, snapshots->geometry.text, error);
  for (int k = 0; k < count; k++)
    sw_vtk_field_add(file, snapshots->drawing, &fields[k], snapshots->single, error);
  bool shared = sw_hdf_share(file, error);
  for (int k = 0; shared && k < count; k++)
    sw_vtk_field_fill(file, snapshots->drawing, &fields[k], error);
  return sw_hdf_commit(file, false, error);
}

bool sw_snapshots_add_frequency(sw_snapshots *snapshots, const sw_frequencies *frequencies,
                                int number, int count, const sw_named_field *fields,
                                sw_error *error) {
  sw_hdf file;
  begin_file(snapshots, &file, sw_frequency_file(number), "frequency", count, fields, error);
  sw_hdf_set(&file, "/", "frequency", H5T_NATIVE_DOUBLE, 0, &frequencies->values[number], error);
  if (!end_file(snapshots, &file, count, fields, error) || number + 1 < frequencies->count)
    return !sw_failed(error);
  json_t *files = json_array();
  for (int k = 0; k < frequencies->count; k++)
    add_entry(files, sw_frequency_file(k), frequencies->values[k]);
  return write_series(snapshots, SW_FREQUENCY_SERIES_FILE, files, error);
}

bool sw_snapshots_add(sw_snapshots *snapshots, int64_t step, double time, int count,
                      const sw_named_field *fields, sw_error *error) {
  if (!snapshots->drawing)
    return true;
  sw_reserve(&snapshots->times, &snapshots->capacity, snapshots->count + 1, sizeof(double), error);
  sw_hdf file;
  begin_file(snapshots, &file, snapshot_name(snapshots->count), SW_SNAPSHOT_KIND, count, fields,
             error);
  sw_hdf_set(&file, "/", "time", H5T_NATIVE_DOUBLE, 0, &time, error);
  sw_hdf_set(&file, "/", "step", H5T_NATIVE_INT64, 0, &step, error);
  if (!end_file(snapshots, &file, count, fields, error))
    return false;
  snapshots->times[snapshots->count++] = time;
  /* Writing the whole index after each one would take quadratic time. */
  return snapshots->count - snapshots->indexed <= snapshots->count / 200 ||
         write_index(snapshots, error);
}

bool sw_snapshots_flush(sw_snapshots *snapshots, sw_error *error) {
  return snapshots->indexed == snapshots->count || write_index(snapshots, error);
}

bool sw_snapshots_sync(sw_snapshots *snapshots, sw_output_marks *marks, sw_error *error) {
  marks->snapshot_count = snapshots->count;
  marks->snapshot_times = snapshots->times;
  if (!sw_snapshots_flush(snapshots, error))
    return false;
  const char *directory = sw_folder_path(snapshots->folder);
  if (snapshots->synced < snapshots->count) {
    sw_path inner = sw_path_join(directory, FOLDER);
    for (; snapshots->synced < snapshots->count; snapshots->synced++)
      sw_file_sync(sw_path_join(directory, snapshot_name(snapshots->synced).text).text, error);
    sw_file_sync(sw_path_join(inner.text, snapshots->geometry.text).text, error);
    sw_file_sync(inner.text, error);
  }
  return sw_comm_agree(snapshots->comm, error);
}
