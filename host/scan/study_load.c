/* `study` and `factors` in a scan file. */
#include "base/number.h"
#include "scan/axis.h"
#include "scan/factors.h"

#include <math.h>

enum { USUAL_LEVELS = 4, MOST_LEVELS = 1000 };

static const double usual_most_failed = 0.05, largest_whole = 0x1p53;

static bool read_whole(const Phrase *phrase, const char *what, double least, double *value,
                       Error *error) {
    return read_constant(phrase, value, error) &&
           ((*value >= least && *value <= largest_whole && *value == floor(*value)) ||
            FAIL_AT(error, phrase, "%s must be a whole number from %g to 2^53", what, least));
}

/* A regression on all factors needs more points than it has coefficients. */
static bool read_samples(Design *design, const Phrase *phrase, Error *error) {
    double samples = 0, fewest = design->kind == DESIGN_PRCC ? design->factor_count + 3 : 2;
    if (!read_whole(phrase, "the number of samples", fewest, &samples, error) ||
        !check_point_count(samples * (double)sample_points(design), phrase, error))
        return false;
    design->samples = (size_t)samples;
    return true;
}

static bool read_seed(Design *design, const Phrase *phrase, Error *error) {
    double seed = 0;
    if (!read_whole(phrase, "the seed", 0, &seed, error))
        return false;
    design->seed = (uint64_t)seed;
    return true;
}

static bool read_levels(Design *design, const Phrase *phrase, Error *error) {
    double levels = 0;
    if (design->kind != DESIGN_MORRIS)
        return FAIL_AT(error, phrase, "only the method 'morris' has levels");
    if (!read_constant(phrase, &levels, error))
        return false;
    if (levels < 2 || levels > MOST_LEVELS || fmod(levels, 2) != 0)
        return FAIL_AT(error, phrase, "the number of levels must be even, from 2 to %d",
                       MOST_LEVELS);
    design->levels = (int)levels;
    return true;
}

static bool read_second_order(Design *design, const Phrase *phrase, Error *error) {
    if (!read_truth(phrase, "second_order", &design->has_pairs, error))
        return false;
    return !design->has_pairs || design->kind == DESIGN_SOBOL ||
           FAIL_AT(error, phrase, "only the method 'sobol' has second-order indices");
}

static bool read_most_failed(Design *design, const Phrase *phrase, Error *error) {
    return read_constant(phrase, &design->most_failed, error) &&
           ((design->most_failed >= 0 && design->most_failed <= 1) ||
            FAIL_AT(error, phrase, "max_failed is a share of the samples, from 0 to 1"));
}

/* The size comes last, since it is checked against the rest. */
static const struct {
    const char *key;
    bool (*read)(Design *design, const Phrase *phrase, Error *error);
} options[] = {{"seed", read_seed},
               {"levels", read_levels},
               {"second_order", read_second_order},
               {"max_failed", read_most_failed},
               {"samples", read_samples}};

bool set_study_option(Scan *scan, const char *name, const Phrase *value, Error *error) {
    if (!is_study(&scan->sampling.design))
        return FAIL_AT(error, value, "this needs a scan file with a 'study'");
    return (same(name, "seed") ? read_seed : read_samples)(&scan->sampling.design, value, error);
}

static void take_usual_options(Design *design) {
    design->has_pairs = false;
    design->samples = design->kind == DESIGN_MORRIS ? 128 : 4096;
    design->seed = 1;
    design->levels = design->kind == DESIGN_MORRIS ? USUAL_LEVELS : 0;
    design->most_failed = usual_most_failed;
}

static bool read_options(Design *design, const Entry *study, Error *error) {
    for (size_t i = 0; study->kind == ENTRY_MAP && i < COUNT_OF(options); i++) {
        const Entry *entry = entry_find(study, options[i].key);
        if (!entry_expect(entry, ENTRY_TEXT, error) ||
            (entry && !options[i].read(design, &entry->phrase, error)))
            return false;
    }
    return true;
}

/* `study: sobol` stands for `study: {method: sobol}`. A *kind that is a study is the default. */
static bool read_method(Arena *arena, const Entry *study, DesignKind *kind, Error *error) {
    const Entry *method = study;
    if (study->kind != ENTRY_TEXT) {
        if (!entry_expect(study, ENTRY_MAP, error) ||
            !entry_check_keys(arena, study, "method samples seed second_order levels max_failed",
                              error))
            return false;
        method = entry_find(study, "method");
    }
    if (!method || !*method->phrase.text)
        return *kind > DESIGN_POINTS ||
               FAIL_AT(error, &study->key, "a study needs a method: sobol, morris or prcc");
    NameList names = split_words(arena, "sobol morris prcc");
    *kind = design_named(fold_text(method->phrase.text).text);
    return (*kind > DESIGN_POINTS && *kind < DESIGN_KINDS) ||
           FAIL_AT(error, &method->phrase, "unknown method '%s'%s", method->phrase.text,
                   name_hint(arena, method->phrase.text, &names));
}

static bool read_bound(const Entry *factor, const char *key, double *bound, Error *error) {
    const Entry *entry = entry_find(factor, key);
    return !entry ||
           (entry_expect(entry, ENTRY_TEXT, error) && read_number(&entry->phrase, bound, error));
}

static bool find_law(const Entry *factor, LawKind *kind, const Entry **numbers, Error *error) {
    *numbers = NULL;
    for (LawKind k = 0; factor->kind == ENTRY_MAP && k < LAW_KINDS; k++) {
        const Entry *entry = entry_find(factor, law_forms[k].name);
        if (entry && *numbers)
            return FAIL_AT(error, &entry->key, "'%s' has two distributions", factor->key.text);
        *numbers = entry ? entry : *numbers;
        *kind = entry ? k : *kind;
    }
    return *numbers || FAIL_AT(error, &factor->key,
                               "'%s' needs a distribution, as in {uniform: [1, 2]}; there are also "
                               "loguniform, normal, lognormal and triangular",
                               factor->key.text);
}

static bool read_law(Arena *arena, const Entry *factor, Law *law, Error *error) {
    const Entry *numbers = NULL;
    *law = (Law){.min = -INFINITY, .max = INFINITY};
    if ((factor->kind == ENTRY_MAP &&
         !entry_check_keys(arena, factor, "uniform loguniform normal lognormal triangular min max",
                           error)) ||
        !find_law(factor, &law->kind, &numbers, error))
        return false;
    const LawForm *form = &law_forms[law->kind];
    if (numbers->kind != ENTRY_LIST || numbers->parts.count != form->count)
        return FAIL_AT(error, &numbers->key, "'%s' takes %s", form->name, form->numbers);
    for (int i = 0; i < form->count; i++)
        if (!entry_expect(numbers->parts.items[i], ENTRY_TEXT, error) ||
            !read_constant(&numbers->parts.items[i]->phrase, &law->numbers[i], error))
            return false;
    if (!read_bound(factor, "min", &law->min, error) ||
        !read_bound(factor, "max", &law->max, error))
        return false;
    const char *fault = law_prepare(law);
    return !fault || FAIL_AT(error, &numbers->key, "%s", fault);
}

/* As a scan file writes it, between braces. */
static const char *law_text(Arena *arena, const Law *law) {
    Text text = {0};
    text_add(&text, "{%s: ", law_forms[law->kind].name);
    for (int i = 0; i < law_forms[law->kind].count; i++)
        text_add(&text, "%s%s", i ? ", " : "[", number_text(law->numbers[i]).text);
    text_add(&text, "]");
    if (isfinite(law->min))
        text_add(&text, ", min: %s", number_text(law->min).text);
    if (isfinite(law->max))
        text_add(&text, ", max: %s", number_text(law->max).text);
    text_add(&text, "}");
    return text_finish(&text, arena);
}

static bool read_factors(Scan *scan, Model *model, const Entry *factors, Error *error) {
    Sampling *sampling = &scan->sampling;
    for (int i = 0; i < factors->parts.count; i++) {
        const Entry *entry = factors->parts.items[i];
        if (i == MOST_STUDIED)
            return FAIL_AT(error, &entry->key, "a study has at most %d factors", MOST_STUDIED);
        if (!add_factor(scan, model, &entry->key, error) ||
            !read_law(&scan->arena, entry, &sampling->laws[i], error))
            return false;
        sampling->design.factors[i].law_text = law_text(&scan->arena, &sampling->laws[i]);
        sampling->design.factors[i].logarithmic = law_forms[sampling->laws[i].kind].logarithmic;
    }
    return true;
}

static bool read_new_study(Scan *scan, Model *model, const Entry *top, DesignKind kind,
                           Error *error) {
    const Entry *study = entry_find(top, "study"), *factors = entry_find(top, "factors");
    if (!read_method(&scan->arena, study, &kind, error) || !entry_expect(factors, ENTRY_MAP, error))
        return false;
    if (!factors || factors->parts.count == 0)
        return FAIL_AT(error, factors ? &factors->key : &study->key,
                       "a study needs factors, as in factors: {a: {uniform: [1, 2]}}");
    begin_factors(scan, kind, factors->parts.count);
    take_usual_options(&scan->sampling.design);
    return read_factors(scan, model, factors, error) &&
           read_options(&scan->sampling.design, study, error);
}

static bool refuse_lone_factors(const Entry *top, Error *error) {
    const Entry *factors = entry_find(top, "factors");
    return !factors || FAIL_AT(error, &factors->key,
                               "factors need a study, as in study: {method: sobol, samples: 4096}");
}

bool read_study(Scan *scan, Model *model, const Entry *top, Error *error) {
    return entry_find(top, "study") ? read_new_study(scan, model, top, DESIGN_GRID, error)
                                    : refuse_lone_factors(top, error);
}

/* Another method starts from its own usual options. */
bool amend_study(Scan *scan, Model *model, const Entry *top, Error *error) {
    const Entry *study = entry_find(top, "study");
    Design *design = &scan->sampling.design;
    DesignKind loaded = design->kind;
    if (!study)
        return refuse_lone_factors(top, error);
    if (entry_find(top, "factors") || !is_study(design))
        return read_new_study(scan, model, top, DESIGN_SOBOL, error);
    if (!read_method(&scan->arena, study, &design->kind, error))
        return false;
    if (design->kind != loaded)
        take_usual_options(design);
    return read_options(design, study, error);
}
