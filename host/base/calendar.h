/* Month names and dates, and the times that they stand for. */
#pragma once

#include "base/source.h"

typedef struct {
    int year;       /* 0 for a month name alone, which lies in a year of 365 days */
    int month, day; /* from 1 */
} Date;

bool looks_like_date(const char *text); /* or a month name; it need not be a valid one */

/* What a file shows of the order in dates such as 03/04/2020. Start from {0}. */
typedef struct {
    bool has_day_first, has_month_first;
} DateOrder;

void date_order_learn(DateOrder *order, const char *text);
bool date_read(const Phrase *cell, const DateOrder *order, Date *date, Error *error);

typedef enum { UNIT_DAY, UNIT_WEEK, UNIT_MONTH, UNIT_YEAR, UNIT_OTHER } CalendarUnit;

CalendarUnit calendar_unit(const char *name);

/* Since 1 January of `first_year`. In months and years, every month is a twelfth of the year. */
double date_time(Date date, int first_year, CalendarUnit unit);
