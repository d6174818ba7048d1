#include "io/case/cmt.h"

#include "io/case/points.h"
#include "io/text/decode.h"
#include "io/text/names.h"
#include "io/text/table.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SHIFT, HALF, NORTH, EAST, DEPTH, RR, TT, PP, RT, RP, TP, KEYS, NAME = KEYS, UNKNOWN };

/* Without spaces. */
static const char *const keys[UNKNOWN][4] = {[SHIFT] = {"timeshift"},
                                             [HALF] = {"halfduration", "hdur", "hdurorf0"},
                                             [NORTH] = {"latitude", "latorUTM", "y"},
                                             [EAST] = {"longitude", "longorUTM", "x"},
                                             [DEPTH] = {"depth"},
                                             {"Mrr"},
                                             {"Mtt"},
                                             {"Mpp"},
                                             {"Mrt"},
                                             {"Mrp"},
                                             {"Mtp"},
                                             [NAME] = {"eventname"}};

typedef struct {
  const char *path;
  bool buried;
  sw_pool *pool;
  sw_listed_source *sources;
  int64_t count, capacity;
  double values[KEYS]; /* of the event in hand */
  unsigned given;      /* a bit for each */
  int first_line;
  sw_error *error;
} parser;

static int key_of(const char *line, size_t length) {
  char name[24];
  size_t kept = 0;
  for (size_t k = 0; k < length && kept + 1 < sizeof name; k++)
    if (!isspace((unsigned char)line[k]) && line[k] != '_')
      name[kept++] = line[k];
  name[kept] = 0;
  int key = 0;
  while (key < UNKNOWN && !sw_name_among(name, keys[key]))
    key++;
  return key;
}

/* Its moments are in dyne centimetres, along up, south and east. */
static void end_event(parser *p) {
  const double *v = p->values, unit = 1e-7;
  for (int key = 0; p->given && key < KEYS; key++)
    if (!(p->given >> key & 1))
      sw_error_set(p->error, SW_BAD_INPUT,
                   "%s:%d: the event that begins here has no line for `%s`: add it", p->path,
                   p->first_line,
                   key == SHIFT  ? "time shift"
                   : key == HALF ? "half duration"
                                 : keys[key][0]);
  if (p->given && p->count == SW_MAX_SOURCES)
    sw_error_set(p->error, SW_BAD_INPUT, "%s has more events than the limit of %d", p->path,
                 SW_MAX_SOURCES);
  if (!p->given || sw_failed(p->error) ||
      !sw_reserve(&p->sources, &p->capacity, p->count + 1, sizeof *p->sources, p->error))
    return;
  const char *place = sw_pool_format(p->pool, p->error, "%s:%d", p->path, p->first_line);
  p->sources[p->count++] = (sw_listed_source){
      {.moment = true,
       .amplitude = 1,
       .place = place,
       .tensor = {{unit * v[PP], -unit * v[TP], unit * v[RP]},
                  {-unit * v[TP], unit * v[TT], -unit * v[RT]},
                  {unit * v[RP], -unit * v[RT], unit * v[RR]}}},
      {.at = {3, {v[EAST], v[NORTH], p->buried ? 1000 * v[DEPTH] : v[DEPTH]}, place},
       .buried = p->buried,
       .doubted = true},
      v[SHIFT],
      v[HALF]};
  p->given = 0;
}

/* Any other line before an event's numbers is its heading, such as that of the hypocentre. */
static void read_line(parser *p, char *line, int number) {
  line[strcspn(line, "#!")] = 0;
  size_t length = strcspn(line, ":");
  int key = line[length] ? key_of(line, length) : UNKNOWN;
  if (!line[strspn(line, " \t\r")])
    return;
  if (key >= KEYS || p->given >> key & 1)
    end_event(p);
  if (key >= KEYS)
    return;
  char *value = line + length + 1 + strspn(line + length + 1, " \t");
  for (size_t end = strlen(value); end > 0 && isspace((unsigned char)value[end - 1]); end--)
    value[end - 1] = 0;
  if (!sw_table_parse(value, &p->values[key]) || fabs(p->values[key]) > 1e100)
    sw_error_set(p->error, SW_BAD_INPUT, "%s:%d: '%s' is not a number: write one, without a unit",
                 p->path, number, sw_excerpt(value).text);
  p->first_line = p->given ? p->first_line : number;
  p->given |= 1U << key;
}

static bool has_moment_line(const char *text) {
  for (const char *line = text; *line; line += strcspn(line, "\n"), line += *line != 0) {
    size_t length = strcspn(line, ":\n");
    int key = line[length] == ':' ? key_of(line, length) : UNKNOWN;
    if (key >= RR && key <= TP)
      return true;
  }
  return false;
}

sw_listed_source *sw_cmt_load(const char *path, bool buried, sw_pool *pool, bool *is_one,
                              int *count, sw_error *error) {
  char *text = sw_text_load(path, SW_MAX_TABLE_MEGABYTES, error), *rest = text;
  parser p = {path, buried, pool, .error = error};
  *is_one = text && has_moment_line(text);
  for (int number = 1; *is_one && rest && !sw_failed(error); number++)
    read_line(&p, strsep(&rest, "\n"), number);
  end_event(&p);
  free(text);
  *count = (int)p.count;
  if (!sw_failed(error))
    return p.sources;
  free(p.sources);
  return NULL;
}
