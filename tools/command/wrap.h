/* Lines that break between words. */
#ifndef SW_TOOLS_COMMAND_WRAP_H
#define SW_TOOLS_COMMAND_WRAP_H

#include <stdio.h>

enum { PAGE_WIDTH = 80 };

/* $COLUMNS, or else the width of the terminal that a stream goes to, or else 0. */
int stream_width(FILE *stream);

/* Prints a line and a newline, in rows of at most `width` characters if that is positive. Rows
 * after the first are indented. A longer word, such as a path, stays whole. */
void print_wrapped(FILE *stream, const char *line, int indent, int width);

#endif
