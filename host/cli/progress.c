#include "progress.h"

#include "console.h"

#include <math.h>
#include <string.h>
#include <time.h>

enum { LINE_SIZE = 160, NARROWEST_BAR = 8, WIDEST_BAR = 30, BAR_MARGIN = 4 };

static const double silent_time = 1, redraw_time = 0.1, least_line_gap = 5, most_line_gap = 60;

typedef struct {
    char text[32];
} Words;

static double seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static Words rate_words(double rate) {
    Words words;
    if (rate < 999.5)
        snprintf(words.text, sizeof words.text, "%.3g", rate);
    else if (rate < 999.5e3)
        snprintf(words.text, sizeof words.text, "%.3gk", rate / 1e3);
    else
        snprintf(words.text, sizeof words.text, "%.3gM", rate / 1e6);
    return words;
}

static Words time_words(double time) {
    Words words;
    if (time <= 99)
        snprintf(words.text, sizeof words.text, "%.0f s", ceil(time));
    else if (time <= 99 * 60)
        snprintf(words.text, sizeof words.text, "%.0f min", time / 60);
    else
        snprintf(words.text, sizeof words.text, "%.1f h", time / 3600);
    return words;
}

static void describe(char *line, const Progress *progress, size_t done, size_t total, double now) {
    int length = snprintf(line, LINE_SIZE, "%.0f%% of %zu points",
                          floor(100 * (double)done / (double)total), total);
    if (done <= progress->base_done || now <= progress->base_time)
        return;
    double rate = (double)(done - progress->base_done) / (now - progress->base_time);
    snprintf(line + length, (size_t)(LINE_SIZE - length), ", %s points/s, %s left",
             rate_words(rate).text, time_words((double)(total - done) / rate).text);
}

static void draw_bar(const char *facts, double share) {
    int columns = terminal_columns(stderr);
    int room = columns - (int)strlen(facts) - BAR_MARGIN;
    int width = room < WIDEST_BAR ? room : WIDEST_BAR;
    char line[LINE_SIZE + WIDEST_BAR + BAR_MARGIN], bar[WIDEST_BAR + 1] = "";
    for (int i = 0; i < width; i++)
        bar[i] = i + 1 <= share * width ? '#' : '-';
    /* A line that wraps could not be redrawn. */
    if (width >= NARROWEST_BAR)
        snprintf(line, sizeof line, "[%s] %s", bar, facts);
    else
        snprintf(line, sizeof line, "%.*s", columns - 1, facts);
    status_show(line);
}

void progress_update(Progress *progress, size_t done, size_t total) {
    double now = seconds();
    if (!progress->started)
        *progress = (Progress){.started = true, .start = now, .next_report = now + silent_time};
    if (!progress->base_done) {
        progress->base_done = done;
        progress->base_time = now;
    }
    if (now < progress->next_report || !total || done > total)
        return;
    char facts[LINE_SIZE];
    describe(facts, progress, done, total, now);
    if (is_terminal(stderr)) {
        draw_bar(facts, (double)done / (double)total);
        progress->next_report = now + redraw_time;
    } else if (done > progress->base_done && done < total) {
        say("%s", facts);
        double gap = (now - progress->start) / 2;
        progress->next_report = now + fmin(fmax(gap, least_line_gap), most_line_gap);
    }
}
