#include "io/output/hdf_transfer.h"

bool sw_hdf_transfer_begin(sw_hdf_transfer *transfer, const sw_hdf *file, const char *name,
                           const sw_hdf_rows *runs, int64_t run_count) {
  transfer->dataset = H5Dopen2(file->id, name, H5P_DEFAULT);
  transfer->in_file = H5Dget_space(transfer->dataset);
  transfer->in_memory = H5I_INVALID_HID;
  int dimensions = H5Sget_simple_extent_ndims(transfer->in_file);
  if (dimensions < 1 || dimensions > 3)
    return false;
  hsize_t lengths[3] = {1, 1, 1};
  H5Sget_simple_extent_dims(transfer->in_file, lengths, NULL);
  for (int i = 0; i < 3; i++)
    if (lengths[i] > (i == 0 ? INT64_MAX : INT32_MAX))
      return false;
  transfer->shape = (sw_hdf_shape){(int64_t)lengths[0], (int64_t)lengths[1], (int64_t)lengths[2]};

  bool ok = H5Sselect_none(transfer->in_file) >= 0;
  hsize_t total = 0;
  for (int64_t i = 0; ok && i < run_count; i++) {
    if (runs[i].count == 0)
      continue;
    hsize_t start[3] = {(hsize_t)runs[i].first};
    lengths[0] = (hsize_t)runs[i].count;
    ok = runs[i].first >= 0 && runs[i].count <= transfer->shape.rows - runs[i].first &&
         H5Sselect_hyperslab(transfer->in_file, total ? H5S_SELECT_OR : H5S_SELECT_SET, start, NULL,
                             lengths, NULL) >= 0;
    total += lengths[0];
  }
  lengths[0] = total ? total : 1;
  transfer->in_memory = H5Screate_simple(dimensions, lengths, NULL);
  return ok && (total || H5Sselect_none(transfer->in_memory) >= 0);
}

void sw_hdf_transfer_end(const sw_hdf_transfer *transfer) {
  H5Sclose(transfer->in_memory);
  H5Sclose(transfer->in_file);
  H5Dclose(transfer->dataset);
}

/* The format of HDF5 1.8 has checksums on all but the data. Files are never changed in place, so
 * they need no locks, which some cluster file systems lack. */
hid_t sw_hdf_access(void) {
  H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
  hid_t access = H5Pcreate(H5P_FILE_ACCESS);
  H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18);
  H5Pset_file_locking(access, false, true);
  return access;
}

hid_t sw_hdf_text_type(size_t size) {
  hid_t type = H5Tcopy(H5T_C_S1);
  H5Tset_size(type, size ? size : 1);
  H5Tset_strpad(type, H5T_STR_NULLPAD);
  return type;
}
