/* NumPy's .npy files, versions 1 to 3: a Python dictionary, and then the array. */
#include "io/grid/binary.h"

#include "io/text/names.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* The text after `'key':`, or an empty one. */
static const char *value_of(const char *header, const char *key) {
  const char *at = strstr(header, key);
  return at ? at + strlen(key) + strspn(at + strlen(key), "'\": ") : "";
}

static bool take_type(sw_grid_file *file, const char *text, bool *big_endian, sw_error *error) {
  bool plain = strlen(text) > 3 && strchr("<>|=", text[0]) && strchr("fiu", text[1]) &&
               strchr(text[1] == 'f' ? "248" : "1248", text[2]) && !isdigit((unsigned char)text[3]);
  if (!plain) {
    sw_short_text name = sw_excerpt(text);
    name.text[strcspn(name.text, *text == '[' ? "]" : "'\"")] = '\0';
    return sw_fail(error, SW_BAD_INPUT,
                   "%s holds the type '%s', not real numbers: save an array of floats or integers",
                   file->source.path, name.text);
  }
  *big_endian = text[0] == '>';
  file->type = (sw_sample_type){text[1], text[2] - '0'};
  return true;
}

static bool take_shape(sw_grid_file *file, const char *text) {
  int64_t counts[SW_MAX_FILE_RANK] = {0};
  if (*text++ != '(')
    return false;
  for (char *end = NULL; isdigit((unsigned char)*text) && file->rank < SW_MAX_FILE_RANK;
       text = end + strspn(end, "L, "))
    counts[file->rank++] = strtoll(text, &end, 10);
  for (int k = 0; k < file->rank; k++)
    file->axes[k].count = counts[file->reversed ? file->rank - 1 - k : k];
  return *text == ')';
}

static bool describe(sw_grid_file *file, sw_error *error) {
  const char *path = file->source.path;
  int version = file->head[6], start = version == 1 ? 10 : 12;
  if (version > 3)
    return sw_fail(error, SW_BAD_INPUT, "%s is of .npy version %d, but only 1 to 3 are read", path,
                   version);
  double length = sw_binary_number(file->head + 8, (sw_sample_type){'u', start - 8}, false);
  char header[SW_FILE_HEAD_SIZE] = "";
  if (length <= SW_FILE_HEAD_SIZE - start)
    memcpy(header, file->head + start, (size_t)length);
  const char *order = value_of(header, "fortran_order");
  file->reversed = !strncmp(order, "True", 4);
  if ((!file->reversed && strncmp(order, "False", 5) != 0) ||
      !take_shape(file, value_of(header, "shape")))
    return sw_fail(error, SW_BAD_INPUT, "%s is damaged: its .npy header cannot be read", path);
  bool big_endian = false;
  if (!take_type(file, value_of(header, "descr"), &big_endian, error))
    return false;
  double bytes = file->type.size;
  for (int k = 0; k < file->rank; k++)
    bytes *= (double)file->axes[k].count;
  if (start + length + bytes != (double)file->status.st_size)
    return sw_fail(error, SW_BAD_INPUT,
                   "%s has %lld bytes, but its array needs %.0f: it is cut short, or holds more "
                   "than one array",
                   path, (long long)file->status.st_size, start + length + bytes);
  return sw_binary_whole(file, start + (int64_t)length, big_endian, error);
}

const sw_grid_format sw_npy_format = {"a NumPy array", 0, describe, sw_binary_read};
