/* A boundary of the type `impedance`. */
#include "io/case/sections.h"
#include "io/text/number.h"

#include <string.h>

/* Tables hold values a little above 1, from the edges of the sample in a reverberation room. */
static double read_coefficient(sw_reader *reader, sw_node *node) {
  double value = sw_read_number(reader, node, SW_ANY_NUMBER);
  if (value < 0 || value > 1.3)
    sw_read_fail(reader, node,
                 "%g is no share of the sound that a wall absorbs: give one from 0 to 1", value);
  return value;
}

static void add_band(sw_reader *reader, sw_node *entry, sw_wall *wall) {
  double frequency = 0;
  if (!sw_number_parse(entry->key, &frequency) || !(frequency > 1e-30 && frequency < 1e30))
    sw_read_fail(reader, entry, "each key is a band's frequency, as in {125: 0.08, 250: 0.24}");
  int k = wall->band_count++;
  for (; k > 0 && wall->frequencies[k - 1] > frequency; k--) {
    wall->frequencies[k] = wall->frequencies[k - 1];
    wall->asked[k] = wall->asked[k - 1];
  }
  wall->frequencies[k] = frequency;
  wall->asked[k] = read_coefficient(reader, entry);
}

static void read_absorption(sw_reader *reader, sw_node *node, sw_wall *wall) {
  if (node->kind == SW_NODE_LIST ||
      (node->kind == SW_NODE_MAP && (node->count == 0 || node->count > SW_MAX_WALL_BANDS)))
    sw_read_fail(reader, node,
                 "takes one coefficient, or up to %d by frequency, as in {125: 0.08, 250: 0.24}",
                 SW_MAX_WALL_BANDS);
  if (node->kind != SW_NODE_MAP) {
    wall->frequencies[0] = 1;
    wall->asked[wall->band_count++] = read_coefficient(reader, node);
  }
  for (sw_node *entry = node->first; sw_readable(reader, entry); entry = entry->next)
    add_band(reader, entry, wall);
  for (int k = 1; k < wall->band_count; k++)
    if (wall->frequencies[k] < 1.1 * wall->frequencies[k - 1])
      sw_read_fail(reader, node,
                   "the bands at %g and %g are too close: give octaves or their thirds",
                   wall->frequencies[k - 1], wall->frequencies[k]);
  if (sw_readable(reader, node))
    sw_wall_fit(wall);
}

const sw_wall *sw_read_wall(sw_reader *reader, sw_node *entry) {
  sw_wall *wall = sw_read_new(reader, sw_wall, 1);
  int given = sw_read_one_of(reader, entry, SW_WORDS("value", "absorption"));
  if (given < 0)
    sw_read_fail(reader, entry,
                 "an impedance needs a 'value', pressure over normal velocity, or an 'absorption'");
  if (!sw_readable(reader, entry) || !wall)
    return NULL;
  wall->name = entry->key;
  wall->place = entry->place;
  if (given == 1) {
    read_absorption(reader, sw_node_child(entry, "absorption"), wall);
    return wall;
  }
  sw_node *node = sw_node_child(entry, "value");
  double impedance = sw_read_number(reader, node, SW_ANY_NUMBER);
  if (!(impedance > 1e-30))
    sw_read_fail(
        reader, node,
        "must be positive: a wall cannot give off sound. For an impedance of 0, use `free`");
  wall->admittance.conductance = 1 / impedance;
  return wall;
}
