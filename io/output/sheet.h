/* A table of numbers in memory, whose columns may have names. */
#ifndef SW_IO_OUTPUT_SHEET_H
#define SW_IO_OUTPUT_SHEET_H

#include "io/output/folder.h"

#include <stdint.h>

/* Start it zeroed. */
typedef struct {
  int64_t columns, rows;
  char **names;   /* [columns], or null */
  double *values; /* [rows][columns] */
  int64_t name_capacity, capacity;
} sw_sheet;

void sw_sheet_clear(sw_sheet *sheet);

/* Before the first row. The name is the two parts joined. */
bool sw_sheet_add_column(sw_sheet *sheet, const char *stem, const char *ending, sw_error *error);

/* Room for so many more rows, or null. */
double *sw_sheet_extend(sw_sheet *sheet, int64_t rows, sw_error *error);

/* For rank 0. A CSV file, for names that sw_name_check lets pass. */
bool sw_sheet_write(const sw_sheet *sheet, sw_folder *folder, const char *name, sw_error *error);

#endif
