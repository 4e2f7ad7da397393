/* How ranks share a run. The first leads: it hands out points on demand and alone writes. */
#pragma once

#include "scan/cluster.h"
#include "scan/crew.h"

/* MPI has no wait that leaves the core to others, so ranks look this often. */
#define POLL_SECONDS 0.002

typedef struct {
    const Cluster *cluster;
    size_t *wanted; /* by rank, until it is granted */
    int broken, gone;
    bool is_interrupted, is_dismissed;
} Leader;

Leader leader_new(Arena *arena, const Cluster *cluster);

/* Answers the other ranks from the depot. Returns their next tile, note or device name, or null. */
Parcel *leader_serve(Leader *leader, Depot *depot);

bool leader_has_help(const Leader *leader);

/* Tells the others how the run ended, and after a success parts from them. */
void leader_dismiss(Leader *leader, ErrorKind outcome);

/* All that another rank does. */
bool follow_leader(const Cluster *cluster, Job *job, const Layout *layout, const Bench *bench);
