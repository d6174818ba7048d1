#include "io/output/sheet.h"

#include "io/output/csv_writer.h"
#include "kernels/support/memory.h"

#include <stdlib.h>
#include <string.h>

void sw_sheet_clear(sw_sheet *sheet) {
  for (int64_t k = 0; sheet->names && k < sheet->columns; k++)
    free(sheet->names[k]);
  free(sheet->names);
  free(sheet->values);
  *sheet = (sw_sheet){0};
}

bool sw_sheet_add_column(sw_sheet *sheet, const char *stem, const char *ending, sw_error *error) {
  if (!sw_reserve(&sheet->names, &sheet->name_capacity, sheet->columns + 1, sizeof(char *),
                  error) ||
      !(sheet->names[sheet->columns] = sw_format(error, "%s%s", stem, ending)))
    return false;
  sheet->columns++;
  return true;
}

double *sw_sheet_extend(sw_sheet *sheet, int64_t rows, sw_error *error) {
  if (sw_failed(error) ||
      !sw_reserve(&sheet->values, &sheet->capacity, (sheet->rows + rows) * sheet->columns + 1,
                  sizeof(double), error))
    return NULL;
  sheet->rows += rows;
  return sheet->values + (sheet->rows - rows) * sheet->columns;
}

bool sw_sheet_write(const sw_sheet *sheet, sw_folder *folder, const char *name, sw_error *error) {
  size_t length = 1;
  for (int64_t k = 0; k < sheet->columns; k++)
    length += strlen(sheet->names[k]) + 1;
  char *header = sw_new(char, (int64_t)length, error), *end = header;
  for (int64_t k = 0; header && k < sheet->columns; k++)
    end = stpcpy(stpcpy(end, k > 0 ? "," : ""), sheet->names[k]);
  sw_csv_writer *writer =
      header ? sw_csv_writer_open(folder, name, header, sheet->columns, 0, error) : NULL;
  for (int64_t row = 0; writer && row < sheet->rows && !sw_failed(error); row++)
    sw_csv_writer_add(writer, sheet->values + row * sheet->columns, error);
  bool ok = writer && !sw_failed(error) && sw_csv_writer_flush(writer, error);
  sw_csv_writer_close(writer);
  free(header);
  return ok;
}
