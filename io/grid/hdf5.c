/* HDF5 files, with their dimension scales. NetCDF-4 files are such files. */
#include "io/grid/conventions.h"

#include "io/text/names.h"
#include "kernels/support/serial.h"

#include <hdf5.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_CHOICES = 1000 };

/* What is read: the file's state. */
typedef struct {
  const char *dataset, *member;
} selection;

typedef struct {
  sw_grid_file *file;
  const char *names[MAX_CHOICES];
  int count;
  sw_error *error;
} choices;

static hid_t open_file(const sw_grid_file *file, sw_error *error) {
  hid_t access = H5Pcreate(H5P_FILE_ACCESS);
#if H5_VERSION_GE(1, 12, 1) || (H5_VERS_MINOR == 10 && H5_VERS_RELEASE >= 7)
  /* Some NFS and Lustre mounts have no locks, and reading needs none. */
  H5Pset_file_locking(access, false, true);
#endif
  hid_t id = H5Fopen(file->full_path, H5F_ACC_RDONLY, access);
  H5Pclose(access);
  if (id < 0)
    sw_error_set(error, SW_BAD_INPUT,
                 "%s cannot be opened as HDF5: it is damaged, cut short, or open for writing",
                 file->source.path);
  return id;
}

/* Of size 0 unless it is a number. Closes the type. */
static sw_sample_type sample_type(hid_t type) {
  H5T_class_t class = H5Tget_class(type);
  sw_sample_type sample = {'f',
                           class == H5T_FLOAT || class == H5T_INTEGER ? (int)H5Tget_size(type) : 0};
  if (class == H5T_INTEGER)
    sample.kind = H5Tget_sign(type) == H5T_SGN_NONE ? 'u' : 'i';
  H5Tclose(type);
  return sample;
}

/* These two close the space. */
static int64_t point_count(hid_t space) {
  int64_t count = H5Sget_simple_extent_npoints(space);
  H5Sclose(space);
  return count;
}

static int rank_of(hid_t space, hsize_t counts[H5S_MAX_RANK]) {
  int rank = H5Sget_simple_extent_dims(space, counts, NULL);
  H5Sclose(space);
  return rank;
}

static int attribute_numbers(const void *dataset, const char *name, double *values, int most) {
  hid_t attribute = H5Aopen(*(const hid_t *)dataset, name, H5P_DEFAULT);
  int64_t count = point_count(H5Aget_space(attribute));
  bool read = count > 0 && count <= most && H5Aread(attribute, H5T_NATIVE_DOUBLE, values) >= 0;
  H5Aclose(attribute);
  return read ? (int)count : 0;
}

/* One of the texts in an attribute, whether their length is fixed or not. */
static sw_short_text attribute_item(hid_t dataset, const char *name, int item) {
  sw_short_text text = {""};
  hid_t attribute = H5Aopen(dataset, name, H5P_DEFAULT), type = H5Aget_type(attribute);
  int64_t count = point_count(H5Aget_space(attribute));
  bool varies = H5Tis_variable_str(type) > 0;
  size_t size = varies ? sizeof(char *) : H5Tget_size(type);
  char *data =
      H5Tget_class(type) == H5T_STRING && item < count ? calloc((size_t)count, size) : NULL;
  if (data && H5Aread(attribute, type, data) >= 0) {
    char **texts = (char **)data;
    if (!varies)
      memcpy(text.text, data + (size_t)item * size, size < sizeof text ? size : sizeof text - 1);
    else if (texts[item])
      text = sw_excerpt(texts[item]);
    for (int64_t k = 0; varies && k < count; k++)
      H5free_memory(texts[k]);
  }
  free(data);
  H5Tclose(type);
  H5Aclose(attribute);
  return text;
}

static sw_short_text attribute_text(const void *dataset, const char *name) {
  return attribute_item(*(const hid_t *)dataset, name, 0);
}

static const char *last_part(const char *path) {
  return strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
}

static void add_choice(choices *list, const char *name) {
  if (list->count < MAX_CHOICES)
    list->names[list->count] = sw_pool_format(list->file->pool, list->error, "%s", name);
  list->count += list->count < MAX_CHOICES && !sw_failed(list->error);
}

static herr_t consider_dataset(hid_t root, const char *name, const H5L_info_t *link, void *list) {
  hid_t dataset = link->type == H5L_TYPE_HARD ? H5Dopen2(root, name, H5P_DEFAULT) : -1;
  if (dataset < 0)
    return 0;
  hid_t type = H5Dget_type(dataset);
  bool compound = H5Tget_class(type) == H5T_COMPOUND;
  hsize_t counts[H5S_MAX_RANK];
  if ((sample_type(type).size || compound) && point_count(H5Dget_space(dataset)) > 1 &&
      strcmp(attribute_text(&dataset, "CLASS").text, "DIMENSION_SCALE") != 0 &&
      !sw_is_auxiliary(last_part(name), rank_of(H5Dget_space(dataset), counts)))
    add_choice(list, name);
  H5Dclose(dataset);
  return 0;
}

static hid_t choose_dataset(sw_grid_file *file, hid_t root, sw_error *error) {
  selection *chosen = file->state;
  const char *wanted = chosen->dataset = file->source.dataset;
  hid_t dataset = wanted ? H5Dopen2(root, wanted, H5P_DEFAULT) : -1;
  if (dataset >= 0)
    return dataset;
  choices list = {.file = file, .error = error};
  H5Lvisit(root, H5_INDEX_NAME, H5_ITER_INC, consider_dataset, &list);
  int k = sw_grid_choose(file, "dataset", wanted, list.names, list.count, error);
  return k < 0 ? -1 : H5Dopen2(root, chosen->dataset = list.names[k], H5P_DEFAULT);
}

static void choose_member(sw_grid_file *file, hid_t type, sw_error *error) {
  choices list = {.file = file, .error = error};
  for (int k = 0; k < H5Tget_nmembers(type); k++) {
    char *name = H5Tget_member_name(type, (unsigned)k);
    if (name && sample_type(H5Tget_member_type(type, (unsigned)k)).size)
      add_choice(&list, name);
    H5free_memory(name);
  }
  int k = sw_grid_choose(file, "member", file->source.member, list.names, list.count, error);
  if (k < 0)
    return;
  ((selection *)file->state)->member = list.names[k];
  file->type =
      sample_type(H5Tget_member_type(type, (unsigned)H5Tget_member_index(type, list.names[k])));
}

static bool take_type(sw_grid_file *file, hid_t dataset, sw_error *error) {
  hid_t type = H5Dget_type(dataset);
  bool compound = H5Tget_class(type) == H5T_COMPOUND;
  file->type = sample_type(H5Tcopy(type));
  if (compound)
    choose_member(file, type, error);
  else if (file->source.member)
    sw_error_set(error, SW_BAD_INPUT, "the dataset in %s is not a compound: leave `member` out",
                 file->source.path);
  else if (!file->type.size)
    sw_error_set(error, SW_BAD_INPUT, "the dataset in %s does not hold numbers", file->source.path);
  H5Tclose(type);
  return !sw_failed(error);
}

/* The first scale that is attached to an index; negative if there is none. */
static hid_t attached_scale(hid_t dataset, int rank, int index) {
  hid_t attribute = H5Aopen(dataset, "DIMENSION_LIST", H5P_DEFAULT), scale = -1;
  hid_t type = H5Tvlen_create(H5T_STD_REF_OBJ);
  hvl_t lists[SW_MAX_FILE_RANK] = {{0}};
  if (point_count(H5Aget_space(attribute)) == rank && H5Aread(attribute, type, lists) >= 0) {
    if (lists[index].len > 0)
      scale = H5Rdereference2(dataset, H5P_DEFAULT, H5R_OBJECT, lists[index].p);
    for (int k = 0; k < rank; k++)
      H5free_memory(lists[k].p);
  }
  H5Tclose(type);
  H5Aclose(attribute);
  return scale;
}

/* Many files hold x, y and z beside the values without attaching them. */
static hid_t unattached_scale(sw_grid_file *file, hid_t dataset, int index, sw_error *error) {
  const char *path = ((const selection *)file->state)->dataset, *name = file->axes[index].name.text;
  char letter[2] = "";
  if (!*name && file->source.axis_count == file->rank)
    letter[0] = (char)('x' + file->source.coordinates[index]);
  const char *sibling = sw_pool_format(file->pool, error, "/%.*s%s%s",
                                       (int)(last_part(path) - path), path, name, letter);
  return sibling && strcmp(last_part(sibling), last_part(path)) != 0
             ? H5Dopen2(dataset, sibling, H5P_DEFAULT)
             : -1;
}

static void take_scale(sw_grid_file *file, sw_file_axis *axis, hid_t scale, sw_error *error) {
  char path[1024] = "";
  H5Iget_name(scale, path, sizeof path);
  sw_sample_type type = sample_type(H5Dget_type(scale));
  bool fits = point_count(H5Dget_space(scale)) == axis->count;
  if (!axis->role && (fits || !axis->loose))
    sw_name_axis(axis, last_part(path));
  if (!type.size || (!fits && axis->loose) ||
      strstr(attribute_text(&scale, "NAME").text, "but not a netCDF variable"))
    return;
  if (fits && sw_file_axis_allocate(file, axis, error) &&
      H5Dread(scale, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, axis->positions) >= 0)
    sw_take_axis_attributes(axis, type,
                            &(sw_attributes){&scale, attribute_numbers, attribute_text});
  else
    sw_error_set(error, SW_BAD_INPUT,
                 "the coordinates '%s' in %s are damaged, or not one for each of the %lld samples",
                 axis->name.text, file->source.path, (long long)axis->count);
}

static bool take_axes(sw_grid_file *file, hid_t dataset, sw_error *error) {
  hsize_t counts[H5S_MAX_RANK];
  int rank = rank_of(H5Dget_space(dataset), counts);
  if (rank < 0 || rank > SW_MAX_FILE_RANK)
    return sw_fail(error, SW_BAD_INPUT, "the dataset in %s is damaged, or has over %d indices",
                   file->source.path, SW_MAX_FILE_RANK);
  file->rank = rank;
  for (int k = 0; k < rank && !sw_failed(error); k++) {
    sw_file_axis *axis = &file->axes[k];
    axis->count = (int64_t)counts[k];
    sw_name_axis(axis, attribute_item(dataset, "DIMENSION_LABELS", k).text);
    hid_t scale = attached_scale(dataset, rank, k);
    axis->loose = scale < 0;
    if (scale < 0)
      scale = unattached_scale(file, dataset, k, error);
    if (scale >= 0 && axis->count > 1)
      take_scale(file, axis, scale, error);
    H5Oclose(scale);
  }
  return !sw_failed(error);
}

/* A dataset's own fill value marks missing samples only if it is NetCDF's: others may be meant. */
static double unwritten_value(const sw_grid_file *file, hid_t dataset) {
  double value = NAN, netcdf = sw_netcdf_unwritten(file->type);
  hid_t creation = H5Dget_create_plist(dataset);
  H5Pget_fill_value(creation, H5T_NATIVE_DOUBLE, &value);
  H5Pclose(creation);
  return value == netcdf ? netcdf : NAN;
}

static void describe_dataset(sw_grid_file *file, sw_error *error) {
  hid_t root = open_file(file, error), dataset = root < 0 ? -1 : choose_dataset(file, root, error);
  if (!sw_failed(error) && take_type(file, dataset, error) && take_axes(file, dataset, error))
    sw_take_value_attributes(file, &(sw_attributes){&dataset, attribute_numbers, attribute_text},
                             unwritten_value(file, dataset), error);
  H5Dclose(dataset);
  H5Fclose(root);
}

static bool describe(sw_grid_file *file, sw_error *error) {
  file->state = sw_pool_new(file->pool, selection, 1, error);
  if (!file->state)
    return false;
  sw_serial_begin();
  H5E_BEGIN_TRY {
    describe_dataset(file, error);
  }
  H5E_END_TRY;
  sw_serial_end();
  return !sw_failed(error);
}

static hid_t memory_type(const sw_grid_file *file) {
  const char *member = ((const selection *)file->state)->member;
  hid_t number = file->single ? H5T_NATIVE_FLOAT : H5T_NATIVE_DOUBLE;
  hid_t type = member ? H5Tcreate(H5T_COMPOUND, H5Tget_size(number)) : H5Tcopy(number);
  if (member)
    H5Tinsert(type, member, 0, number);
  return type;
}

static void read_dataset(const sw_grid_file *file, const sw_grid_block *block, void *values,
                         sw_error *error) {
  hsize_t first[SW_MAX_FILE_RANK], count[SW_MAX_FILE_RANK];
  for (int k = 0; k < SW_MAX_FILE_RANK; k++) {
    first[k] = (hsize_t)block->first[k];
    count[k] = (hsize_t)block->count[k];
  }
  hid_t root = open_file(file, error), type = memory_type(file);
  hid_t dataset = H5Dopen2(root, ((const selection *)file->state)->dataset, H5P_DEFAULT);
  hid_t in_file = H5Dget_space(dataset), in_memory = H5Screate_simple(file->rank, count, NULL);
  if (H5Sselect_hyperslab(in_file, H5S_SELECT_SET, first, NULL, count, NULL) < 0 ||
      H5Dread(dataset, type, in_memory, in_file, H5P_DEFAULT, values) < 0)
    sw_error_set(error, SW_BAD_INPUT,
                 "the dataset in %s cannot be read: it is damaged, or compressed with a filter "
                 "that is not installed",
                 file->source.path);
  H5Sclose(in_memory);
  H5Sclose(in_file);
  H5Dclose(dataset);
  H5Tclose(type);
  H5Fclose(root);
}

static bool read_block(const sw_grid_file *file, const sw_grid_block *block, void *values,
                       sw_error *error) {
  sw_serial_begin();
  H5E_BEGIN_TRY {
    read_dataset(file, block, values, error);
  }
  H5E_END_TRY;
  sw_serial_end();
  return !sw_failed(error);
}

const sw_grid_format sw_hdf5_format = {"an HDF5 or NetCDF-4 file",
                                       SW_TAKES_DATASET | SW_TAKES_MEMBER, describe, read_block};
