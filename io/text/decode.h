/* Text files as editors and spreadsheets save them. */
#ifndef SW_IO_TEXT_DECODE_H
#define SW_IO_TEXT_DECODE_H

#include "kernels/support/error.h"

#include <stddef.h>

/* Stands for a byte that seems to be of another code page, which does no harm in a comment. */
#define SW_UNREADABLE "\uFFFD"

/* Reads UTF-8, UTF-16 or UTF-32, with or without a byte-order mark; a byte that is not UTF-8 is
 * taken as Windows-1252, which includes Latin-1. Returns UTF-8 whose lines end in \n, with plain
 * spaces and minus signs in place of typographic ones. Release it with free(). */
char *sw_text_load(const char *path, int max_megabytes, sw_error *error);

/* The same for text from the command line. */
char *sw_text_decode(const char *text, sw_error *error);

#endif
