#include "tests/support/cases.h"

#include <math.h>
#include <stdio.h>

static sw_case *with_wavelet(const char *wavelet) {
  char text[400];
  snprintf(text, sizeof text, ACOUSTIC_SQUARE "sources: [{at: [0, 0], wavelet: %s}]", wavelet);
  return good_case(text, NULL);
}

static double ricker(double t) {
  double a = M_PI * 10 * (t - 0.15);
  return (1 - 2 * a * a) * exp(-a * a);
}

static void write_ricker_table(void) {
  FILE *file = fopen("ricker.txt", "w");
  require(file, "cannot write the table");
  fputs("Ricker wavelet, 10 Hz\ntime value\n", file);
  for (int k = 0; k <= 600; k++)
    fprintf(file, "%.4f %.17g\n", k * 0.0005, ricker(k * 0.0005));
  fclose(file);
}

static const char *const rickers[] = {
    "{type: ricker, frequency: 10}",
    "{formula: '(1 - 2*(10*pi*t)^2) * exp(-(10*pi*t)^2)', delay: 0.15}", "{file: ricker.txt}"};

static void three_forms_of_a_ricker_agree(void **state) {
  (void)state;
  write_ricker_table();
  for (int form = 0; form < 3; form++) {
    sw_case *spec = with_wavelet(rickers[form]);
    const sw_wavelet *wavelet = &spec->model.sources[0].wavelet;
    for (int k = 0; k < 100; k++) {
      double t = 0.00297 * k, h = 1e-5;
      assert_near(sw_wavelet_at(wavelet, t), ricker(t), form == 2 ? 1e-8 : 1e-14);
      if (form == 0)
        assert_near(sw_pulse_derivative(wavelet, 1, t), (ricker(t + h) - ricker(t - h)) / (2 * h),
                    1e-4);
    }
    sw_case_free(spec);
  }
}

static sw_band band_of(const char *wavelet, double duration) {
  sw_error error = {0};
  sw_band band;
  sw_case *spec = with_wavelet(wavelet);
  assert_ok(sw_wavelet_band(&spec->model.sources[0].wavelet, duration, &band, &error), &error);
  sw_case_free(spec);
  return band;
}

static void bands_match_the_known_spectra(void **state) {
  (void)state;
  write_ricker_table();
  for (int form = 0; form < 3; form++) {
    sw_band band = band_of(rickers[form], 50);
    assert_near(band.dominant, 10, 0.6);
    assert_near(band.highest, 25, 1);
  }
  sw_band gaussian = band_of("{type: gaussian, frequency: 10}", 1);
  const char *alike[] = {"{formula: 'exp(-(10*pi*(t - 0.15))^2)'}",
                         "{formula: '1 + erf(10*pi*(t - 0.15))'}"};
  for (int k = 0; k < 2; k++) {
    assert_near(band_of(alike[k], 1).dominant, gaussian.dominant, 0.7);
    assert_near(band_of(alike[k], 1).highest, gaussian.highest, 1.2);
  }
  assert_near(band_of("{formula: 'sin(2*pi*40*t)'}", 2).highest, 40, 1.5);
  assert_near(band_of("{formula: 'cos(2*pi*40*t)'}", 2).dominant, 40, 0.2);
  assert_near(band_of("{formula: 1}", 2).highest, 0, 0);
}

static void a_coarse_table_does_not_ring_and_is_zero_outside(void **state) {
  (void)state;
  write_text("box.csv", "-1;0\n0;0\n1;0\n1,01;2\n2;2\n2,5;2\n3;2\n");
  sw_case *smooth = with_wavelet("{file: box.csv}");
  sw_case *linear = with_wavelet("{file: box.csv, interpolation: linear, delay: 1}");
  assert_near(sw_wavelet_at(&smooth->model.sources[0].wavelet, 0.7), 0, 0);
  assert_near(sw_wavelet_at(&smooth->model.sources[0].wavelet, 1.5), 2, 1e-15);
  assert_near(sw_wavelet_at(&smooth->model.sources[0].wavelet, 3.1), 0, 0);
  assert_near(sw_wavelet_at(&linear->model.sources[0].wavelet, 2.0025), 0.5, 1e-12);
  sw_case_free(smooth);
  sw_case_free(linear);
}

static void values_alone_take_an_interval(void **state) {
  (void)state;
  static const char *const tables[] = {"0\n0.5\n1\n", "volts\n0\n0,5\n1\n", "# w\n0.0\n.5\n1e0"};
  for (size_t k = 0; k < COUNT(tables); k++) {
    write_text("w.csv", tables[k]);
    sw_case *spec = with_wavelet("{file: w.csv, interval: 4}");
    assert_near(sw_wavelet_at(&spec->model.sources[0].wavelet, 6), 0.75, 1e-15);
    sw_case_free(spec);
  }
  write_text("w.csv", "0 1\n1 2\n");
  check_refused(ACOUSTIC_SQUARE "sources: [{at: [0, 0], wavelet: {file: w.csv, interval: 1}}]",
                NULL, "remove `interval`");
}

static void a_heading_can_name_the_columns(void **state) {
  (void)state;
  static const char *const tables[] = {"force,time (s)\n2,0\n4,1\n", "time and value\n0 2\n1 4\n",
                                       "n,t,amplitude,note\n1,0,2,first\n2,1,4,\n",
                                       "x-axis,1\nsecond,Volt\n0,2\n1,4\n"};
  for (size_t k = 0; k < COUNT(tables); k++) {
    write_text("w.csv", tables[k]);
    sw_case *spec = with_wavelet("{file: w.csv}");
    assert_near(sw_wavelet_at(&spec->model.sources[0].wavelet, 0.5), 3, 0);
    sw_case_free(spec);
  }
}

static void faulty_tables_are_refused(void **state) {
  (void)state;
  static const char *const cases[][2] = {{"0 1\n2 1\n1 1\n", "w.csv:3: the times"},
                                         {"0,0,1,5\n0,1,2,5\n", "4 filled columns, but needs 2"},
                                         {"0 1\n", "at least 2 rows"},
                                         {"0\n1\n0\n", "an `interval`"},
                                         {"0,1\n#N/A,2\n2,1\n", "w.csv:2:"}};
  for (size_t k = 0; k < COUNT(cases); k++) {
    write_text("w.csv", cases[k][0]);
    check_refused(ACOUSTIC_SQUARE "sources: [{at: [0, 0], wavelet: {file: w.csv}}]", NULL,
                  cases[k][1]);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(three_forms_of_a_ricker_agree),
      cmocka_unit_test(bands_match_the_known_spectra),
      cmocka_unit_test(a_coarse_table_does_not_ring_and_is_zero_outside),
      cmocka_unit_test(values_alone_take_an_interval),
      cmocka_unit_test(a_heading_can_name_the_columns),
      cmocka_unit_test(faulty_tables_are_refused)};
  return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
