/* Checking the nodes and elements of a mesh file. Gmsh reads across line ends, trusts counts and
 * names no lines, so on its own it would misread some faults and not say where the others are. */
#include "io/mesh/helper/element.h"
#include "io/mesh/helper/section.h"
#include "kernels/support/memory.h"

#include <limits.h>
#include <math.h>
#include <string.h>

static const double LARGEST_TAG = 9e15;

static void add_node_tag(section *s) {
  double tag =
      (double)whole_number(s, 0, s->version < 4 ? INT_MAX : LARGEST_TAG, "a node's number");
  int32_t known = s->node_tags.count;
  int32_t number = sw_intern_add(&s->node_tags, &tag, &s->helper->error);
  insist(s->helper, number >= 0);
  if (number < known)
    refuse(s->helper, line_of(s, s->line), "node %.0f is listed twice", tag);
}

static const gmsh_type *known_type(section *s, int64_t number) {
  const gmsh_type *type = look_up_type(s->helper, number);
  if (type->node_count <= 0)
    refuse(s->helper, line_of(s, s->line), "%lld is not one of Gmsh's element types",
           (long long)number);
  return type;
}

/* The line's numbers from `first` on are an element's nodes. */
static void check_element_nodes(section *s, int first, int count) {
  if (s->count != first + count)
    refuse(s->helper, line_of(s, s->line), "element %.0f has %d nodes, but its type has %d",
           s->numbers[0], s->count - first, count);
  for (int i = first; i < s->count; i++)
    if (sw_intern_find(&s->node_tags, &s->numbers[i]) < 0)
      refuse(s->helper, line_of(s, s->line), "element %.0f has node %.17g, which $Nodes lacks",
             s->numbers[0], s->numbers[i]);
}

static int64_t check_node_block(section *s) {
  read_numbers(s, 4, 4, "the head of a block of nodes");
  int64_t count = whole_number(s, 3, (double)(s->end - s->next), "the block's count");
  int least = s->version > 4 ? 3 : 4;
  int most = s->numbers[2] != 0 ? least + 3 : least; /* with parametric coordinates */
  for (int64_t i = 0; s->version > 4 && i < count; i++) {
    read_numbers(s, 1, 1, "a node's number");
    add_node_tag(s);
  }
  for (int64_t i = 0; i < count; i++) {
    read_numbers(s, least, most, "a node's coordinates");
    if (s->version == 4)
      add_node_tag(s);
  }
  return count;
}

static int64_t check_element_block(section *s) {
  read_numbers(s, 4, 4, "the head of a block of elements");
  int node_count = known_type(s, whole_number(s, 2, INT_MAX, "the element type"))->node_count;
  int64_t count = whole_number(s, 3, (double)(s->end - s->next), "the block's count");
  for (int64_t i = 0; i < count; i++) {
    read_numbers(s, 1, MOST_NUMBERS_A_LINE, "an element");
    check_element_nodes(s, 1, node_count);
  }
  return count;
}

/* MSH 4. Of a binary file, only the counts at the top are checked. */
static void screen_blocks(section *s, int64_t (*check_block)(section *)) {
  size_t length = (size_t)(s->end - s->start);
  if (s->binary) {
    size_t counts[2] = {SIZE_MAX, SIZE_MAX};
    memcpy(counts, s->start, length < sizeof counts ? 0 : sizeof counts);
    if (counts[0] > length || counts[1] > length)
      refuse(s->helper, 0, "$%s announces more than the file can hold: it is damaged", s->name);
  } else {
    read_numbers(s, 2, 4, "the section's counts");
    const char *head = s->line;
    int64_t announced = whole_number(s, 1, (double)length, "the count");
    int64_t found = 0;
    for (int64_t left = whole_number(s, 0, (double)length, "the count of blocks"); left > 0; left--)
      found += check_block(s);
    expect_end(s);
    if (found != announced)
      refuse(s->helper, line_of(s, head), "$%s announces %lld entries, but its blocks hold %lld",
             s->name, (long long)announced, (long long)found);
  }
  copy_as_it_is(s);
}

static const char *take_bytes(section *s, int64_t count) {
  if (count < 0 || count > s->end - s->next)
    refuse(s->helper, 0, "$%s holds less than it announces: the file is damaged", s->name);
  s->next += count;
  return s->next - count;
}

void screen_nodes(section *s) {
  if (s->version >= 4) {
    screen_blocks(s, check_node_block);
    return;
  }
  bool parametric = strcmp(s->name, "ParametricNodes") == 0;
  int64_t count = read_count(s);
  for (int64_t i = 0; !s->binary && i < count; i++) {
    read_numbers(s, 4, parametric ? 8 : 4, "a node");
    add_node_tag(s);
  }
  if (s->binary)
    take_bytes(s, 1 + count * (int64_t)(sizeof(int) + 3 * sizeof(double)));
  if (!s->binary || !parametric)
    expect_end(s);
  copy_as_it_is(s);
}

/* Gmsh attaches groups to entities, while converters give one entity to elements of many groups.
 * So an entity stays with its first group, and its other groups each get a new one. */
static int entity_for(section *s, int dimension, int entity, int group) {
  enum { FIRST_NEW_ENTITY = 1 << 30 };
  sw_error *error = &s->helper->error;
  const int key[3] = {dimension, entity, group};
  int32_t known = s->pairs.count;
  int32_t pair = sw_intern_add(&s->pairs, key, error);
  insist(s->helper, pair >= 0);
  if (pair == known) {
    bool usable = entity > 0 && entity < FIRST_NEW_ENTITY && sw_intern_find(&s->entities, key) < 0;
    insist(s->helper,
           sw_intern_add(&s->entities, key, error) >= 0 &&
               sw_reserve(&s->pair_entities, &s->pair_capacity, pair + 1, sizeof(int), error));
    s->pair_entities[pair] = usable ? entity : FIRST_NEW_ENTITY + pair;
  }
  return s->pair_entities[pair];
}

/* Gmsh would drop the elements whose numbers repeat, as they do if each kind counts from 1. */
static int renumbered(helper *h, int number) {
  insist(h, sw_reserve(&h->element_numbers, &h->element_capacity, h->element_count + 1,
                       sizeof number, &h->error));
  h->element_numbers[h->element_count++] = number;
  return (int)h->element_count;
}

/* In MSH 2, the tags after group and entity are a count of partitions, the one that owns the
 * element, and those that have it as a ghost. */
static void note_partition_tags(helper *h, int tag_count, double partition_count, double owner) {
  if (tag_count < 4 || partition_count != tag_count - 3 || owner < 1 || owner > INT_MAX)
    return;
  note_partition(h, (int)owner, true);
  if (partition_count > 1)
    note_partition(h, 2, false);
}

/* MSH 1 has number, type, group, entity, node count; MSH 2 has number, type, tag count, tags. */
static void screen_text_element(section *s) {
  bool old = s->version < 2;
  read_numbers(s, old ? 6 : 4, MOST_NUMBERS_A_LINE, "an element");
  int number = renumbered(s->helper, (int)whole_number(s, 0, INT_MAX, "the element's number"));
  int64_t type = whole_number(s, 1, INT_MAX, "the element type");
  int node_count = known_type(s, type)->node_count;
  int tag_count = old ? 2 : (int)whole_number(s, 2, s->count - 3, "the count of tags");
  check_element_nodes(s, 3 + tag_count, node_count);
  note_partition_tags(s->helper, tag_count, s->numbers[5], s->numbers[6]);
  int tags[2] = {0, 0};
  for (int t = 0; t < 2 && t < tag_count; t++) {
    s->numbers[3 - old + t] = fabs(s->numbers[3 - old + t]); /* a sign gives an orientation */
    tags[t] = (int)whole_number(s, 3 - old + t, INT_MAX, "a tag");
  }
  int entity = entity_for(s, known_type(s, type)->dimension, tags[1], tags[0]);
  if (old)
    fprintf(s->copy, "%d %lld %d %d %d", number, (long long)type, tags[0], entity, node_count);
  else
    fprintf(s->copy, "%d %lld 2 %d %d", number, (long long)type, tags[0], entity);
  for (int i = s->count - node_count; i < s->count; i++)
    fprintf(s->copy, " %d", (int)s->numbers[i]);
  fputc('\n', s->copy);
}

/* A head of type, count and tag count, and then for each element its number, tags and nodes. */
static int screen_binary_elements(section *s) {
  int head[3];
  memcpy(head, take_bytes(s, sizeof head), sizeof head);
  const gmsh_type *type = known_type(s, head[0]);
  size_t node_bytes = sizeof(int) * (size_t)type->node_count;
  if (head[1] < 1 || head[2] < 0)
    refuse(s->helper, 0, "$Elements has a false count: the file is damaged");
  fwrite((int[3]){head[0], head[1], 2}, sizeof(int), 3, s->copy);
  for (int i = 0; i < head[1]; i++) {
    int start[5] = {0};
    size_t bytes = sizeof(int) * (1 + (size_t)head[2]);
    memcpy(start, take_bytes(s, (int64_t)bytes), bytes < sizeof start ? bytes : sizeof start);
    note_partition_tags(s->helper, head[2], start[3], start[4]);
    start[0] = renumbered(s->helper, start[0]);
    start[2] = entity_for(s, type->dimension, start[2], start[1]);
    fwrite(start, sizeof *start, 3, s->copy);
    fwrite(take_bytes(s, (int64_t)node_bytes), 1, node_bytes, s->copy);
  }
  return head[1];
}

void screen_elements(section *s) {
  if (s->version >= 4) {
    screen_blocks(s, check_element_block);
    return;
  }
  int64_t left = read_count(s);
  fprintf(s->copy, "%lld\n", (long long)left);
  if (s->binary)
    take_bytes(s, 1);
  while (s->binary && left > 0)
    left -= screen_binary_elements(s);
  for (; left > 0; left--)
    screen_text_element(s);
  if (left < 0)
    refuse(s->helper, 0, "$Elements holds more than it announces: the file is damaged");
  expect_end(s);
  if (s->binary)
    fputc('\n', s->copy);
}
