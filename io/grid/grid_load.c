#include "io/grid/grid.h"

#include "io/text/names.h"
#include "kernels/support/machine.h"
#include "kernels/support/memory.h"

#include <endian.h>
#include <errno.h>
#include <hdf5.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { LISTED_DATASETS = 20 };

static double count_samples(const sw_grid_source *source) {
  double count = 1;
  for (int k = 0; k < source->axis_count; k++)
    count *= (double)source->axes[k].count;
  return count;
}

/* A dataset can claim any size without storing it, so compare with the machine first. */
static bool allocate(sw_grid *grid, sw_error *error) {
  double count = count_samples(&grid->source);
  size_t size = grid->single ? sizeof(float) : sizeof(double);
  if (count * (double)size > sw_machine_free_memory(1))
    return sw_fail(error, SW_BAD_INPUT,
                   "the grid in %s needs %.3g GB, more memory than is free here: crop or "
                   "coarsen it",
                   grid->source.path, count * (double)size * 1e-9);
  grid->values = sw_alloc((int64_t)count, size, error);
  return grid->values;
}

static bool read_floats(FILE *stream, sw_grid *grid, sw_error *error) {
  const sw_grid_source *source = &grid->source;
  double needed = count_samples(source) * sizeof(float);
  struct stat status = {0};
  if (fstat(fileno(stream), &status) != 0 || (double)status.st_size != needed)
    return sw_fail(error, SW_BAD_INPUT,
                   "%s has %lld bytes, but that shape needs %.0f as float32 without a header: "
                   "check `shape`, or give `dataset` if it is an HDF5 file",
                   source->path, (long long)status.st_size, needed);
  grid->single = true;
  if (!allocate(grid, error))
    return false;
  size_t count = (size_t)count_samples(source);
  float *values = grid->values;
  if (fread(values, sizeof(float), count, stream) != count)
    return sw_fail(error, SW_SYSTEM, "cannot read %s to its end", source->path);
  for (size_t k = 0; k < count; k++) {
    uint32_t bits = 0;
    memcpy(&bits, &values[k], sizeof bits);
    bits = source->big_endian ? be32toh(bits) : le32toh(bits);
    memcpy(&values[k], &bits, sizeof bits);
  }
  return true;
}

static bool load_raw(sw_grid *grid, sw_error *error) {
  FILE *stream = fopen(grid->source.path, "rb");
  if (!stream)
    return sw_fail(error, SW_BAD_INPUT, "cannot open %s: %s", grid->source.path, strerror(errno));
  bool done = read_floats(stream, grid, error);
  fclose(stream);
  return done;
}

static bool take_shape(hid_t space, sw_grid_source *source, sw_error *error) {
  hsize_t counts[H5S_MAX_RANK];
  int rank = H5Sget_simple_extent_dims(space, counts, NULL);
  if (rank != source->axis_count)
    return sw_fail(error, SW_BAD_INPUT, "the dataset in %s has %d indices, but `axes` names %d",
                   source->path, rank, source->axis_count);
  for (int k = 0; k < rank; k++) {
    int64_t *count = &source->axes[k].count;
    if (counts[k] < 2 || counts[k] > INT32_MAX || (*count && *count != (int64_t)counts[k]))
      return sw_fail(error, SW_BAD_INPUT,
                     "index %d of the dataset in %s has %llu samples: it needs at least 2, and as "
                     "many as `shape` says if that is given",
                     k + 1, source->path, (unsigned long long)counts[k]);
    *count = (int64_t)counts[k];
  }
  return true;
}

static bool read_dataset(hid_t dataset, sw_grid *grid, sw_error *error) {
  hid_t space = H5Dget_space(dataset), type = H5Dget_type(dataset);
  grid->single = H5Tget_size(type) <= sizeof(float);
  if (take_shape(space, &grid->source, error) && allocate(grid, error) &&
      H5Dread(dataset, grid->single ? H5T_NATIVE_FLOAT : H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL,
              H5P_DEFAULT, grid->values) < 0)
    sw_error_set(error, SW_BAD_INPUT,
                 "the dataset in %s cannot be read as numbers: it is of another type, damaged, or "
                 "compressed with a filter that is not installed",
                 grid->source.path);
  H5Tclose(type);
  H5Sclose(space);
  return !sw_failed(error);
}

static void fail_no_dataset(hid_t file, const sw_grid_source *source, sw_error *error) {
  sw_short_text texts[LISTED_DATASETS];
  const char *names[LISTED_DATASETS];
  int count = 0;
  for (; count < LISTED_DATASETS; count++) {
    names[count] = texts[count].text;
    if (H5Lget_name_by_idx(file, ".", H5_INDEX_NAME, H5_ITER_INC, (hsize_t)count, texts[count].text,
                           sizeof texts[count].text, H5P_DEFAULT) < 0)
      break;
  }
  sw_error_set(error, SW_BAD_INPUT, "%s has no dataset '%s'. %s", source->path,
               sw_excerpt(source->dataset).text,
               sw_name_advice(source->dataset, names, count).text);
}

static void load_hdf(sw_grid *grid, sw_error *error) {
  hid_t file = H5Fopen(grid->source.path, H5F_ACC_RDONLY, H5P_DEFAULT);
  if (file < 0) {
    sw_error_set(error, SW_BAD_INPUT,
                 "%s cannot be opened as HDF5: it is of another kind, cut short, or open for "
                 "writing. For raw float32, give `shape` in place of `dataset`",
                 grid->source.path);
    return;
  }
  hid_t dataset = H5Dopen2(file, grid->source.dataset, H5P_DEFAULT);
  if (dataset < 0) {
    fail_no_dataset(file, &grid->source, error);
  } else {
    read_dataset(dataset, grid, error);
    H5Dclose(dataset);
  }
  H5Fclose(file);
}

sw_grid *sw_grid_load(const sw_grid_source *source, sw_error *error) {
  sw_grid *grid = sw_new(sw_grid, 1, error);
  if (!grid)
    return NULL;
  grid->source = *source;
  if (source->dataset) {
    H5E_BEGIN_TRY {
      load_hdf(grid, error);
    }
    H5E_END_TRY;
  } else {
    load_raw(grid, error);
  }
  if (!sw_failed(error))
    return grid;
  sw_grid_free(grid);
  return NULL;
}

void sw_grid_free(sw_grid *grid) {
  if (grid)
    free(grid->values);
  free(grid);
}
