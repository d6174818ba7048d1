#include "io/output/hdf_transfer.h"

#include "kernels/support/memory.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

bool sw_hdf_damaged(const sw_hdf *file, const char *what, sw_error *error) {
  return sw_fail(error, SW_BAD_INPUT, "%s is damaged: cannot make sense of '%s' in it",
                 file->path.text, what);
}

bool sw_hdf_open(sw_hdf *file, const char *path, const char *kind, int format, sw_error *error) {
  *file = (sw_hdf){.id = H5I_INVALID_HID, .folder = -1};
  snprintf(file->path.text, sizeof file->path.text, "%s", path);
  if (access(path, R_OK) != 0)
    return sw_fail_reading(path, error);
  hid_t properties = sw_hdf_access();
  file->id = H5Fopen(path, H5F_ACC_RDONLY, properties);
  H5Pclose(properties);
  if (file->id < 0)
    return sw_fail(error, SW_BAD_INPUT, "%s is damaged, cut short or not an HDF5 file", path);
  sw_error ignored = {0};
  sw_short_text found;
  int version = 0;
  if (!sw_hdf_get_text(file, "sipwave", &found, &ignored) || strcmp(found.text, kind) != 0)
    return sw_fail(error, SW_BAD_INPUT, "%s is damaged, or not a sipwave %s", path, kind);
  return sw_hdf_get(file, "format", H5T_NATIVE_INT, 1, &version, error) &&
         sw_check_format(path, version, format, error);
}

void sw_hdf_close(sw_hdf *file) {
  if (file->id >= 0)
    H5Fclose(file->id);
  file->id = H5I_INVALID_HID;
}

bool sw_hdf_has(const sw_hdf *file, const char *name) {
  return H5Lexists(file->id, name, H5P_DEFAULT) > 0;
}

bool sw_hdf_measure(const sw_hdf *file, const char *name, sw_hdf_shape *shape, sw_error *error) {
  sw_hdf_transfer transfer = {0};
  bool ok = sw_hdf_transfer_begin(&transfer, file, name, NULL, 0);
  *shape = transfer.shape;
  sw_hdf_transfer_end(&transfer);
  return ok || sw_hdf_damaged(file, name, error);
}

bool sw_hdf_read(const sw_hdf *file, const char *name, hid_t type, const sw_hdf_rows *runs,
                 int64_t run_count, int64_t width, void *data, sw_error *error) {
  sw_hdf_transfer transfer;
  bool ok =
      sw_hdf_transfer_begin(&transfer, file, name, runs, run_count) &&
      transfer.shape.columns * transfer.shape.layers == width &&
      H5Dread(transfer.dataset, type, transfer.in_memory, transfer.in_file, H5P_DEFAULT, data) >= 0;
  sw_hdf_transfer_end(&transfer);
  return ok || sw_hdf_damaged(file, name, error);
}

void *sw_hdf_read_all(const sw_hdf *file, const char *name, hid_t type, int64_t width, int64_t most,
                      int64_t *rows, sw_error *error) {
  sw_hdf_shape shape;
  *rows = 0;
  if (!sw_hdf_measure(file, name, &shape, error) ||
      (shape.rows > most && !sw_hdf_damaged(file, name, error)))
    return NULL;
  void *data = sw_alloc(shape.rows * width + 1, H5Tget_size(type), error);
  if (!data ||
      !sw_hdf_read(file, name, type, &(sw_hdf_rows){0, shape.rows}, 1, width, data, error)) {
    free(data);
    return NULL;
  }
  *rows = shape.rows;
  return data;
}

bool sw_hdf_get(const sw_hdf *file, const char *name, hid_t type, int count, void *values,
                sw_error *error) {
  hid_t attribute = H5Aopen(file->id, name, H5P_DEFAULT);
  hid_t space = H5Aget_space(attribute);
  bool ok = H5Sget_simple_extent_npoints(space) == count && H5Aread(attribute, type, values) >= 0;
  H5Sclose(space);
  H5Aclose(attribute);
  return ok || sw_hdf_damaged(file, name, error);
}

bool sw_hdf_get_text(const sw_hdf *file, const char *name, sw_short_text *text, sw_error *error) {
  *text = (sw_short_text){0};
  hid_t type = sw_hdf_text_type(sizeof text->text - 1);
  bool ok = sw_hdf_get(file, name, type, 1, text->text, error);
  H5Tclose(type);
  return ok;
}
