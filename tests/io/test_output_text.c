/* The text that sipwave writes: numbers, CSV files and JSON. */
#include "io/output/csv_writer.h"
#include "io/output/decimal.h"
#include "io/output/summary.h"
#include "io/output/trace_files.h"
#include "io/report/series.h"
#include "kernels/support/random.h"
#include "tests/support/cases.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

static sw_powers powers;

static sw_short_text written(double value) {
  sw_short_text text;
  *sw_decimal(&powers, value, text.text) = 0;
  return text;
}

static void check_reads_back(double value) {
  sw_short_text text = written(value);
  char *end = NULL;
  double read = strtod(text.text, &end);
  require(!*end && read == value && !signbit(read) == !signbit(value) && strlen(text.text) <= 24,
          "%a was written as %s", value, text.text);
}

static void check_neighbourhood(double value) {
  for (int i = 0; i < 6; i++)
    value = nextafter(value, 0);
  for (int i = 0; i < 12; i++, value = nextafter(value, INFINITY))
    check_reads_back(value);
}

static void numbers_read_back_exactly(void **state) {
  (void)state;
  for (uint64_t i = 1; i < 300000; i++) {
    uint64_t bits = sw_mix(i);
    double value = 0;
    memcpy(&value, &bits, sizeof value);
    if (!isnan(value))
      check_reads_back(value);
    check_reads_back((double)(int32_t)bits * pow(10, (double)(i % 30) - 20));
  }
  for (int power = -1074; power <= 1023; power++)
    check_neighbourhood(ldexp(1, power));
  for (int power = -323; power <= 308; power++)
    check_neighbourhood(pow(10, power));
  check_neighbourhood(DBL_MAX);
  check_reads_back(-0.0);
}

static void short_numbers_stay_short(void **state) {
  (void)state;
  const char *const texts[] = {"0",     "1",     "-2.5",    "0.1", "0.0003", "1500", "123.456",
                               "1e-05", "1e+30", "-7e-300", "nan", "inf",    "-inf"};
  for (size_t i = 0; i < COUNT(texts); i++)
    assert_string_equal(written(strtod(texts[i], NULL)).text, texts[i]);
}

static void json_takes_any_value(void **state) {
  (void)state;
  sw_error error = {0};
  json_t *list = sw_json_numbers((double[]){NAN, -INFINITY, 0.5}, 3);
  json_array_append_new(list, sw_json_text("é \xe9 \xed\xa0\x80 \"\n\xf0\x9f"));
  char *text = sw_json_dump(list, &error);
  assert_string_equal(
      text, "[\n  null,\n  null,\n  0.5,\n  \"é é í\xc2\xa0\xc2\x80 \\\"\\nð\xc2\x9f\"\n]\n");
  free(text);
  json_decref(list);
}

static sw_folder *open_folder(void) {
  sw_error error = {0};
  sw_folder *folder = sw_folder_open("out", SW_FOLDER_OVERWRITE, NULL, &error);
  assert_ok(folder, &error);
  return folder;
}

static void names_stay_text_in_a_spreadsheet(void **state) {
  (void)state;
  sw_error error = {0};
  sw_folder *folder = open_folder();
  const double points[3][3] = {{0}};
  const int32_t zeros[3] = {0};
  sw_receiver_set receivers = {1,
                               sw_row_of((sw_setting){&sw_acoustic, 1, 1, false}, 3, true, 0),
                               (const char *[]){"=1+1", "a,\"b\"\n", "c"},
                               points,
                               zeros,
                               zeros};
  sw_trace_files *files = sw_trace_files_create(folder, &receivers, 0, &error);
  sw_csv_reader reader;
  assert_ok(sw_csv_reader_open(&reader, "out", SW_TRACE_TABLE_FILE, &error), &error);
  assert_string_equal(reader.header,
                      "t,'=1+1,\"a,\"\"b\"\"_\",c,'=1+1.rate,\"a,\"\"b\"\"_.rate\",c.rate");
  sw_csv_reader_close(&reader);
  sw_trace_files_free(files);
  sw_folder_close(folder);
}

static sw_series thin(int64_t rows, int64_t capacity) {
  sw_error error = {0};
  sw_folder *folder = open_folder();
  sw_csv_writer *writer = sw_csv_writer_open(folder, "a.csv", "t,skipped,spikes", 3, 0, &error);
  for (int64_t i = 0; writer && i < rows; i++)
    sw_csv_writer_add(writer, (double[]){(double)i, 9, (i == 7) - 2 * (i == rows - 3)}, &error);
  assert_ok(writer && sw_csv_writer_flush(writer, &error), &error);
  sw_csv_writer_close(writer);
  sw_folder_close(folder);
  sw_csv_reader reader;
  sw_series series = {0};
  sw_series_request request = {(int64_t[]){0, 2}, 2, capacity, NULL};
  assert_ok(sw_csv_reader_open(&reader, "out", "a.csv", &error) &&
                sw_series_read(&reader, &request, &series, &error),
            &error);
  sw_csv_reader_close(&reader);
  return series;
}

static void thinning_keeps_the_ends_and_the_peaks(void **state) {
  (void)state;
  const int64_t lengths[] = {15, 16, 17, 33, 1000, 4097};
  for (size_t n = 0; n < COUNT(lengths); n++) {
    sw_series series = thin(lengths[n], 16);
    double(*samples)[2] = (double(*)[2])series.values;
    assert_in_range(series.count, 9, 16);
    assert_true(series.thinned == (lengths[n] > 16));
    double sum = 0;
    for (int64_t i = 1; i < series.count; i++) {
      assert_true(samples[i][0] > samples[i - 1][0]);
      sum += samples[i][1];
    }
    assert_near(sum + samples[0][1], 1 - 2, 0);
    assert_near(samples[0][0], 0, 0);
    assert_near(samples[series.count - 1][0], (double)lengths[n] - 1, 0);
    free(series.values);
  }
}

int main(void) {
  sw_powers_init(&powers);
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(numbers_read_back_exactly),
      cmocka_unit_test(short_numbers_stay_short),
      cmocka_unit_test(json_takes_any_value),
      cmocka_unit_test(names_stay_text_in_a_spreadsheet),
      cmocka_unit_test(thinning_keeps_the_ends_and_the_peaks),
  };
  return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
