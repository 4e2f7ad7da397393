#include "store/report.h"

#include "store/stream.h"

#include <math.h>

enum { MOST_VALUES_LISTED = 8 };

typedef struct {
    size_t statuses[STATUS_COUNT];
    double low[COMPLEX_PARTS], high[COMPLEX_PARTS];
} Tally;

static const char *plural(size_t count) {
    return count == 1 ? "" : "s";
}

static void add_unit(Text *text, const char *unit) {
    if (*unit)
        text_add(text, " [%s]", unit);
}

static void add_range(Text *text, double low, double high) {
    text_add(text, "%.10g", low);
    if (low != high)
        text_add(text, " to %.10g", high);
}

static void add_axis_values(Text *text, const Axis *axis) {
    if (!axis->values) {
        add_range(text, axis->from, axis->to);
    } else if (axis->count > MOST_VALUES_LISTED) {
        double low = INFINITY, high = -INFINITY;
        for (size_t i = 0; i < axis->count; i++)
            range_include(&low, &high, axis->values[i]);
        add_range(text, low, high);
    } else {
        for (size_t i = 0; i < axis->count; i++)
            text_add(text, "%s%.10g", i ? ", " : "", axis->values[i]);
    }
}

static void add_axis(Text *text, const Axis *axis) {
    text_add(text, "  %s: ", axis->name);
    add_axis_values(text, axis);
    add_unit(text, axis->unit);
    text_add(text, ", %zu %spoint%s, %s scale", axis->count, axis->values ? "listed " : "",
             plural(axis->count), axis->logarithmic ? "log" : "linear");
    text_add(text, *axis->about ? " (%s)\n" : "%s\n", axis->about);
}

static void tally_block(Tally *tally, const Output *output, const OutputBlock *block,
                        size_t count) {
    size_t elements = (size_t)output_elements(output);
    for (size_t i = 0; i < count; i++) {
        tally->statuses[block->status[i]]++;
        for (int part = 0; block->status[i] == STATUS_OK && part < output_parts(output); part++)
            for (size_t k = i * elements; k < (i + 1) * elements; k++)
                range_include(&tally->low[part], &tally->high[part], block->parts[part][k]);
    }
}

static bool tally_output(Reader *reader, int index, Tally *tally, Error *error) {
    const Layout *layout = reader_layout(reader);
    const Output *output = &layout->outputs[index];
    *tally =
        (Tally){.low = {INFINITY, INFINITY, INFINITY}, .high = {-INFINITY, -INFINITY, -INFINITY}};
    Arena arena = {0};
    size_t points = layout_points(layout), step = block_points(output, 1);
    OutputBlock block = block_new(&arena, output, step);
    bool read = true;
    for (size_t first = 0; read && first < points; first += step) {
        size_t count = block_length(first, points, step);
        read = reader_get(reader, index, first, count, &block, error);
        if (read)
            tally_block(tally, output, &block, count);
    }
    arena_free(&arena);
    return read;
}

static void add_output_heading(Text *text, const Output *output) {
    text_add(text, "  %s", output->name);
    if (expression_says_more(output))
        text_add(text, " = %s", output->expression);
    add_unit(text, output->unit);
    if (output->length)
        text_add(text, ", a %svector of %d", output->is_complex ? "complex " : "", output->length);
    else if (output->is_complex)
        text_add(text, ", complex");
    text_add(text, "\n");
}

void report_statuses(const size_t *counts, Text *text) {
    const char *separator = "";
    for (Status status = 0; status < STATUS_COUNT; status++)
        if (counts[status]) {
            text_add(text, "%s%zu %s", separator, counts[status], status_name(status));
            separator = ", ";
        }
}

static void add_tally(Text *text, const Output *output, const Tally *tally) {
    static const char *const labels[COMPLEX_PARTS] = {"re", "im", "log_abs"};
    for (int part = 0; part < output_parts(output); part++) {
        if (tally->low[part] > tally->high[part])
            continue;
        text_add(text, "    %s: ", output->is_complex ? labels[part] : "range");
        add_range(text, tally->low[part], tally->high[part]);
        text_add(text, "\n");
    }
    text_add(text, "    status: ");
    report_statuses(tally->statuses, text);
    text_add(text, "\n");
}

static void add_fact(Text *text, const char *label, const char *fact) {
    if (*fact)
        text_add(text, "%s: %s\n", label, fact);
}

static void add_audit(Text *text, const Audit *audit, double tolerance) {
    if (!audit->points) {
        add_fact(text, "audit", "no point was solved again");
        return;
    }
    text_add(text, "audit: %zu point%s solved again, worst disagreement %.2g", audit->points,
             plural(audit->points), audit->worst);
    if (*audit->quantity)
        text_add(text, " in %s", audit->quantity);
    text_add(text, "%s\n", audit->worst > tolerance ? ", which EXCEEDS the tolerance" : "");
}

static void add_factors(Text *text, const Design *design) {
    text_add(text, "design: ");
    design_describe(design, text);
    text_add(text, "\nfactors:\n");
    for (int i = 0; i < design->factor_count; i++) {
        const Factor *factor = &design->factors[i];
        text_add(text, "  %s%s%s", factor->name, *factor->law_text ? ": " : "", factor->law_text);
        add_unit(text, factor->unit);
        text_add(text, *factor->about ? " (%s)\n" : "%s\n", factor->about);
    }
}

static void add_design(Text *text, const Layout *layout) {
    add_fact(text, "title", layout->title);
    add_fact(text, "model", layout->model_name);
    text_add(text, "points: %zu\n", layout_points(layout));
    if (layout->share.count)
        text_add(text, "shard: %zu/%zu of a scan of %zu points\n", layout->share.index,
                 layout->share.count, layout->share.total);
    if (layout->design.kind) {
        add_factors(text, &layout->design);
        return;
    }
    text_add(text, "%s", layout->axis_count ? "axes:\n" : "");
    for (int i = 0; i < layout->axis_count; i++)
        add_axis(text, &layout->axes[i]);
}

static void add_provenance(Text *text, const Reader *reader) {
    const Layout *layout = reader_layout(reader);
    text_add(text, "written by: floqscan %s\n", reader_version(reader));
    add_fact(text, "device", layout->device);
    add_fact(text, "precision", layout->precision);
    text_add(text, "tolerance: %g\n", layout->tolerance);
    add_audit(text, reader_audit(reader), layout->tolerance);
}

static bool add_output(Text *text, Reader *reader, int index, Error *error) {
    const Output *output = &reader_layout(reader)->outputs[index];
    Tally tally;
    if (!tally_output(reader, index, &tally, error))
        return false;
    add_output_heading(text, output);
    add_tally(text, output, &tally);
    return report_spread(reader, index, "    ", text, error);
}

bool report_info(Reader *reader, FILE *stream, Error *error) {
    const Layout *layout = reader_layout(reader);
    Text text = {0};
    add_fact(&text, "unfinished", reader_state(reader) ? reader_state(reader) : "");
    add_design(&text, layout);
    text_add(&text, "outputs:\n");
    bool read = true;
    for (int i = 0; read && i < layout->output_count; i++)
        read = add_output(&text, reader, i, error);
    if (!read || !report_ranking(reader, true, &text, error)) {
        text_free(&text);
        return false;
    }
    add_provenance(&text, reader);
    return stream_send(stream, &text, "the report", error);
}
