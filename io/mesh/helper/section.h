/* One $Section of a mesh file, on its way into the copy that Gmsh reads. */
#ifndef SW_IO_MESH_HELPER_SECTION_H
#define SW_IO_MESH_HELPER_SECTION_H

#include "io/mesh/helper/helper.h"

enum { MOST_NUMBERS_A_LINE = 1100 }; /* an element of order 9 has 1,000 nodes */

typedef struct {
  helper *helper;
  const char *text; /* the whole file, with a zero after it */
  double version;
  bool binary;
  FILE *copy;
  sw_intern node_tags; /* of doubles, in text files */
  sw_intern pairs;     /* of an entity and a physical group, in MSH 1 and 2 */
  sw_intern entities;
  int *pair_entities; /* [pairs.count]: the entity that the copy gives each */
  int64_t pair_capacity;

  char name[40];
  const char *start, *end; /* of what lies between its two marker lines */
  const char *line, *next; /* the line last read, and the one after it */
  int count;
  double numbers[MOST_NUMBERS_A_LINE]; /* [count], of that line */
} section;

/* The number of the line that `place` is in; 0 where binary data come before it. */
long line_of(const section *s, const char *place);

/* Reads the next line that is not blank as numbers, and refuses it unless there are `least` to
 * `most` of them. `what` says what it should be. */
void read_numbers(section *s, int least, int most, const char *what);

/* One of those numbers, which must be whole, and from 0 to `most`. */
int64_t whole_number(section *s, int index, double most, const char *what);

/* Reads a line with just a count, which the section's length must have room for. */
int64_t read_count(section *s);

/* Refuses anything but blanks from here to the section's end. */
void expect_end(section *s);

void copy_as_it_is(section *s);

/* Each checks its section, and copies it. */
void screen_nodes(section *s);
void screen_elements(section *s);

#endif
