#include "io/grid/survey.h"

#include "io/grid/conventions.h"

#include <math.h>

typedef struct {
  sw_grid_file *file;
  const sw_survey_trace *traces;
  int count;
  int pair; /* the first that varies; SW_SURVEY_PAIRS if none does */
  sw_error *error;
} survey;

static double coordinate(const survey *s, int64_t trace, int k) {
  return s->traces[trace].pairs[s->pair][k] * s->traces[trace].quantum;
}

static int varying_pair(const sw_survey_trace *traces, int count) {
  for (int pair = 0; pair < SW_SURVEY_PAIRS; pair++)
    for (int t = 1; t < count; t++)
      if (traces[t].pairs[pair][0] != traces->pairs[pair][0] ||
          traces[t].pairs[pair][1] != traces->pairs[pair][1])
        return pair;
  return SW_SURVEY_PAIRS;
}

/* The traces in a line, by the line numbers; 0 if those do not part the traces into lines. */
static int numbered_length(const survey *s) {
  const sw_survey_trace *t = s->traces;
  int slow = t[0].lines[0] == t[1].lines[0] ? 0 : 1, length = 1;
  if (t[0].lines[slow] != t[1].lines[slow] || t[0].lines[!slow] == t[1].lines[!slow])
    return 0;
  while (length < s->count && t[length].lines[slow] == t[0].lines[slow])
    length++;
  return length;
}

/* The same by the coordinates: a line ends where the traces turn back. */
static int placed_length(const survey *s) {
  for (int t = 2; t < s->count && s->pair < SW_SURVEY_PAIRS; t++) {
    double onwards = 0;
    for (int k = 0; k < 2; k++)
      onwards += (coordinate(s, t, k) - coordinate(s, t - 1, k)) *
                 (coordinate(s, t - 1, k) - coordinate(s, 0, k));
    if (onwards < 0)
      return t;
  }
  return s->count;
}

static bool check_lines(const survey *s, int length, bool numbered) {
  const sw_survey_trace *t = s->traces;
  int slow = numbered && t[0].lines[0] != t[1].lines[0], k = 0;
  for (; k < s->count && numbered; k++) {
    bool back = k >= 2 * length && (t[k].lines[slow] > t[k - length].lines[slow]) !=
                                       (t[length].lines[slow] > t[0].lines[slow]);
    if (back || t[k].lines[slow] != t[k - k % length].lines[slow] ||
        t[k].lines[!slow] != t[k % length].lines[!slow])
      break;
  }
  return (s->count % length == 0 && (!numbered || k == s->count)) ||
         sw_fail(s->error, SW_BAD_INPUT,
                 "the %d traces in %s are not in like lines of %d: sort them by inline and "
                 "crossline, and pad them to a rectangle",
                 s->count, s->file->source.path, length);
}

/* Whether coordinate k depends on a trace's place along one axis only. */
static bool follows(const survey *s, int k, int64_t stride, int64_t count) {
  for (int t = 0; t < s->count; t++)
    if (fabs(coordinate(s, t, k) - coordinate(s, t / stride % count * stride, k)) >
        s->traces[t].quantum)
      return false;
  return fabs(coordinate(s, (count - 1) * stride, k) - coordinate(s, 0, k)) > s->traces->quantum;
}

/* The coordinate along which a single line runs, to within a degree; or -1. */
static int heading(const survey *s) {
  double lengths[2];
  for (int k = 0; k < 2; k++)
    lengths[k] = fabs(coordinate(s, s->count - 1, k) - coordinate(s, 0, k));
  return lengths[1] < 0.017 * lengths[0] ? 0 : lengths[0] < 0.017 * lengths[1] ? 1 : -1;
}

/* A cube that is turned against x and y gets no positions. */
static bool place_axis(const survey *s, sw_file_axis *axis, int64_t stride) {
  int k = follows(s, 0, stride, axis->count) ? 0 : follows(s, 1, stride, axis->count) ? 1 : -1;
  if (s->file->rank == 1)
    k = heading(s);
  if (k < 0 && s->file->rank == 2)
    return true;
  sw_name_axis(axis, k < 0 ? "distance" : k ? "y" : "x");
  axis->guess = k < 0 ? "the distance along its line of traces" : NULL;
  axis->precision = s->traces->quantum;
  if (!sw_file_axis_allocate(s->file, axis, s->error))
    return false;
  double *p = axis->positions;
  for (int64_t t = 0; t < axis->count; t++)
    p[t] = k >= 0 ? coordinate(s, t * stride, k)
                  : hypot(coordinate(s, t, 0) - coordinate(s, 0, 0),
                          coordinate(s, t, 1) - coordinate(s, 0, 1));
  return true;
}

bool sw_survey_axes(sw_grid_file *file, const sw_survey_trace *traces, int count, sw_error *error) {
  survey s = {file, traces, count, varying_pair(traces, count), error};
  int numbered = count > 1 ? numbered_length(&s) : 0;
  int length = numbered ? numbered : placed_length(&s);
  if (!numbered && s.pair == SW_SURVEY_PAIRS && file->source.shape_count == 3)
    length = (int)file->source.shape[1];
  if (!check_lines(&s, length, numbered))
    return false;
  if (length < count)
    file->axes[file->rank++] = (sw_file_axis){.count = count / length, .name = {"line"}};
  file->axes[file->rank++] = (sw_file_axis){.count = length, .name = {"trace"}};
  if (file->rank == 1)
    file->axes->role = SW_AXIS_X;
  return s.pair == SW_SURVEY_PAIRS || count == 1 ||
         (place_axis(&s, &file->axes[file->rank - 1], 1) &&
          (file->rank == 1 || place_axis(&s, file->axes, length)));
}
