#include "io/grid/conventions.h"

#include "io/text/names.h"

#include <ctype.h>
#include <float.h>
#include <math.h>
#include <string.h>

#define NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})

double sw_length_unit(const char *text) {
  static const struct {
    double metres;
    const char *names[6];
  } units[] = {{1, {"m", "meter", "meters", "metre", "metres"}},
               {1e3, {"km", "kilometer", "kilometers", "kilometre", "kilometres"}},
               {1e-2, {"cm", "centimeter", "centimeters", "centimetre", "centimetres"}},
               {1e-3, {"mm", "millimeter", "millimeters", "millimetre", "millimetres"}},
               {1e-6, {"um", "\u00B5m", "\u03BCm", "micron", "microns"}},
               {1e-9, {"nm"}},
               {0.3048, {"ft", "foot", "feet"}}};
  for (size_t k = 0; k < sizeof units / sizeof *units; k++)
    if (sw_name_among(text, units[k].names))
      return units[k].metres;
  return 0;
}

/* Word number n of a name or a unit. */
static sw_short_text word_of(const char *text, int n) {
  static const char *const marks = " _()[]/.,*";
  text += strspn(text, marks);
  for (; n > 0; n--) {
    text += strcspn(text, marks);
    text += strspn(text, marks);
  }
  sw_short_text word = sw_excerpt(text);
  word.text[strcspn(word.text, marks)] = '\0';
  return word;
}

sw_axis_role sw_role_of(const char *name) {
  static const char *const words[][9] = {
      [SW_AXIS_X] = {"x", "easting", "east", "lon", "long", "longitude", "distance", "offset"},
      [SW_AXIS_Y] = {"y", "northing", "north", "lat", "latitude"},
      [SW_AXIS_UP] = {"z", "elevation", "elev", "height", "altitude", "upward"},
      [SW_AXIS_DOWN] = {"depth", "dep", "tvd", "tvdss"}};
  sw_short_text word = word_of(name, 0);
  for (int role = SW_AXIS_X; role <= SW_AXIS_DOWN; role++)
    if (sw_name_among(word.text, words[role]))
      return (sw_axis_role)role;
  return SW_AXIS_UNNAMED;
}

static void take_unit(sw_file_axis *axis, const char *unit) {
  if (sw_length_unit(unit) > 0 || !strncasecmp(unit, "deg", 3)) {
    axis->unit = sw_length_unit(unit);
    axis->angular = axis->unit == 0;
  }
}

void sw_name_axis(sw_file_axis *axis, const char *name) {
  axis->name = sw_excerpt(name);
  axis->role = sw_role_of(name);
  axis->angular =
      sw_name_among(word_of(name, 0).text, NAMES("lon", "long", "longitude", "lat", "latitude"));
  take_unit(axis, word_of(name, 1).text);
}

double sw_speed_unit_in(const char *name) {
  const char *const *seconds = NAMES("s", "s-1", "s^-1", "sec", "second", "per");
  for (int k = 0; *word_of(name, k).text; k++)
    if (sw_name_among(word_of(name, k + 1).text, seconds))
      return sw_length_unit(word_of(name, k).text);
  return 0;
}

static double number_or(const sw_attributes *attributes, const char *name, double otherwise) {
  double value = 0;
  return attributes->numbers(attributes->variable, name, &value, 1) ? value : otherwise;
}

static sw_short_text text_of(const sw_attributes *attributes, const char *name) {
  return attributes->text(attributes->variable, name);
}

static void take_role(sw_file_axis *axis, const sw_attributes *attributes) {
  int letter = tolower((unsigned char)text_of(attributes, "axis").text[0]);
  if (!axis->role && letter >= 'x' && letter <= 'z')
    axis->role = (sw_axis_role)(SW_AXIS_X + letter - 'x');
  if (!axis->role)
    axis->role = sw_role_of(text_of(attributes, "standard_name").text);
  sw_short_text positive = text_of(attributes, "positive");
  if (sw_name_matches(positive.text, "down"))
    axis->role = SW_AXIS_DOWN;
  if (sw_name_matches(positive.text, "up") && (axis->role == SW_AXIS_DOWN || !axis->role))
    axis->role = SW_AXIS_UP;
}

void sw_take_axis_attributes(sw_file_axis *axis, sw_sample_type type,
                             const sw_attributes *attributes) {
  take_role(axis, attributes);
  take_unit(axis, word_of(text_of(attributes, "units").text, 0).text);
  double factor = number_or(attributes, "scale_factor", 1);
  double offset = number_or(attributes, "add_offset", 0), *p = axis->positions;
  for (int64_t k = 0; k < axis->count; k++)
    p[k] = offset + factor * p[k];
  double largest = fmax(fabs(p[0]), fabs(p[axis->count - 1]));
  axis->precision = largest * (type.kind == 'f' && type.size <= 4 ? FLT_EPSILON : 16 * DBL_EPSILON);
  bool only_counts = type.kind != 'f' && axis->unit == 0 && (p[0] == 0 || p[0] == 1) &&
                     p[axis->count - 1] - p[0] == (double)(axis->count - 1);
  axis->loose |= only_counts;
}

bool sw_take_value_attributes(sw_grid_file *file, const sw_attributes *attributes, double unwritten,
                              sw_error *error) {
  file->factor = number_or(attributes, "scale_factor", 1);
  file->offset = number_or(attributes, "add_offset", 0);
  file->wraps =
      file->type.kind == 'i' && sw_name_matches(text_of(attributes, "_Unsigned").text, "true");
  file->speed_unit = sw_speed_unit_in(text_of(attributes, "units").text);
  file->markers[0] = number_or(attributes, "_FillValue", file->wraps ? NAN : unwritten);
  file->marker_count = 1 + attributes->numbers(attributes->variable, "missing_value",
                                               file->markers + 1, SW_MAX_FILL_MARKERS - 1);
  if (attributes->numbers(attributes->variable, "valid_range", file->valid, 2) < 2) {
    file->valid[0] = number_or(attributes, "valid_min", -INFINITY);
    file->valid[1] = number_or(attributes, "valid_max", INFINITY);
  }
  for (int k = 0; k < 2 && file->wraps; k++)
    file->valid[k] += file->valid[k] < 0 ? ldexp(1, 8 * file->type.size) : 0;
  bool as_text =
      *text_of(attributes, "scale_factor").text || *text_of(attributes, "add_offset").text;
  return (!as_text && isfinite(file->factor) && isfinite(file->offset) && file->factor != 0) ||
         sw_fail(error, SW_BAD_INPUT,
                 "the values in %s cannot be unpacked: their scale_factor and add_offset must be "
                 "finite numbers, and the first not zero",
                 file->source.path);
}

double sw_netcdf_unwritten(sw_sample_type type) {
  if (type.kind == 'f' || type.size == 1)
    return type.size == 1 ? NAN : 9.9692099683868690e+36;
  return type.kind == 'u' ? ldexp(1, 8 * type.size) - 1 : 1 - ldexp(1, 8 * type.size - 1);
}

bool sw_is_auxiliary(const char *name, int rank) {
  const char *suffix = strrchr(name, '_');
  return (rank == 1 && sw_role_of(name)) ||
         (suffix && sw_name_among(suffix, NAMES("_bnds", "_bounds")));
}
