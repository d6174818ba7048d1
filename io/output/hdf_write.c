#include "io/output/hdf_transfer.h"

#include <fcntl.h>
#include <libgen.h>
#include <string.h>
#include <unistd.h>

enum { METADATA_BYTES = 1 << 16, EMPTY_FILE_BYTES = 1 << 13 };

static void check(const sw_hdf *file, bool ok, const char *what, sw_error *error) {
  if (!ok)
    sw_error_set(error, SW_SYSTEM, "cannot write %s: HDF5 failed on %s. Is the disk full?",
                 file->path.text, what);
}

/* Without time stamps, equal contents give equal files. */
static hid_t timeless_properties(hid_t class) {
  hid_t properties = H5Pcreate(class);
  H5Pset_obj_track_times(properties, false);
  return properties;
}

typedef struct {
  char bytes[EMPTY_FILE_BYTES];
  size_t size;
} file_image;

static bool make_empty_image(file_image *image) {
  hid_t access = sw_hdf_access();
  hid_t creation = timeless_properties(H5P_FILE_CREATE);
  H5Pset_fapl_core(access, EMPTY_FILE_BYTES, false);
  hid_t empty = H5Fcreate("/dev/null/empty", H5F_ACC_TRUNC, creation, access);
  H5Fflush(empty, H5F_SCOPE_LOCAL);
  /* H5Fget_file_image of HDF5 1.10 spoils the superblock's checksum, so it only gives the size. */
  ssize_t size = H5Fget_file_image(empty, NULL, 0);
  void *memory = NULL;
  if (size > 0 && size <= EMPTY_FILE_BYTES && H5Fget_vfd_handle(empty, access, &memory) >= 0)
    memcpy(image->bytes, *(void **)memory, (size_t)size);
  H5Fclose(empty);
  H5Pclose(creation);
  H5Pclose(access);
  image->size = (size_t)size;
  return memory;
}

/* ROMIO takes whatever comes before a colon for the name of a file system. So a folder with one in
 * its path is named by a descriptor. */
static sw_path path_for_mpi(sw_hdf *file) {
  sw_path path = sw_path_partial(file->path.text), folder = path, plain;
  if (strchr(path.text, ':'))
    file->folder = open(dirname(folder.text), O_PATH | O_DIRECTORY | O_CLOEXEC);
  if (file->folder < 0)
    return path;
  snprintf(plain.text, sizeof plain.text, "/proc/self/fd/%d%s", file->folder,
           strrchr(path.text, '/'));
  return plain;
}

static void open_partial(sw_hdf *file, bool parallel, sw_error *error) {
  hid_t access = sw_hdf_access();
#if defined(SIPWAVE_MPI) && defined(H5_HAVE_PARALLEL)
  if (parallel)
    H5Pset_fapl_mpio(access, MPI_COMM_WORLD, MPI_INFO_NULL);
#else
  if (parallel)
    sw_error_set(error, SW_SYSTEM, "several ranks need sipwave built with a parallel HDF5");
#endif
  sw_path path = parallel ? path_for_mpi(file) : sw_path_partial(file->path.text);
  file->id = H5Fopen(path.text, H5F_ACC_RDWR, access);
  H5Pclose(access);
  if (parallel && file->id < 0)
    sw_error_set(error, SW_SYSTEM,
                 "cannot write %s: MPI failed to open it. All ranks must see this folder, on a "
                 "file system that their MPI can write to",
                 file->path.text);
  check(file, file->id >= 0, "opening it", error);
}

static void close_partial(sw_hdf *file, sw_error *error) {
  if (file->id >= 0)
    check(file, H5Fclose(file->id) >= 0, "closing it", error);
  if (file->folder >= 0)
    close(file->folder);
  file->id = H5I_INVALID_HID;
  file->folder = -1;
}

void sw_hdf_create(sw_hdf *file, sw_folder *folder, const char *name, const sw_comm *comm,
                   const char *kind, int format, double bytes, sw_error *error) {
  *file = (sw_hdf){H5I_INVALID_HID, sw_path_join(sw_folder_path(folder), name), comm, -1};
  if (sw_comm_rank(comm) != 0 || sw_failed(error))
    return;
  file_image image;
  check(file, make_empty_image(&image), "making it", error);
  if (!sw_failed(error) && sw_folder_claim(folder, name, error) &&
      sw_partial_write(file->path.text, image.bytes, image.size, bytes + METADATA_BYTES, error))
    open_partial(file, false, error);
  sw_hdf_set_text(file, "/", "sipwave", kind, error);
  sw_hdf_set(file, "/", "format", H5T_NATIVE_INT, 0, &format, error);
}

/* Makes the groups that lead to `name`. */
static void make_groups(const sw_hdf *file, const char *name) {
  hid_t creation = timeless_properties(H5P_GROUP_CREATE);
  for (const char *slash = strchr(name + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
    sw_short_text group;
    snprintf(group.text, sizeof group.text, "%.*s", (int)(slash - name), name);
    if (H5Lexists(file->id, group.text, H5P_DEFAULT) == 0)
      H5Gclose(H5Gcreate2(file->id, group.text, H5P_DEFAULT, creation, H5P_DEFAULT));
  }
  H5Pclose(creation);
}

void sw_hdf_add(const sw_hdf *file, const char *name, hid_t type, sw_hdf_shape shape,
                const void *data, sw_error *error) {
  if (file->id < 0)
    return;
  make_groups(file, name);
  hsize_t lengths[3] = {(hsize_t)shape.rows, (hsize_t)shape.columns, (hsize_t)shape.layers};
  hid_t space = H5Screate_simple(1 + (shape.columns > 0) + (shape.layers > 0), lengths, NULL);
  hid_t creation = timeless_properties(H5P_DATASET_CREATE);
  H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY);
  H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER);
  hid_t dataset = H5Dcreate2(file->id, name, type, space, H5P_DEFAULT, creation, H5P_DEFAULT);
  check(file, H5Dclose(dataset) >= 0, name, error);
  H5Pclose(creation);
  H5Sclose(space);
  if (data)
    sw_hdf_write(file, name, type, (sw_hdf_rows){0, shape.rows}, data, error);
}

void sw_hdf_set(const sw_hdf *file, const char *group, const char *name, hid_t type, int count,
                const void *values, sw_error *error) {
  if (file->id < 0)
    return;
  hsize_t length = (hsize_t)count;
  hid_t space = count ? H5Screate_simple(1, &length, NULL) : H5Screate(H5S_SCALAR);
  hid_t attribute =
      H5Acreate_by_name(file->id, group, name, type, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
  check(file, H5Awrite(attribute, type, values) >= 0, name, error);
  H5Aclose(attribute);
  H5Sclose(space);
}

void sw_hdf_set_text(const sw_hdf *file, const char *group, const char *name, const char *text,
                     sw_error *error) {
  hid_t type = sw_hdf_text_type(strlen(text));
  sw_hdf_set(file, group, name, type, 0, text, error);
  H5Tclose(type);
}

void sw_hdf_link(const sw_hdf *file, const char *name, const char *other_file, sw_error *error) {
  if (file->id < 0)
    return;
  make_groups(file, name);
  check(file, H5Lcreate_external(other_file, name, file->id, name, H5P_DEFAULT, H5P_DEFAULT) >= 0,
        name, error);
}

bool sw_hdf_share(sw_hdf *file, sw_error *error) {
  if (sw_comm_size(file->comm) > 1) {
    close_partial(file, error);
    if (sw_comm_agree(file->comm, error))
      open_partial(file, true, error);
  }
  return sw_comm_agree(file->comm, error);
}

static void write_selection(const sw_hdf *file, const char *name, hid_t type,
                            const sw_hdf_rows *runs, int64_t run_count, hid_t properties,
                            const void *data, sw_error *error) {
  if (file->id < 0)
    return;
  sw_hdf_transfer transfer;
  check(file,
        sw_hdf_transfer_begin(&transfer, file, name, runs, run_count) &&
            H5Dwrite(transfer.dataset, type, transfer.in_memory, transfer.in_file, properties,
                     data) >= 0,
        name, error);
  sw_hdf_transfer_end(&transfer);
}

void sw_hdf_write(const sw_hdf *file, const char *name, hid_t type, sw_hdf_rows rows,
                  const void *data, sw_error *error) {
  if (rows.count > 0)
    write_selection(file, name, type, &rows, 1, H5P_DEFAULT, data, error);
}

void sw_hdf_write_runs(const sw_hdf *file, const char *name, hid_t type, const sw_hdf_rows *runs,
                       int64_t run_count, const void *data, sw_error *error) {
  hid_t properties = H5Pcreate(H5P_DATASET_XFER);
#ifdef H5_HAVE_PARALLEL
  if (sw_comm_size(file->comm) > 1)
    H5Pset_dxpl_mpio(properties, H5FD_MPIO_COLLECTIVE);
#endif
  write_selection(file, name, type, runs, run_count, properties, data, error);
  H5Pclose(properties);
}

bool sw_hdf_commit(sw_hdf *file, bool durable, sw_error *error) {
  close_partial(file, error);
  bool first = sw_comm_rank(file->comm) == 0;
  if (durable && !first && !sw_failed(error)) /* another machine holds what its ranks wrote */
    sw_file_sync(sw_path_partial(file->path.text).text, error);
  bool ok = sw_comm_agree(file->comm, error);
  if (first && ok)
    sw_partial_commit(file->path.text, durable, error);
  else if (first)
    sw_partial_discard(file->path.text);
  if (first && ok && !durable)
    sw_file_start_sync(file->path.text);
  return sw_comm_agree(file->comm, error);
}
