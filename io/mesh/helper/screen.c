/* Going through a mesh file's sections: all must be whole, and only the needed ones are copied. */
#include "io/mesh/helper/section.h"
#include "io/text/names.h"
#include "kernels/support/memory.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

static const char BLANKS[] = " \t\r\n";

static bool starts_with(const char *text, const char *start) {
  return strncmp(text, start, strlen(start)) == 0;
}

static _Noreturn void refuse_as_no_mesh(const section *s, const char *place) {
  static const char *const signs[][2] = {
      {"\x1f\x8b", "it is compressed: unpack it with gunzip"},
      {"\xff\xfe", "it is in UTF-16: save it as UTF-8 or ASCII"},
      {"\xfe\xff", "it is in UTF-16: save it as UTF-8 or ASCII"},
      {"version https://git-lfs", "it is a Git LFS pointer: fetch the mesh with `git lfs pull`"},
      {"(", "it looks like one of Fluent's: convert it to Gmsh's MSH 2.2 or 4.1"}};
  for (size_t i = 0; i < sizeof signs / sizeof *signs; i++)
    if (starts_with(place, signs[i][0]))
      refuse(s->helper, 0, "this is not a Gmsh mesh; %s", signs[i][1]);
  refuse(s->helper, line_of(s, place),
         "this is not a Gmsh mesh, which starts with $MeshFormat. Convert it to MSH 2.2 or 4.1; "
         "only a file named .geo is run as a script");
}

/* Finds the section that starts at `place`, and returns what follows it. */
static const char *find_section(section *s, const char *place, const char *file_end) {
  size_t length = strcspn(place + 1, BLANKS);
  snprintf(s->name, sizeof s->name, "%.*s",
           (int)(length < sizeof s->name ? length : sizeof s->name), place + 1);
  bool old = strcmp(s->name, "NOD") == 0 || strcmp(s->name, "ELM") == 0;
  char marker[sizeof s->name + 4];
  snprintf(marker, sizeof marker, "$%s%s", old ? "END" : "End", s->name);
  s->start = strchr(place, '\n');
  s->end =
      s->start ? memmem(s->start, (size_t)(file_end - s->start), marker, strlen(marker)) : NULL;
  if (!s->end)
    refuse(s->helper, line_of(s, file_end - 1),
           "the file ends without %s: it is cut short or damaged, so copy or write it again",
           sw_excerpt(marker).text);
  s->line = s->next = ++s->start;
  return s->end + strlen(marker);
}

static void read_format(section *s) {
  read_numbers(s, 3, 3, "the version, the file type and the data size");
  s->version = s->numbers[0];
  if (s->version < 2 || (s->version >= 3 && s->version < 4) || s->version > 4.1)
    refuse(s->helper, line_of(s, s->line), "this is MSH %g: write it as MSH 2.2 or 4.1",
           s->version);
  if (s->numbers[1] == 0)
    return;
  int one = 0;
  memcpy(&one, s->next + 1, s->end - s->next > (int)sizeof one ? sizeof one : 0);
  if (s->numbers[2] != sizeof(size_t))
    refuse(
        s->helper, line_of(s, s->line),
        "this binary mesh has data size %g, as a 32-bit Gmsh writes, and only 8 can be read here: "
        "write it as ASCII",
        s->numbers[2]);
  if (one != 1)
    refuse(
        s->helper, line_of(s, s->line),
        "this binary mesh has another byte order, or was damaged by a transfer as text: write it "
        "as ASCII");
  s->binary = true;
}

/* Each line is a dimension, a number and a name in quotes. MSH 2.0 has no dimension. */
static void check_names(section *s) {
  for (int64_t left = read_count(s); s->version > 2 && left > 0; left--) {
    s->line = s->next + strspn(s->next, BLANKS);
    s->next = strchrnul(s->line, '\n');
    if (s->line >= s->end)
      refuse(s->helper, line_of(s, s->end), "$PhysicalNames holds less than it announces");
    char *after = NULL;
    long dimension = strtol(s->line, &after, 10);
    if (after == s->line || dimension < 0 || dimension > 3)
      refuse(s->helper, line_of(s, s->line),
             "a line of $PhysicalNames must start with its group's dimension, from 0 to 3");
    if (!memchr(s->line, '"', (size_t)(s->next - s->line)))
      refuse(s->helper, line_of(s, s->line), "a name in $PhysicalNames must be in double quotes");
  }
  if (s->version > 2)
    expect_end(s);
}

/* $PartitionedEntities starts with their number. */
static void count_partitions(section *s) {
  int count = 0;
  if (s->binary) /* an int in MSH 4.0, and the lower half of a size_t in 4.1 */
    memcpy(&count, s->start, s->end - s->start < (int)sizeof count ? 0 : sizeof count);
  else
    count = (int)strtol(s->start, NULL, 10);
  note_partition(s->helper, count, false);
}

/* Of MSH 2, Gmsh drops the links of entities that have no elements in the file. */
static void read_links(section *s) {
  for (int64_t left = read_count(s); left > 0; left--) {
    read_numbers(s, 3, 3, "a periodic link");
    periodic_link link = {.dimension = (int)whole_number(s, 0, 2, "the dimension"),
                          .entity = (int)whole_number(s, 1, INT_MAX, "the entity"),
                          .master = (int)whole_number(s, 2, INT_MAX, "the entity")};
    s->next += strspn(s->next, BLANKS);
    if (starts_with(s->next, "Affine"))
      s->next = strchrnul(s->next, '\n');
    link.count = (size_t)read_count(s);
    for (int end = 0; end < 2; end++)
      link.tags[end] = sw_new(size_t, (int64_t)link.count, &s->helper->error);
    insist(s->helper, link.tags[0] && link.tags[1]);
    for (size_t n = 0; n < link.count; n++) {
      read_numbers(s, 2, 2, "a pair of periodic nodes");
      for (int end = 0; end < 2; end++)
        link.tags[end][n] = (size_t)whole_number(s, end, INT_MAX, "a node's number");
    }
    add_link(s->helper, link);
  }
  expect_end(s);
}

static bool is_one_of(const section *s, const char *const *names) {
  while (*names && strcmp(*names, s->name) != 0)
    names++;
  return *names;
}

#define IS(s, ...) is_one_of(s, (const char *const[]){__VA_ARGS__, NULL})

/* Returns whether it was the elements. */
static bool screen_section(section *s, const char *marker_end) {
  bool nodes = IS(s, "Nodes", "ParametricNodes", "NOD");
  bool elements = IS(s, "Elements", "ELM");
  bool periodic = s->helper->periodic && IS(s, "Periodic");
  if (!nodes && !elements && !periodic &&
      !IS(s, "MeshFormat", "PhysicalNames", "Entities", "PartitionedEntities"))
    return false;
  if (IS(s, "MeshFormat") && s->version)
    refuse(s->helper, line_of(s, s->start - 1), "a second mesh starts here: merge the two in Gmsh");
  if (IS(s, "MeshFormat"))
    read_format(s);
  else if (IS(s, "NOD") && !s->version)
    s->version = 1;
  else if (!s->version)
    refuse_as_no_mesh(s, s->start - 1);
  else if (IS(s, "PhysicalNames"))
    check_names(s);
  else if (IS(s, "PartitionedEntities"))
    count_partitions(s);
  if (periodic && s->version < 4) {
    read_links(s);
    return false;
  }
  fprintf(s->copy, "$%s\n", s->name);
  (nodes ? screen_nodes : elements ? screen_elements : copy_as_it_is)(s);
  fprintf(s->copy, "%.*s\n", (int)(marker_end - s->end), s->end);
  return elements;
}

size_t screen_mesh_file(helper *h) {
  size_t size = 0;
  char *text = read_whole(h, &size);
  const char *file_end = text + size;
  section s = {.helper = h,
               .text = text,
               .copy = start_copy(h),
               .node_tags = {.key_size = sizeof(double)},
               .pairs = {.key_size = 3 * sizeof(int)},
               .entities = {.key_size = 2 * sizeof(int)}};
  bool found_elements = false;
  const char *place = text + (starts_with(text, "\xef\xbb\xbf") ? 3 : 0);
  while ((place += strspn(place, BLANKS)) < file_end) {
    if (*place == '$') {
      place = find_section(&s, place, file_end);
      found_elements |= screen_section(&s, place);
    } else if (s.version) { /* Gmsh, too, passes over lines between sections */
      place = strchrnul(place + 1, '\n');
    } else {
      refuse_as_no_mesh(&s, place);
    }
  }
  if (!found_elements)
    refuse(h, line_of(&s, file_end - 1),
           "the file ends without $Elements: it is cut short, or holds no mesh");
  finish_copy(h, s.copy);
  h->repeats_cells = s.version < 4;
  sw_intern_clear(&s.node_tags);
  free(text);
  return size;
}
