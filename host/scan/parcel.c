#include "scan/parcel.h"

#include <string.h>

Parcel *parcel_new(ParcelKind kind, Stretch points, size_t size) {
    Parcel *parcel = reallocate(NULL, 1, sizeof *parcel + size + 1);
    *parcel = (Parcel){.slip = {.kind = (int)kind, .points = points, .size = size}};
    ((char *)parcel->contents)[size] = '\0';
    return parcel;
}

Parcel *parcel_of_text(ParcelKind kind, const char *text) {
    Parcel *parcel = parcel_new(kind, (Stretch){0}, strlen(text));
    memcpy(parcel->contents, text, parcel->slip.size);
    return parcel;
}
