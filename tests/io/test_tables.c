/* Station files, as editors and spreadsheets save them. */
#include "tests/support/cases.h"

#include <iconv.h>
#include <string.h>

static const char with_stations[] = ACOUSTIC_SQUARE "receivers: [{file: stations.csv}]\n";

static void check_stations(const char *what) {
  sw_error error = {0};
  sw_case *spec = try_case(with_stations, NULL, &error);
  require(spec, "%s\n%s", what, error.message);
  const sw_receiver *r = spec->model.receivers;
  require(spec->model.receiver_count == 2 && !strcmp(r[0].name, "Köln") &&
              !strcmp(r[1].name, "B2") &&
              (spec->receivers->dimension == 2 || spec->receivers->flat) && r[0].at[0] == 1500.5 &&
              r[0].at[1] == -2 && r[1].at[0] == 0.25 && r[1].at[1] == 3,
          "misread: %s", what);
  sw_case_free(spec);
}

static void every_form_gives_the_same_stations(void **state) {
  (void)state;
  static const char *const forms[] = {
      "Köln,1500.5,-2\nB2,0.25,3\n",
      "name,x,y\nKöln,1500.5,-2\nB2,0.25,3",
      "\uFEFFKöln, 1.5005d3 , \u22122\r\nB2, .25, +3\r\n\x1A",
      "K\xF6ln,1500.5,-2\rB2,0.25,3\r",
      "Name;X;Y\nKöln;1500,5;-2\nB2;0,25;3\n",
      "sep=;\nSurvey 2024;;\n;;\nStation;x (m);y (m);\n\nKöln;1500,5;-2;\n;;\nB2;0,25;3;\n",
      "Köln\t1500,5\t-2\nB2\t0,25\t3\n",
      "Köln\t\t1500.5\t-2\nB2\t0.25\t\t3\n",
      "  Köln   1500,5  -2\n  B2     0,25    3\n",
      "Stations of 2024\nname x y\nKöln 1500.5 -2\nB2 0.25 3\n",
      "The list as of 3 May\nKöln 1500.5 -2\nB2 0.25 3\n",
      "# two stations\nKöln 1500.5 -2 # on the hill\n\nB2 0.25 3\n",
      "\"name\",\"x\",\"y\"\n\"Köln\",\"1500,5\",\"-2\"\n\"B2\",\"0,25\",\"3\"\n",
      "name y [m] x [m]\nKöln \u20132 1500.5\nB2 3 0.25\n",
      "X-ray survey\nKöln,1500.5,-2\nB2,0.25,3\n",
      "# \xCC\xEE\xF1\xEA\xE2\xE0\nKöln,1500.5,-2\nB2,0.25,3\n",
      "name,x,z\nKöln,1500.5,-2\nB2,0.25,3\n",
      "y,x,name\n-2,1500.5,Köln\n3,0.25,B2\n",
      "net,station,x,y,note\n-,-,m,m,-\nDE,Köln,1500.5,-2,\"wet, soft\"\nDE,B2,0.25,3,dry\n",
      "name,x,y,note\nKöln,1500.5,-2,\nB2,0.25,3,dry\n",
      "name,x,y,note\nKöln,1500.5,-2,\nB2,0.25,3,\n",
      ",name,x,y\n0,Köln,1500.5,-2\n1,B2,0.25,3\n",
      "name,x,y,z\nKöln,1500.5,-2,0\nB2,0.25,3,0\n"};
  for (size_t k = 0; k < COUNT(forms); k++) {
    write_text("stations.csv", forms[k]);
    check_stations(forms[k]);
  }
}

static void stations_need_no_names(void **state) {
  (void)state;
  static const char *const forms[] = {"# x y z\n1200.5 800 0\n2400.5 900 0\n",
                                      "x,y\n1200.5,800\n2400.5,900\n", "1200.5 800\n2400.5 900\n",
                                      "1 1200.5 800\n2 2400.5 900\n"};
  for (size_t k = 0; k < COUNT(forms); k++) {
    write_text("stations.csv", forms[k]);
    sw_case *spec = good_case(with_stations, NULL);
    const sw_case_receiver *r = &spec->receivers[1];
    require((r->dimension == 2 || r->flat) && r->receiver.at[0] == 2400.5 &&
                r->receiver.at[1] == 900 && !strcmp(r->receiver.name, k < 3 ? "stations_1" : "2"),
            "misread: %s", forms[k]);
    sw_case_free(spec);
  }
}

static void a_table_has_at_most_64_columns(void **state) {
  (void)state;
  for (int count = 64; count <= 65; count++) {
    char text[400], *end = stpcpy(text, "name,x,y");
    for (int k = 3; k < 2 * count - 3; k++)
      end = stpcpy(end, k == count ? "\nA,1,2,7" : k < count ? ",n" : ",7");
    write_text("stations.csv", text);
    if (count == 64)
      sw_case_free(good_case(with_stations, NULL));
    else
      check_refused(with_stations, NULL, "limit of 64");
  }
}

static void wide_encodings_give_the_same_stations(void **state) {
  (void)state;
  static const char *const encodings[] = {"UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"};
  for (size_t k = 0; k < 2 * COUNT(encodings); k++) {
    char text[] = "\uFEFFKöln\t1500.5\t-2\r\nB2\t0.25\t3\r\n", wide[200];
    char *from = text + (k % 2 ? 3 : 0), *to = wide;
    size_t left = strlen(from), room = sizeof wide;
    iconv_t converter = iconv_open(encodings[k / 2], "UTF-8");
    assert_int_equal(iconv(converter, &from, &left, &to, &room), 0);
    iconv_close(converter);
    write_bytes("stations.csv", wide, sizeof wide - room);
    check_stations(encodings[k / 2]);
  }
}

static void faulty_and_ambiguous_tables_are_refused(void **state) {
  (void)state;
  static const char *const cases[][2] = {
      {"", "no rows"},
      {"name,x,y\n", "no rows"},
      {"A,1O,2\nB,1,2\n", "stations.csv:1: '1O' in column 2 is not a number"},
      {"A,1O,2O\nB,1,2\n", "stations.csv:1: '1O' in column 2 is not a number"},
      {"A,nan,nan\nB,1,2\n", "stations.csv:1: 'nan'"},
      {"Top of hill 1 2\nB 1 2\n", "stations.csv:1: this row has 5 columns"},
      {"A,,2\nB,1,2\n", "stations.csv:1:"},
      {"x,y,name\n1,2,A\n#REF!,3,B\n5,6,C\n", "stations.csv:3: '#REF!'"},
      {"#N/A,1,2\nB,1,2\n", "stations.csv:1:"},
      {"name,x,y\nA,,\nB,,\nC,5,6\n", "stations.csv:2:"},
      {"name,x,y\nA,1,2\nB,,\nC,5,6\n", "stations.csv:3:"},
      {"A,1\nB,1,2\n", "stations.csv:2: this row has 3 filled columns, but needs 2"},
      {"name,x,y\nA,1,2\nB,1\n", "stations.csv:3:"},
      {"name,x,y\nA,1,2\nB,1,5,2\n", "Decimal commas need semicolons"},
      {"name,x,y\nA,1,5,2,5\n", "Decimal commas need semicolons"},
      {"A,1,5,2,5\n", "decimal commas need semicolons"},
      {"A;1.500;2,5\n", "thousands"},
      {"A;1.500,5;2\n", "thousands"},
      {"A\t1,500\t2\n", "decimals or thousands"},
      {"station,lat,lon\nA,50.9,6.9\n", "not latitude and longitude"},
      {"A,1,2\nB,1,2\nA,3,4\n",
       "stations.csv:3: duplicate receiver name 'A', also at stations.csv:1"},
      {"A,1,2\n=SUM(A1),1,2\n", "stations.csv:2: '=SUM(A1)' cannot be a receiver's name"},
      {"\xCC\xEE\xF1\xEA\xE2\xE0,1,2\n", "save the file as UTF-8"},
      {"PK\3\4\x14", "workbook"}};
  for (size_t k = 0; k < COUNT(cases); k++) {
    write_text("stations.csv", cases[k][0]);
    check_refused(with_stations, NULL, cases[k][1]);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(every_form_gives_the_same_stations),
                                     cmocka_unit_test(stations_need_no_names),
                                     cmocka_unit_test(a_table_has_at_most_64_columns),
                                     cmocka_unit_test(wide_encodings_give_the_same_stations),
                                     cmocka_unit_test(faulty_and_ambiguous_tables_are_refused)};
  return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
