/* summary.json, and JSON values that are valid whatever they are made from. */
#ifndef SW_IO_OUTPUT_SUMMARY_H
#define SW_IO_OUTPUT_SUMMARY_H

#include "io/output/folder.h"

#include <jansson.h>

enum { SW_SUMMARY_FORMAT = 1 };

/* JSON's null for NaN and infinity. */
json_t *sw_json_number(double value);
json_t *sw_json_numbers(const double *values, int64_t count);

/* JSON's null for a null pointer. Bytes that are not UTF-8 are read as Latin-1. */
json_t *sw_json_text(const char *text);

/* The text of a JSON file or of standard output, with its last newline. Release it with free(). */
char *sw_json_dump(const json_t *value, sw_error *error);

/* Any JSON file of a folder. Writing is collective, and rank 0's value counts. */
bool sw_json_write(sw_folder *folder, const char *name, const json_t *value, sw_error *error);
json_t *sw_json_read(const char *directory, const char *name, sw_error *error);

/* Also refuses an object whose "format" is missing or above the given one. */
json_t *sw_json_read_ours(const char *directory, const char *name, int format, sw_error *error);

/* Adds to the summary of a run or an estimate what follows from the rest of it: the verdict on
 * stability, and what its energy is. */
void sw_summary_complete(json_t *summary);

/* Collective; rank 0's summary counts. It replaces an earlier one. */
bool sw_summary_write(sw_folder *folder, const json_t *summary, sw_error *error);

/* Refuses a folder that is not sipwave's, and a newer format. Completes an older summary. */
json_t *sw_summary_read(const char *directory, sw_error *error);

#endif
