#include "store/stream.h"

#include <errno.h>
#include <string.h>

bool stream_send(FILE *stream, Text *text, const char *what, Error *error) {
    bool sent = (fwrite(text_string(text), 1, text->length, stream) == text->length &&
                 fflush(stream) == 0) ||
                FAIL_SYSTEM(error, "cannot write %s: %s", what, strerror(errno));
    text_free(text);
    return sent;
}
