/* NetCDF's classic formats, through libnetcdf. That library and all that it links are loaded only
 * when such a file is met. */
#include "io/grid/conventions.h"

#ifdef SIPWAVE_NETCDF_LIBRARY

#include "io/text/names.h"
#include "kernels/support/serial.h"

#include <dlfcn.h>
#include <math.h>
#include <netcdf.h>
#include <string.h>

#define FUNCTIONS(f)                                                                               \
  f(open) f(close) f(strerror) f(inq) f(inq_dim) f(inq_var) f(inq_varid) f(inq_type) f(inq_att)    \
      f(inq_attname) f(get_att_text) f(get_att_double) f(get_var_double) f(get_vara_float)         \
          f(get_vara_double)

/* Filled once, under the lock. */
static struct {
#define DECLARE(name) __typeof__(nc_##name) *name; // NOLINT(bugprone-macro-parentheses)
  FUNCTIONS(DECLARE)
  bool loaded;
} nc;

typedef struct {
  int file, id;
  char name[NC_MAX_NAME + 1];
  nc_type type;
  int rank, attribute_count, dimensions[NC_MAX_VAR_DIMS];
  double points;
} variable;

static bool find_function(void *library, const char *name, void *address) {
  void *function = dlsym(library, name);
  memcpy(address, &function, sizeof function);
  return function;
}

static bool load_library(const sw_grid_file *file, sw_error *error) {
  if (nc.loaded)
    return true;
  void *library = dlopen(SIPWAVE_NETCDF_LIBRARY, RTLD_NOW);
  if (!library)
    library = dlopen(strrchr(SIPWAVE_NETCDF_LIBRARY, '/') + 1, RTLD_NOW);
#define FIND(name) &&find_function(library, "nc_" #name, &nc.name)
  nc.loaded = library FUNCTIONS(FIND);
  return nc.loaded ||
         sw_fail(error, SW_SYSTEM, "%s is a NetCDF-3 file, which needs libnetcdf: install it (%s)",
                 file->source.path, dlerror());
}

static bool check(const sw_grid_file *file, int status, sw_error *error) {
  return status == NC_NOERR || sw_fail(error, SW_BAD_INPUT, "%s is damaged or cut short (%s)",
                                       file->source.path, nc.strerror(status));
}

/* libnetcdf takes some paths for addresses to fetch, so it is never given the user's. */
static bool open_file(const sw_grid_file *file, int *id, sw_error *error) {
  FILE *stream = load_library(file, error) ? sw_grid_stream(file, error) : NULL;
  if (!stream)
    return false;
  sw_short_text path;
  snprintf(path.text, sizeof path.text, "/proc/self/fd/%d", fileno(stream));
  int status = nc.open(path.text, NC_NOWRITE, id);
  fclose(stream);
  return check(file, status, error);
}

static void look_up(int file, int id, variable *v) {
  *v = (variable){.file = file, .id = id, .points = 1};
  nc.inq_var(file, id, NULL, NULL, &v->rank, NULL, NULL);
  if (v->rank <= NC_MAX_VAR_DIMS)
    nc.inq_var(file, id, v->name, &v->type, NULL, v->dimensions, &v->attribute_count);
  for (int k = 0; k < v->rank && k < NC_MAX_VAR_DIMS; k++) {
    size_t length = 0;
    nc.inq_dim(file, v->dimensions[k], NULL, &length);
    v->points *= (double)length;
  }
}

static int size_of(int file, nc_type type) {
  size_t size = 0;
  nc.inq_type(file, type, NULL, &size);
  return (int)size;
}

static sw_sample_type type_of(const variable *v) {
  bool real = v->type == NC_FLOAT || v->type == NC_DOUBLE;
  bool positive = v->type > NC_DOUBLE && v->type != NC_INT64;
  return (sw_sample_type){(char)(real       ? 'f'
                                 : positive ? 'u'
                                            : 'i'),
                          v->type == NC_CHAR ? 0 : size_of(v->file, v->type)};
}

static int attribute_numbers(const void *context, const char *name, double *values, int most) {
  const variable *v = context;
  size_t count = 0;
  return nc.inq_att(v->file, v->id, name, NULL, &count) == NC_NOERR && count <= (size_t)most &&
                 nc.get_att_double(v->file, v->id, name, values) == NC_NOERR
             ? (int)count
             : 0;
}

static sw_short_text attribute_text(const void *context, const char *name) {
  const variable *v = context;
  sw_short_text text = {""};
  size_t count = 0;
  if (nc.inq_att(v->file, v->id, name, NULL, &count) == NC_NOERR && count < sizeof text.text)
    nc.get_att_text(v->file, v->id, name, text.text);
  return text;
}

static double padded(double bytes) {
  return 4 * ceil(bytes / 4);
}

/* `word` is the size of the header's counts. */
static double attribute_bytes(int file, int id, int count, int word) {
  double bytes = 4 + word;
  for (int k = 0; k < count; k++) {
    char name[NC_MAX_NAME + 1] = "";
    nc_type type = NC_CHAR;
    size_t length = 0;
    nc.inq_attname(file, id, k, name);
    nc.inq_att(file, id, name, &type, &length);
    bytes +=
        4 + 2 * word + padded((double)strlen(name)) + padded((double)length * size_of(file, type));
  }
  return bytes;
}

/* libnetcdf reads zeros past a file's end, so add up what the format says that it must hold. */
static bool check_length(const sw_grid_file *file, int id, sw_error *error) {
  int dimensions = 0, variables = 0, attributes = 0, word = file->head[3] == 5 ? 8 : 4;
  nc.inq(id, &dimensions, &variables, &attributes, NULL);
  double bytes = 12 + 3 * word + attribute_bytes(id, NC_GLOBAL, attributes, word);
  for (int k = 0; k < dimensions; k++) {
    char name[NC_MAX_NAME + 1] = "";
    nc.inq_dim(id, k, name, NULL);
    bytes += 2 * word + padded((double)strlen(name));
  }
  for (int k = 0; k < variables; k++) {
    variable v;
    look_up(id, k, &v);
    bytes += (3 + v.rank) * word + padded((double)strlen(v.name)) + (file->head[3] == 1 ? 8 : 12) +
             attribute_bytes(id, k, v.attribute_count, word) + v.points * size_of(id, v.type);
  }
  return bytes <= (double)file->status.st_size ||
         sw_fail(error, SW_BAD_INPUT, "%s is cut short: it has %lld bytes, but needs at least %.0f",
                 file->source.path, (long long)file->status.st_size, bytes);
}

static bool is_candidate(const variable *v) {
  char dimension[NC_MAX_NAME + 1] = "";
  if (v->rank == 1)
    nc.inq_dim(v->file, v->dimensions[0], dimension, NULL);
  return type_of(v).size && v->points > 1 && strcmp(dimension, v->name) != 0 &&
         !sw_is_auxiliary(v->name, v->rank);
}

static bool choose_variable(sw_grid_file *file, int id, variable *v, sw_error *error) {
  const char *wanted = file->source.dataset;
  int *chosen = file->state, total = 0, count = 0;
  if (!wanted || nc.inq_varid(id, wanted + (*wanted == '/'), chosen) != NC_NOERR) {
    nc.inq(id, NULL, &total, NULL, NULL);
    const char **names = sw_pool_new(file->pool, const char *, total, error);
    for (int k = 0; k < total && !sw_failed(error); k++) {
      look_up(id, k, v);
      if (is_candidate(v)) {
        names[count++] = sw_pool_format(file->pool, error, "%s", v->name);
        *chosen = k;
      }
    }
    if (sw_failed(error) || sw_grid_choose(file, "dataset", wanted, names, count, error) < 0)
      return false;
  }
  look_up(id, *chosen, v);
  file->type = type_of(v);
  return (file->type.size && v->rank <= SW_MAX_FILE_RANK) ||
         sw_fail(error, SW_BAD_INPUT, "'%s' in %s does not hold numbers, or has over %d indices",
                 sw_excerpt(v->name).text, file->source.path, SW_MAX_FILE_RANK);
}

static bool take_axis(sw_grid_file *file, int id, int dimension, sw_file_axis *axis,
                      sw_error *error) {
  char name[NC_MAX_NAME + 1] = "";
  size_t length = 0;
  int own = 0;
  nc.inq_dim(id, dimension, name, &length);
  sw_name_axis(axis, name);
  axis->count = (int64_t)length;
  if (length < 2 || nc.inq_varid(id, name, &own) != NC_NOERR)
    return true;
  variable v;
  look_up(id, own, &v);
  if (v.rank != 1 || v.dimensions[0] != dimension || !type_of(&v).size)
    return true;
  if (!sw_file_axis_allocate(file, axis, error) ||
      !check(file, nc.get_var_double(id, own, axis->positions), error))
    return false;
  sw_take_axis_attributes(axis, type_of(&v),
                          &(sw_attributes){&v, attribute_numbers, attribute_text});
  return true;
}

static bool describe_variable(sw_grid_file *file, int id, sw_error *error) {
  variable v;
  if (!check_length(file, id, error) || !choose_variable(file, id, &v, error))
    return false;
  for (; file->rank < v.rank; file->rank++)
    if (!take_axis(file, id, v.dimensions[file->rank], &file->axes[file->rank], error))
      return false;
  return sw_take_value_attributes(file, &(sw_attributes){&v, attribute_numbers, attribute_text},
                                  sw_netcdf_unwritten(file->type), error);
}

static bool describe(sw_grid_file *file, sw_error *error) {
  file->state = sw_pool_new(file->pool, int, 1, error);
  int id = 0;
  sw_serial_begin();
  if (file->state && open_file(file, &id, error)) {
    describe_variable(file, id, error);
    nc.close(id);
  }
  sw_serial_end();
  return !sw_failed(error);
}

static bool read_block(const sw_grid_file *file, const sw_grid_block *block, void *values,
                       sw_error *error) {
  size_t first[SW_MAX_FILE_RANK], count[SW_MAX_FILE_RANK];
  for (int k = 0; k < SW_MAX_FILE_RANK; k++) {
    first[k] = (size_t)block->first[k];
    count[k] = (size_t)block->count[k];
  }
  int id = 0, chosen = *(const int *)file->state;
  sw_serial_begin();
  if (open_file(file, &id, error)) {
    check(file,
          file->single ? nc.get_vara_float(id, chosen, first, count, values)
                       : nc.get_vara_double(id, chosen, first, count, values),
          error);
    nc.close(id);
  }
  sw_serial_end();
  return !sw_failed(error);
}

const sw_grid_format sw_netcdf_format = {"a NetCDF-3 file", SW_TAKES_DATASET, describe, read_block};

#else

static bool refuse(sw_grid_file *file, sw_error *error) {
  return sw_fail(error, SW_BAD_INPUT,
                 "%s is a NetCDF-3 file, and this sipwave was built without libnetcdf: install "
                 "that and build again, or convert the file with `nccopy -k nc4`",
                 file->source.path);
}

const sw_grid_format sw_netcdf_format = {"a NetCDF-3 file", SW_TAKES_DATASET, refuse, NULL};

#endif
