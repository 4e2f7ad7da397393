/* What workers tell the thread that stores, and ranks tell each other. */
#pragma once

#include "store/tile.h"

typedef enum {
    PARCEL_TILE,   /* its points are done, and it holds their outputs */
    PARCEL_NOTE,   /* holds a text */
    PARCEL_DEVICE, /* holds the name of one that has begun to deliver */
    /* To the leading rank. */
    PARCEL_WANT,   /* so many points */
    PARCEL_RETURN, /* these points will not be done here */
    PARCEL_BROKEN, /* no device of this rank works */
    PARCEL_STOP,   /* this rank was interrupted */
    PARCEL_BYE,
    /* From it. */
    PARCEL_GRANT, /* of these points */
    PARCEL_END    /* the count is the ErrorKind */
} ParcelKind;

typedef struct {
    int kind, rank, device;
    int unused; /* so that no byte that is sent is padding */
    Stretch points;
    size_t size;
} Slip;

typedef struct Parcel {
    struct Parcel *next;
    Slip slip;
    double contents[]; /* followed by a zero byte */
} Parcel;

Parcel *parcel_new(ParcelKind kind, Stretch points, size_t size); /* free() it */
Parcel *parcel_of_text(ParcelKind kind, const char *text);

static inline const char *parcel_text(const Parcel *parcel) {
    return (const char *)parcel->contents;
}
