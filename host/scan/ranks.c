#include "scan/ranks.h"

#include "base/number.h"

#include <stdlib.h>
#include <unistd.h>

/* After a failure some rank may be dead, so nobody waits long, and nobody parts. */
static const double parting_seconds = 0.3;

static void send_points(const Cluster *cluster, int to, ParcelKind kind, Stretch points) {
    cluster_send(cluster, to, parcel_new(kind, points, 0));
}

Leader leader_new(Arena *arena, const Cluster *cluster) {
    return (Leader){.cluster = cluster, .wanted = NEW(arena, size_t, cluster->count)};
}

/* One who finds nothing left keeps waiting, since a failed device may yet hand points back. */
static void grant(Leader *leader, Depot *depot) {
    for (int rank = 1; rank < leader->cluster->count; rank++) {
        Stretch points =
            leader->wanted[rank] ? depot_take(depot, leader->wanted[rank], false) : (Stretch){0};
        if (points.count) {
            leader->wanted[rank] = 0;
            send_points(leader->cluster, rank, PARCEL_GRANT, points);
        }
    }
}

static void heed(Leader *leader, Depot *depot, const Slip *slip) {
    if (slip->kind == PARCEL_WANT || slip->kind == PARCEL_BROKEN)
        leader->wanted[slip->rank] = slip->points.count;
    if (slip->kind == PARCEL_RETURN && depot)
        depot_add(depot, slip->points);
    leader->broken += slip->kind == PARCEL_BROKEN;
    leader->gone += slip->kind == PARCEL_BYE || slip->kind == PARCEL_STOP;
    leader->is_interrupted |= slip->kind == PARCEL_STOP;
}

Parcel *leader_serve(Leader *leader, Depot *depot) {
    Parcel *parcel = NULL;
    while (leader->cluster->count && (parcel = cluster_receive()) &&
           parcel->slip.kind > PARCEL_DEVICE) {
        heed(leader, depot, &parcel->slip);
        free(parcel);
    }
    grant(leader, depot);
    return parcel;
}

bool leader_has_help(const Leader *leader) {
    return leader->broken + 1 < leader->cluster->count;
}

void leader_dismiss(Leader *leader, ErrorKind outcome) {
    const Cluster *cluster = leader->cluster;
    if (!cluster->count || leader->is_dismissed)
        return;
    leader->is_dismissed = true;
    for (int rank = 1; rank < cluster->count; rank++)
        send_points(cluster, rank, PARCEL_END, (Stretch){0, outcome});
    double deadline = clock_seconds() + parting_seconds;
    while (leader->gone + 1 < cluster->count &&
           (outcome == ERROR_NONE || clock_seconds() < deadline)) {
        Parcel *parcel = cluster_receive();
        if (parcel)
            heed(leader, NULL, &parcel->slip);
        else
            usleep((useconds_t)(1e6 * POLL_SECONDS));
        free(parcel);
    }
    if (outcome == ERROR_NONE && !leader->is_interrupted)
        cluster_part();
}

typedef struct {
    const Cluster *cluster;
    Crew crew;
    bool has_asked, is_broken;
} Follower;

/* It keeps a tile in hand for each worker, so that none waits for an answer. */
static void ask_or_return(Follower *follower) {
    Depot *depot = &follower->crew.depot;
    size_t appetite = crew_appetite(&follower->crew);
    if (appetite && !follower->has_asked &&
        2 * depot_left(depot) < (follower->crew.devices > 1 ? appetite : 1)) {
        send_points(follower->cluster, 0, PARCEL_WANT, (Stretch){0, appetite});
        follower->has_asked = true;
    }
    if (!appetite && !follower->is_broken)
        send_points(follower->cluster, 0, PARCEL_BROKEN, (Stretch){0});
    follower->is_broken = !appetite;
    for (Stretch points = {0}; !appetite && (points = depot_take(depot, SIZE_MAX, false)).count;)
        send_points(follower->cluster, 0, PARCEL_RETURN, points);
}

/* Whether the run goes on. If not, the leader's outcome is set. */
static bool hear_leader(Follower *follower, ErrorKind *outcome) {
    for (Parcel *parcel = NULL; (parcel = cluster_receive());) {
        Slip slip = parcel->slip;
        free(parcel);
        *outcome = slip.kind == PARCEL_END ? (ErrorKind)slip.points.count : ERROR_NONE;
        if (slip.kind == PARCEL_END)
            return false;
        depot_add(&follower->crew.depot, slip.points);
        follower->has_asked = false;
    }
    return true;
}

static bool work_for_leader(Follower *follower, const Bench *bench) {
    ErrorKind outcome = ERROR_NONE;
    while (hear_leader(follower, &outcome)) {
        if (!report_progress(bench, 0, 0)) {
            send_points(follower->cluster, 0, PARCEL_STOP, (Stretch){0});
            return false;
        }
        ask_or_return(follower);
        Parcel *parcel = crew_collect(&follower->crew, POLL_SECONDS);
        if (parcel)
            cluster_send(follower->cluster, 0, parcel);
    }
    send_points(follower->cluster, 0, PARCEL_BYE, (Stretch){0});
    if (outcome != ERROR_NONE) {
        error_set(bench->error, outcome, "the leading rank did not finish");
        return false;
    }
    crew_stop(&follower->crew);
    cluster_part();
    return true;
}

bool follow_leader(const Cluster *cluster, Job *job, const Layout *layout, const Bench *bench) {
    Follower follower = {.cluster = cluster};
    if (!crew_hire(&follower.crew, job, layout, bench, cluster->seat) &&
        bench->error->kind != ERROR_STOPPED)
        note(&follower.crew.shop.notes, "warning: rank %d cannot compute: %s", cluster->rank,
             bench->error->message);
    crew_start(&follower.crew, NULL, 0);
    bool done = work_for_leader(&follower, bench);
    crew_free(&follower.crew);
    return done;
}
