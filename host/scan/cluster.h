/* Parcels between the ranks of an MPI job. Open MPI is loaded only when a launcher started several,
 * so floqscan builds and runs without it. All calls come from one thread. */
#pragma once

#include "device/platform.h"
#include "scan/parcel.h"
#include "store/origin.h"

typedef struct {
    int rank, count; /* a count of 0 for a process that works alone */
    Seat seat;       /* among the ranks of this machine */
} Cluster;

/* Ranks that write different files are left to work alone. Those that write one file must agree on
 * its origin. A process can join only once. */
bool cluster_join(Cluster *cluster, const char *path, const Origin *origin, Error *error);
void cluster_part(void); /* waits for all to do so */

void cluster_send(const Cluster *cluster, int to, Parcel *parcel); /* and frees it */
Parcel *cluster_receive(void);                                     /* null if none has come */
