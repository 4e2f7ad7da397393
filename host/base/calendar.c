#include "base/calendar.h"

#include "base/text.h"

#include <string.h>

enum { MONTHS = 12, SHORTEST_NAME = 3, MOST_FIELDS = 3, YEAR_DIGITS = 4 };

/* English, Portuguese, Spanish, French and German, as fold_text() leaves them. */
static const char *const month_names[MONTHS] = {
    " january janeiro enero janvier janner",
    " february fevereiro febrero fevrier",
    " march marco marzo mars marz maerz mrz",
    " april abril avril",
    " may maio mayo",
    " june junho junio juin",
    " july julho julio juillet",
    " august agosto aout",
    " september setembro septiembre setiembre septembre",
    " october outubro octubre octobre oktober",
    " november novembro noviembre novembre",
    " december dezembro diciembre decembre dezember",
};

/* A date as written. Its shape has a letter for each field: Y for four digits, n for one or two,
 * and M for a month name. */
typedef struct {
    char shape[MOST_FIELDS + 1];
    int fields[MOST_FIELDS];
    bool is_dotted;
    const char *clock; /* what follows the date */
} Written;

/* The one month that has a name beginning so, or 0. */
static int month_of(const char *word, size_t length) {
    char start[32] = " ";
    if (length + 2 > sizeof start)
        return 0;
    memcpy(start + 1, word, length);
    Folded folded = fold_text(start);
    if (strlen(folded.text) < SHORTEST_NAME)
        return 0;
    memcpy(start + 1, folded.text, strlen(folded.text) + 1);
    int found = 0;
    for (int month = 1; month <= MONTHS; month++)
        if (strstr(month_names[month - 1], start)) {
            if (found)
                return 0;
            found = month;
        }
    return found;
}

/* Returns the field's letter in a shape, or 0 if the text has no field here. */
static char take_field(const char **text, int *value) {
    size_t digits = strspn(*text, "0123456789");
    if (digits == 0) {
        size_t length = strcspn(*text, "0123456789-/., ");
        *value = month_of(*text, length);
        *text += length;
        return *value ? 'M' : '\0';
    }
    if (digits > 2 && digits != YEAR_DIGITS)
        return '\0';
    *value = 0;
    for (size_t i = 0; i < digits; i++)
        *value = 10 * *value + *(*text)++ - '0';
    return digits == YEAR_DIGITS ? 'Y' : 'n';
}

static bool split_date(const char *text, Written *written) {
    *written = (Written){.is_dotted = text[strspn(text, "0123456789")] == '.'};
    for (int i = 0; *text && i < MOST_FIELDS; i++) {
        written->shape[i] = take_field(&text, &written->fields[i]);
        if (!written->shape[i])
            return false;
        text += strspn(text, "-/., ");
    }
    written->clock = text;
    return strlen(written->shape) > 1 || same(written->shape, "M");
}

bool looks_like_date(const char *text) {
    Written written;
    return split_date(text, &written) && (!*written.clock || strchr(written.clock, ':'));
}

void date_order_learn(DateOrder *order, const char *text) {
    Written written;
    if (!split_date(text, &written) || !same(written.shape, "nnY"))
        return;
    order->has_day_first |= written.fields[0] > MONTHS || written.is_dotted;
    order->has_month_first |= written.fields[1] > MONTHS;
}

/* As in T00:00:00.000Z, 0:00 or 12:00:00 AM. The date is the local one, whatever the zone. */
static bool is_midnight(const char *clock) {
    clock += *clock == 'T';
    if (starts_with(clock, "12:") && ends_with(clock, "AM"))
        return same(clock + 2 + strspn(clock + 2, "0:. "), "AM");
    const char *zone = clock + strspn(clock, "0:. ");
    if (*zone == '+' || *zone == '-')
        return !zone[1 + strspn(zone + 1, "0123456789:")];
    return !*zone || same(zone, "Z") || same(zone, "UTC");
}

static bool is_leap(int year) {
    return year > 0 && year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
}

static int month_length(int year, int month) {
    static const int lengths[MONTHS] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    return lengths[month - 1] + (month == 2 && is_leap(year));
}

/* The meaning of each field, or null for a shape that is no date. */
static const char *field_roles(const Written *written, const DateOrder *order) {
    static const char *const forms[][2] = {
        {"M", "m"},     {"Yn", "ym"},   {"YM", "ym"},   {"nY", "my"},   {"MY", "my"},
        {"Ynn", "ymd"}, {"YMn", "ymd"}, {"nMY", "dmy"}, {"MnY", "mdy"},
    };
    if (same(written->shape, "nnY"))
        return order->has_day_first ? "dmy" : "mdy";
    for (size_t i = 0; i < COUNT_OF(forms); i++)
        if (same(written->shape, forms[i][0]))
            return forms[i][1];
    return NULL;
}

static bool is_ambiguous(const Written *written, const DateOrder *order) {
    return same(written->shape, "nnY") && written->fields[0] != written->fields[1] &&
           order->has_day_first == order->has_month_first;
}

bool date_read(const Phrase *cell, const DateOrder *order, Date *date, Error *error) {
    Written written;
    if (!looks_like_date(cell->text) || !split_date(cell->text, &written))
        return FAIL_AT(error, cell, "'%.80s' is not a number, a month or a date such as 2020-03-31",
                       cell->text);
    const char *roles = field_roles(&written, order);
    if (!roles)
        return FAIL_AT(error, cell, "'%s' has no year of four digits; write dates as YYYY-MM-DD",
                       cell->text);
    if (is_ambiguous(&written, order))
        return FAIL_AT(error, cell,
                       "'%s' is ambiguous: the day or the month may come first; write dates as "
                       "YYYY-MM-DD",
                       cell->text);
    if (!is_midnight(written.clock))
        return FAIL_AT(error, cell, "'%s' has a time of day; give dates alone, or times as numbers",
                       cell->text);
    *date = (Date){.day = 1};
    for (int i = 0; roles[i]; i++)
        *(roles[i] == 'y'   ? &date->year
          : roles[i] == 'm' ? &date->month
                            : &date->day) = written.fields[i];
    bool exists = (date->year > 0 || !strchr(roles, 'y')) && date->month >= 1 &&
                  date->month <= MONTHS && date->day >= 1 &&
                  date->day <= month_length(date->year, date->month);
    return exists || FAIL_AT(error, cell, "the calendar has no date '%s'", cell->text);
}

CalendarUnit calendar_unit(const char *name) {
    static const char *const names[UNIT_OTHER] = {"days", "weeks", "months", "years"};
    Folded folded = fold_text(name);
    CalendarUnit unit = UNIT_DAY;
    while (unit < UNIT_OTHER && !(starts_with(names[unit], folded.text) &&
                                  strlen(folded.text) + 1 >= strlen(names[unit])))
        unit++;
    return unit;
}

static int days_before_year(int year) {
    int past = year - 1;
    return 365 * past + past / 4 - past / 100 + past / 400;
}

double date_time(Date date, int first_year, CalendarUnit unit) {
    if (unit == UNIT_MONTH || unit == UNIT_YEAR) {
        double months = MONTHS * (date.year - first_year) + date.month - 1 +
                        (date.day - 1.0) / month_length(date.year, date.month);
        return unit == UNIT_YEAR ? months / MONTHS : months;
    }
    int days = days_before_year(date.year) - days_before_year(first_year) + date.day - 1;
    for (int month = 1; month < date.month; month++)
        days += month_length(date.year, month);
    return unit == UNIT_WEEK ? days / 7.0 : days;
}
