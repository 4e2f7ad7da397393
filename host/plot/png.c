#include "plot/png.h"

#include "base/memory.h"
#include "plot/colour.h"

#include <math.h>
#include <zlib.h>

enum { CHANNELS = 3, TRUE_COLOUR = 2, FILTER_UP = 2, PER_METRE = 1, CHUNK_BYTES = 1 << 16 };

typedef struct {
    cairo_write_func_t write;
    void *closure;
    cairo_status_t status;
} Sink;

static void emit(Sink *sink, const void *bytes, unsigned length) {
    if (!sink->status && length)
        sink->status = sink->write(sink->closure, bytes, length);
}

static void put_word(uint8_t *bytes, unsigned long word) {
    for (int i = 0; i < 4; i++)
        bytes[i] = (uint8_t)(word >> (24 - 8 * i));
}

static void send_chunk(Sink *sink, const char *type, const uint8_t *data, unsigned length) {
    uint8_t size[4], checksum[4];
    put_word(size, length);
    put_word(checksum, crc32(crc32(0, (const Bytef *)type, 4), data, length));
    emit(sink, size, sizeof size);
    emit(sink, type, 4);
    emit(sink, data, length);
    emit(sink, checksum, sizeof checksum);
}

static void send_header(Sink *sink, cairo_surface_t *image, double dots_per_inch) {
    uint8_t header[13] = {[8] = 8, [9] = TRUE_COLOUR}, density[9] = {[8] = PER_METRE};
    put_word(header, (unsigned long)cairo_image_surface_get_width(image));
    put_word(header + 4, (unsigned long)cairo_image_surface_get_height(image));
    put_word(density, (unsigned long)lround(dots_per_inch / 0.0254));
    put_word(density + 4, (unsigned long)lround(dots_per_inch / 0.0254));
    emit(sink, "\211PNG\r\n\032\n", 8);
    send_chunk(sink, "IHDR", header, sizeof header);
    send_chunk(sink, "pHYs", density, sizeof density);
}

/* A row as its difference from the row above, which in a map is mostly zeros. */
static void filter_row(const Colour *row, const Colour *above, int width, uint8_t *restrict out) {
    *out++ = FILTER_UP;
    for (int x = 0; x < width; x++, out += CHANNELS)
        for (int channel = 0; channel < CHANNELS; channel++)
            out[channel] =
                (uint8_t)(colour_channel(row[x], channel) - colour_channel(above[x], channel));
}

/* Takes all the input, and sends each chunk as it fills. */
static int compress_input(Sink *sink, z_stream *stream, uint8_t *chunk, int flush) {
    int state = Z_OK;
    while (state == Z_OK && (stream->avail_in || flush == Z_FINISH)) {
        state = deflate(stream, flush);
        if (stream->avail_out && state != Z_STREAM_END)
            continue;
        send_chunk(sink, "IDAT", chunk, CHUNK_BYTES - stream->avail_out);
        stream->next_out = chunk;
        stream->avail_out = CHUNK_BYTES;
    }
    return state;
}

/* A row at a time, since a fresh buffer for all of them would cost a page fault every other row. */
static void send_pixels(Sink *sink, cairo_surface_t *image) {
    int width = cairo_image_surface_get_width(image),
        height = cairo_image_surface_get_height(image);
    int stride = cairo_image_surface_get_stride(image) / (int)sizeof(Colour);
    const Colour *row = (const Colour *)cairo_image_surface_get_data(image);
    Arena arena = {0};
    const Colour *above = NEW(&arena, Colour, width);
    unsigned length = (unsigned)(1 + CHANNELS * width);
    uint8_t *line = NEW(&arena, uint8_t, length), *chunk = NEW(&arena, uint8_t, CHUNK_BYTES);
    z_stream stream = {.next_out = chunk, .avail_out = CHUNK_BYTES};
    int state = deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, MAX_WBITS, 8, Z_RLE);
    for (int y = 0; state == Z_OK && y < height; y++, above = row, row += stride) {
        filter_row(row, above, width, line);
        stream.next_in = line;
        stream.avail_in = length;
        state = compress_input(sink, &stream, chunk, y + 1 < height ? Z_NO_FLUSH : Z_FINISH);
    }
    if (state != Z_STREAM_END)
        sink->status = CAIRO_STATUS_NO_MEMORY;
    deflateEnd(&stream);
    arena_free(&arena);
}

cairo_status_t write_png(cairo_surface_t *image, double dots_per_inch, cairo_write_func_t write,
                         void *closure) {
    Sink sink = {write, closure, CAIRO_STATUS_SUCCESS};
    cairo_surface_flush(image);
    send_header(&sink, image, dots_per_inch);
    send_pixels(&sink, image);
    send_chunk(&sink, "IEND", (const uint8_t *)"", 0);
    return sink.status;
}
