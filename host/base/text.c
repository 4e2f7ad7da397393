#include "base/text.h"

#include "base/number.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_COMPARED = 48, MOST_LISTED = 16, SAME_STEM = 5 };

static void reserve(Text *text, size_t extra) {
    if (text->data && text->length + extra < text->capacity)
        return;
    text->capacity = 2 * (text->length + extra) + 64;
    text->data = reallocate(text->data, text->capacity, 1);
}

static void add_list(Text *text, const char *format, va_list arguments) {
    va_list again;
    va_copy(again, arguments);
    int length = format_list(NULL, 0, format, again);
    va_end(again);
    if (length < 0)
        return;
    reserve(text, (size_t)length);
    format_list(text->data + text->length, (size_t)length + 1, format, arguments);
    text->length += (size_t)length;
}

void text_add(Text *text, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    add_list(text, format, arguments);
    va_end(arguments);
}

void text_add_bytes(Text *text, const char *bytes, size_t length) {
    reserve(text, length);
    memcpy(text->data + text->length, bytes, length);
    text->length += length;
    text->data[text->length] = '\0';
}

const char *text_string(const Text *text) {
    return text->data ? text->data : "";
}

void text_free(Text *text) {
    free(text->data);
    *text = (Text){0};
}

char *text_finish(Text *text, Arena *arena) {
    char *copy = arena_copy(arena, text_string(text), text->length);
    text_free(text);
    return copy;
}

char *arena_copy(Arena *arena, const char *bytes, size_t length) {
    return memcpy(NEW(arena, char, length + 1), bytes, length);
}

char *arena_format(Arena *arena, const char *format, ...) {
    Text text = {0};
    va_list arguments;
    va_start(arguments, format);
    add_list(&text, format, arguments);
    va_end(arguments);
    return text_finish(&text, arena);
}

bool same(const char *a, const char *b) {
    return strcmp(a, b) == 0;
}

bool ends_with(const char *text, const char *ending) {
    size_t length = strlen(text), ending_length = strlen(ending);
    return length >= ending_length && same(text + length - ending_length, ending);
}

bool starts_with(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

int character_count(const char *text, size_t length) {
    int count = 0;
    for (size_t i = 0; i < length; i++)
        count += !continues_character(text[i]);
    return count;
}

size_t character_decode(const char *text, unsigned *code) {
    static const unsigned smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text;
    size_t length = bytes[0] < 0x80 ? 1 : bytes[0] < 0xE0 ? 2 : bytes[0] < 0xF0 ? 3 : 4;
    *code = length == 1 ? bytes[0] : bytes[0] & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if (!continues_character(text[i]))
            return 0;
        *code = *code << 6 | (bytes[i] & 0x3FU);
    }
    bool starts = !continues_character(text[0]) && bytes[0] < 0xF8;
    bool exists = *code <= 0x10FFFF && (*code < 0xD800 || *code > 0xDFFF);
    return starts && exists && *code >= smallest[length] ? length : 0;
}

NameList split_words(Arena *arena, const char *words) {
    NameList list = {0};
    while (*words) {
        size_t length = strcspn(words, " ");
        PUSH(arena, list, arena_copy(arena, words, length));
        words += length + (words[length] == ' ');
    }
    return list;
}

int name_index(const NameList *names, const char *name) {
    for (int i = 0; i < names->count; i++)
        if (same(names->items[i], name))
            return i;
    return -1;
}

bool name_add_once(Arena *arena, NameList *names, const char *name) {
    if (name_index(names, name) >= 0)
        return false;
    PUSH(arena, *names, arena_copy(arena, name, strlen(name)));
    return true;
}

/* tolower() follows the locale, in which I need not become i. */
static char lower_case(char c) {
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

Folded fold_text(const char *text) {
    static const char bare_letters[] = "aaaaaa ceeeeiiii nooooo ouuuuy  "; /* from À, and from à */
    Folded folded;
    size_t length = 0;
    for (; *text && length + 1 < sizeof folded.text; text++) {
        unsigned char lead = (unsigned char)text[0], next = (unsigned char)text[1];
        bool is_pair = continues_character(text[1]);
        if (is_pair && lead == 0xCC) { /* a combining accent */
            text++;
        } else if (is_pair && lead == 0xC3 && bare_letters[next & 0x1F] != ' ') {
            folded.text[length++] = bare_letters[next & 0x1F];
            text++;
        } else if (!strchr(" \t\n_", *text)) {
            folded.text[length++] = lower_case(*text);
        }
    }
    folded.text[length] = '\0';
    return folded;
}

static int smaller(int a, int b) {
    return a < b ? a : b;
}

static int change_cost(char a, char b) {
    if (a == b)
        return 0;
    bool case_only = lower_case(a) == lower_case(b);
    bool look_alike = (a == 'O' || a == 'o') && b == '0';
    return case_only || look_alike ? 1 : 2;
}

/* An edit or a swap of neighbours costs 2, a change of letter case 1. */
static int edit_distance(const char *a, const char *b) {
    int rows = (int)strlen(a), columns = (int)strlen(b);
    if (rows > LONGEST_COMPARED || columns > LONGEST_COMPARED)
        return INT_MAX;
    int cost[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1] = {{0}};
    for (int i = 0; i <= rows; i++)
        for (int j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = 2 * (i + j);
                continue;
            }
            int best = smaller(cost[i - 1][j], cost[i][j - 1]) + 2;
            best = smaller(best, cost[i - 1][j - 1] + change_cost(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                best = smaller(best, cost[i - 2][j - 2] + 2);
            cost[i][j] = best;
        }
    return cost[rows][columns];
}

const char *name_hint(Arena *arena, const char *word, const NameList *names) {
    const char *nearest = NULL;
    size_t length = strlen(word);
    int limit = length < 2 ? 2 : 3 + 2 * (int)(length / 4);
    for (int i = 0; i < names->count; i++) {
        int distance = edit_distance(word, names->items[i]);
        if (distance < limit) {
            limit = distance;
            nearest = names->items[i];
        }
    }
    for (int i = 0; !nearest && names->count > MOST_LISTED && i < names->count; i++)
        if (length >= SAME_STEM && strncmp(word, names->items[i], SAME_STEM) == 0)
            nearest = names->items[i];
    if (nearest)
        return arena_format(arena, "; did you mean '%s'?", nearest);
    Text list = {0};
    for (int i = 0; names->count <= MOST_LISTED && i < names->count; i++)
        text_add(&list, "%s%s", i ? ", " : "; choose from: ", names->items[i]);
    return text_finish(&list, arena);
}
