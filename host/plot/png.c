#include "plot/png.h"

#include "base/memory.h"
#include "plot/colour.h"

#include <math.h>
#include <stdlib.h>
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

/* Each row as its difference from the row above, which in a map is mostly zeros. */
static uint8_t *filtered_rows(cairo_surface_t *image, unsigned *length) {
    int width = cairo_image_surface_get_width(image),
        height = cairo_image_surface_get_height(image);
    int stride = cairo_image_surface_get_stride(image) / (int)sizeof(Colour);
    const Colour *row = (const Colour *)cairo_image_surface_get_data(image);
    *length = (unsigned)(height * (1 + CHANNELS * width));
    uint8_t *rows = allocate(*length, 1), *out = rows;
    for (int y = 0; y < height; y++, row += stride) {
        *out++ = FILTER_UP;
        for (int x = 0; x < width; x++, out += CHANNELS) {
            Colour own = row[x], above = y ? row[x - stride] : 0;
            for (int channel = 0; channel < CHANNELS; channel++)
                out[channel] =
                    (uint8_t)(colour_channel(own, channel) - colour_channel(above, channel));
        }
    }
    return rows;
}

static void send_pixels(Sink *sink, cairo_surface_t *image) {
    z_stream stream = {0};
    int state = deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, MAX_WBITS, 8, Z_RLE);
    uint8_t *rows = filtered_rows(image, &stream.avail_in), *chunk = allocate(CHUNK_BYTES, 1);
    stream.next_in = rows;
    while (state == Z_OK) {
        stream.next_out = chunk;
        stream.avail_out = CHUNK_BYTES;
        state = deflate(&stream, Z_FINISH);
        send_chunk(sink, "IDAT", chunk, CHUNK_BYTES - stream.avail_out);
    }
    if (state != Z_STREAM_END)
        sink->status = CAIRO_STATUS_NO_MEMORY;
    deflateEnd(&stream);
    free(chunk);
    free(rows);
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
