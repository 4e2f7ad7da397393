/* Tables from CSV files as people save them. All the numbers are stand-ins. */
#include "base/attachment.h"
#include "base/file.h"
#include "base/text.h"
#include "model/table_file.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define NAMED "time: month, value: mean"

static Arena arena;
static Error error;
static TableRows rows;
static char folder[] = "/tmp/floqscan-tables-XXXXXX";

static const char *in_folder(const char *name) {
    return arena_format(&arena, "%s/%s", folder, name);
}

static const Source *model_with(const char *keys) {
    return source_from_text(&arena, in_folder("m.yaml"),
                            arena_format(&arena, "temp: {file: t.csv, %s}", keys));
}

static bool read_from(const Source *model, const char *unit) {
    const Entry *top = document_read(&arena, model, &error);
    assert_non_null(top);
    return read_table_file(&arena, model, entry_find(top, "temp"), unit, &rows, &error);
}

static void save(const char *bytes, size_t length) {
    assert_true(file_write(in_folder("t.csv"), bytes, length, &error));
}

static bool read_text(const char *csv, const char *keys, const char *unit) {
    save(csv, strlen(csv));
    return read_from(model_with(keys), unit);
}

/* As "time=value time=value", or else the message. */
static const char *outcome(bool is_read) {
    Text text = {0};
    for (int i = 0; is_read && i < rows.count; i++)
        text_add(&text, "%s%.12g=%.12g", i ? " " : "", rows.times[i], rows.values[i]);
    return is_read ? text_finish(&text, &arena) : error.message;
}

static void assert_reads(const char *csv, const char *keys, const char *unit, const char *wanted) {
    const char *found = outcome(read_text(csv, keys, unit));
    if (!same(found, wanted))
        fail_msg("%s\ngave %s\nin place of %s", csv, found, wanted);
}

static void assert_refused(const char *csv, const char *keys, const char *place,
                           const char *words) {
    bool is_read = read_text(csv, keys, "month");
    if (is_read || !strstr(error.message, place) || !strstr(error.message, words))
        fail_msg("%.200s\ngave %s\nin place of %s %s", csv, outcome(is_read), place, words);
}

static void every_layout_gives_the_clean_result(void **state) {
    (void)state;
    static const char *const files[] = {
        "month,mean\n0,-1.5\n1,20\n2,3.25\n",
        "\xEF\xBB\xBFmonth,mean\r\n0,-1.5\r\n1,20\r\n2,3.25",
        "month,mean\r0,-1.5\r1,20\r2,3.25\r",
        "month;mean\n0;-1,5\n1;20\n2;3,25\n",
        "month;mean\n0;-1.5\n1;20\n2;3.25\n",
        "month\tmean\n0\t-1,5\n1\t20\n2\t3,25\n",
        "month|mean\n0|-1.5\n1|20\n2|3.25\n",
        "month,\tmean\nJan,\t-1.5\nFeb,\t20\nMar,\t3.25\n",
        "\"month\",\"mean\"\n\"0\",\"-1,5\"\n\"1\",\"20\"\n\"2\",\"3,25\"\n",
        "sep=;\nmonth;mean\n0;-1,5\n1;20\n2;3,25\n",
        "\"sep=:\"\nmonth:mean\n0:-1.5\n1:20\n2:3.25\n",
        "Bombay, 1906\n\"Mean\" heat, in \260C\n\nmonth;mean\nJan;-1,5\nFeb;20,0\nMar;3,25\n",
        "Mean,,\n,,\nmonth,mean,\n0,-1.5,\n,,\n1,20,\n\n2,3.25,\n,,\n",
        "# mean, month, \"so\nmonth,mean\n0,-1.5\n# 5,\"5\"\n1,20\n2,3.25\n",
        "# month,mean\n0,-1.5e0\n1,2E+1\n2,325e-2\n",
        ",month,mean\n,0,-1.5\n,1,20\n,2,3.25\n",
        " Month , MEAN \n 0 , −1.5\n1 , +20\n2,\u00A03.25\n",
        "month,mean\n,°C\n0,-1.5\n1,20\n2,3.25\n\nSource: none\n",
        "month,mean\n2,3.25\n1,20\n0,-1.5\n",
        "month,mean\nmarço,3.25\nJANUARY,-1.5\nfévr.,20\n",
        "month,mean\n2020-01,-1.5\n2020-02-01,20\n2020-03-01T00:00:00Z,3.25\n",
        "month;mean\n01.01.2020;-1,5\n01.02.2020;20\n01.03.2020 00:00;3,25\n",
        "month,mean\nJan 2020,-1.5\n1-Feb-2020,20\n\"March 1, 2020\",3.25\n",
    };
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        assert_reads(files[i], NAMED, "month", "0=-1.5 1=20 2=3.25");
        assert_reads(files[i], "", "month", "0=-1.5 1=20 2=3.25");
    }
}

static void utf16_is_read(void **state) {
    (void)state;
    static const char text[] = "\xFF\xFEt\0\t\0x\0\r\0\n\0001\0\t\0\x12\x22"
                               "2\0";
    save(text, sizeof text - 1);
    assert_string_equal(outcome(read_from(model_with(""), "")), "1=-2");
}

static void columns_are_chosen_by_name(void **state) {
    (void)state;
    assert_reads("note,mean,low,month\n\"a,\n\"\"b\"\"\",5,NA,1\nc;d,6,,2\n,,7,\n", NAMED, "",
                 "1=5 2=6");
    assert_string_equal(rows.reading, "t.csv, columns month and mean");
    assert_reads("mean,x\n5,1\n", "value: mean", "", "1=5");
    assert_reads("x,month\n5,1\n", "time: month", "", "1=5");
    assert_reads(",mean\n1,5\n", "value: mean", "", "1=5");
    assert_reads("t,T\n1,5\n", "time: t, value: T", "", "1=5");
    assert_reads("MÊS,Mean Temp\n1,5\n", "time: mês, value: mean_temp", "", "1=5");
    assert_reads("month,2019,2020\n1,5,6\n", "time: month, value: 2020", "", "1=6");
    assert_reads("month,mean,,\n1,5,,\n2,6,,wet\n", NAMED, "", "1=5 2=6");
    assert_reads("Rain\n1,5\n2,6\n", "", "", "1=5 2=6");
    assert_string_equal(rows.reading, "t.csv, columns 1 and 2");
}

static void other_numbers_settle_the_decimal_mark(void **state) {
    (void)state;
    assert_reads("1;1,234\n2;0,500\n", "", "", "1=1.234 2=0.5");
    assert_reads("1;1.234\n2;2,5\n3;1.234.567,5\n", "", "", "1=1234 2=2.5 3=1234567.5");
    assert_reads("1,\"1,234\"\n2,987.5\n", "", "", "1=1234 2=987.5");
    assert_reads("1,1.234\n", "", "", "1=1.234");
    assert_reads("1;1 234,5\n2;12'345\n3;1,5E−3\n", "", "", "1=1234.5 2=12345 3=0.0015");
}

static void the_calendar_follows_the_time_unit(void **state) {
    (void)state;
    static const char season[] = "Jul,1\nDec,2\nJan,3\nMar,4\n";
    assert_reads(season, "", "Months", "0=3 2=4 6=1 11=2");
    assert_string_equal(rows.reading, "t.csv, columns 1 and 2; January is t = 0");
    assert_reads(season, "", "day", "0=3 59=4 181=1 334=2");
    assert_reads("Apr,1\nOct,2\n", "", "YEAR", "0.25=1 0.75=2");
    static const char dates[] = "2021-01-01,1\n2020-03-01,2\n2020-04-16,3\n";
    assert_reads(dates, "", "days", "60=2 106=3 366=1");
    assert_string_equal(rows.reading, "t.csv, columns 1 and 2; 2020-01-01 is t = 0");
    assert_reads(dates, "", "month", "2=2 3.5=3 12=1");
    assert_reads("1900-01-08,1\n1900-03-05,2\n", "", "week", "1=1 9=2");
    assert_reads("03/02/2021,1\n13/02/2021,2\n", "", "day", "33=1 43=2");
    assert_reads("2/3/2021 12:00:00 AM,1\n2/13/2021,2\n", "", "day", "33=1 43=2");
    assert_reads("2021,1\n", "", "day", "2021=1");
    static const char *const others[] = {"", "hour", "s"};
    for (size_t i = 0; i < COUNT_OF(others); i++)
        assert_non_null(
            strstr(outcome(read_text(season, "", others[i])),
                   "t.csv:1:1: to turn 'Jul' into a time, the model needs a 'time_unit'"));
}

static void months_have_names_in_five_languages(void **state) {
    (void)state;
    static const char *const years[] = {
        "January February March April May June July August September October November December",
        "Jan Feb Mar Apr May Jun Jul Aug Sept Oct Nov Dec",
        "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro",
        "jan fev mar abr mai jun jul ago set out nov dez",
        "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
        "janv. févr. mars avr. mai juin juil. AOÛT sept. oct. nov. de\u0301c.",
        "Januar Februar März April Mai Juni Juli August September Oktober November Dezember",
        "Jän Feb Mrz Apr Mai Jun Jul Aug Sep Okt Nov Dez",
    };
    for (size_t i = 0; i < COUNT_OF(years); i++) {
        NameList names = split_words(&arena, years[i]);
        Text csv = {0};
        for (int month = 0; month < names.count; month++)
            text_add(&csv, "%s,%d\n", names.items[month], month);
        assert_reads(text_finish(&csv, &arena), "", "month",
                     "0=0 1=1 2=2 3=3 4=4 5=5 6=6 7=7 8=8 9=9 10=10 11=11");
    }
}

static void faults_are_named_at_their_place(void **state) {
    (void)state;
    static const char *const cases[][4] = {
        {"month;mean\n1;1,234\n", NAMED, "t.csv:2:3: ", "thousands or decimals"},
        {"month;mean\n1;1.234\n", NAMED, "t.csv:2:3: ", "thousands or decimals"},
        {"1;1,234\n2;2,5\n3;2.5\n", "", "t.csv:1:3: ", "thousands or decimals"},
        {"month,mean\n1,2,5\n", NAMED, "t.csv:2:5: ", "decimal commas"},
        {"month,mean\n1,2,5\n", "", "t.csv:2:5: ", "decimal commas"},
        {"month,mean,,\n1,2,,\n2,2,5,,\n", NAMED, "t.csv:3:5: ", "decimal commas"},
        {"1,2\n2,2,5\n", "", "t.csv:2:5: ", "decimal commas"},
        {"month,mean\n03/04/2020,1\n", NAMED, "t.csv:2:1: ", "the day or the month"},
        {"month,mean\n13/04/20,1\n", NAMED, "t.csv:2:1: ", "four digits"},
        {"month,mean\n2021-02-29,1\n", NAMED, "t.csv:2:1: ", "no date"},
        {"month,mean\n2021-13,1\n", NAMED, "t.csv:2:1: ", "no date"},
        {"month,mean\n2021-02-03 12:00,1\n", NAMED, "t.csv:2:1: ", "time of day"},
        {"month,mean\n1,NA\n2,3\n", "", "t.csv:2:3: ", "'NA' is a missing value"},
        {"1,NA\n2,3\n", "", "t.csv:1:3: ", "'NA' is a missing value"},
        {"mean,month\n#N/A,1\n2,3\n", NAMED, "t.csv:2:1: ", "missing value"},
        {"month,mean\n1,2\n2\n", NAMED, "t.csv:3:2: ", "a value is missing"},
        {"month,mean\n1,2\n,3\n", NAMED, "t.csv:3:1: ", "a value is missing"},
        {"month,mean\n1,inf\n", NAMED, "t.csv:2:3: ", "not a number"},
        {"month,mean\n1,1e999\n", NAMED, "t.csv:2:3: ", "too large"},
        {"month,mean\n1,12%\n", NAMED, "t.csv:2:3: ", "percentage"},
        {"month,mean\n1,\"1\"2\n", NAMED, "t.csv:2:3: ", "not a number"},
        {"month,mean\njui,1\n", NAMED, "t.csv:2:1: ", "not a number, a month or a date"},
        {"month,mean\nJan,1\nTotal,1\n", NAMED, "t.csv:3:1: ", "\n    Total,1\n"},
        {"month,mean\nJan,1\n2,1\n", NAMED, "t.csv:3:1: ", "same kind"},
        {"month,mean\nJan,1\n2020-02,1\n", NAMED, "t.csv:3:1: ", "same kind"},
        {"month,mean\n1,1\n2,1\n1.0,1\n", NAMED, "t.csv:4:1: ", "also on line 2"},
        {"month,mean\n1,1\nmonth,mean\n2,1\n", NAMED, "t.csv:3:1: ", "no time and no number"},
        {"month,means\n1,1\n", NAMED, "m.yaml:1:41: ", "did you mean 'means'?"},
        {"1,1\n", NAMED, "m.yaml:1:27: ", "no header"},
        {"Mar,5\nApr,6\n", "value: 5", "m.yaml:1:28: ", "no header"},
        {"month,mean,mean\n1,1,1\n", NAMED, "t.csv:1:12: ", "two columns are named"},
        {"a,b\n1,1\n", "time: a, value: A", "m.yaml:1:37: ", "the same column"},
        {"a,b\n1,1\n", "time: [a]", "m.yaml:1:27: ", "a single value"},
        {"a,b,c\n1,1,1\n", "time: a", "t.csv:1:1: ", "there are 3 columns"},
        {"x,Month\n5,1\n", "", "t.csv:1:3: ", "in the second column"},
        {"1,\n2,\n", "", "t.csv:1:1: ", "needs two columns"},
        {"month,mean\n", NAMED, "t.csv:1:1: ", "no row of numbers"},
        {"month,mean,x\n,,1\n", NAMED, "t.csv", "no numbers"},
        {"1\n2\n", "", "t.csv", "no rows"},
        {"", "", "t.csv", "no rows"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_refused(cases[i][0], cases[i][1], cases[i][2], cases[i][3]);
}

static void the_limits_are_exact(void **state) {
    (void)state;
    Text csv = {0};
    for (int i = 0; i < 100000; i++)
        text_add(&csv, "%d,0.123456789\n", i);
    assert_true(read_text(csv.data, "", ""));
    assert_int_equal(rows.count, 100000);
    text_add(&csv, "-1,0\n");
    assert_refused(text_finish(&csv, &arena), "", "t.csv:100001:1: ", "at most 100000 rows");
    text_add(&csv, "1,2");
    for (int i = 2; i < 16384; i++)
        text_add(&csv, ",");
    assert_reads(csv.data, "", "", "1=2");
    text_add(&csv, ",");
    assert_refused(text_finish(&csv, &arena), "", "t.csv", "more than 16384 columns");
    assert_int_equal(truncate(in_folder("t.csv"), (32 << 20) + 1), 0);
    assert_non_null(strstr(outcome(read_from(model_with(""), "")), "32 MiB"));
}

static void a_file_is_read_from_disk_once(void **state) {
    (void)state;
    const Source *model = model_with("");
    save("1,2", 3);
    assert_string_equal(outcome(read_from(model, "")), "1=2");
    assert_int_equal(unlink(in_folder("t.csv")), 0);
    assert_string_equal(outcome(read_from(model, "")), "1=2");
    assert_int_equal(model->attachments->files.count, 1);
    assert_non_null(strstr(outcome(read_from(model_with(""), "")), "m.yaml:1:14: cannot read"));
}

static void a_sealed_model_never_reads_the_disk(void **state) {
    (void)state;
    const Source *with_copy = model_with(""), *without = model_with("");
    save("1,2", 3);
    attachments_seal(with_copy, &(Attachment){"t.csv", "3,4"}, 1);
    attachments_seal(without, NULL, 0);
    assert_string_equal(outcome(read_from(with_copy, "")), "3=4");
    assert_non_null(strstr(outcome(read_from(without, "")), "holds no copy of t.csv"));
}

static int make_folder(void **state) {
    (void)state;
    return mkdtemp(folder) ? 0 : -1;
}

static int remove_folder(void **state) {
    (void)state;
    unlink(in_folder("t.csv"));
    arena_free(&arena);
    return rmdir(folder);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_layout_gives_the_clean_result),
        cmocka_unit_test(utf16_is_read),
        cmocka_unit_test(columns_are_chosen_by_name),
        cmocka_unit_test(other_numbers_settle_the_decimal_mark),
        cmocka_unit_test(the_calendar_follows_the_time_unit),
        cmocka_unit_test(months_have_names_in_five_languages),
        cmocka_unit_test(faults_are_named_at_their_place),
        cmocka_unit_test(the_limits_are_exact),
        cmocka_unit_test(a_file_is_read_from_disk_once),
        cmocka_unit_test(a_sealed_model_never_reads_the_disk),
    };
    return cmocka_run_group_tests(tests, make_folder, remove_folder);
}
