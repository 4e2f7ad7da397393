#include "scan/cluster.h"

#include "base/file.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

/* As in the mpi.h of Open MPI 3 to 5, whose handles are the addresses of its own variables. */
enum { ANY_SOURCE = -1, THREAD_FUNNELED = 1, TYPE_SHARED = 0 };
enum { SLIP_TAG = 1, CONTENTS_TAG, LONGEST_MESSAGE = 1 << 30 };

typedef void *Handle;

/* A failing call ends the whole job, so none returns an error. */
static struct {
    int (*init)(int *count, char ***words, int wanted, int *given);
    int (*finalize)(void);
    int (*rank)(Handle group, int *rank), (*size)(Handle group, int *count);
    int (*split)(Handle group, int type, int key, Handle info, Handle *part);
    int (*free_group)(Handle *group);
    int (*gather)(const void *own, int size, Handle type, void *all, int each, Handle same_type,
                  Handle group);
    int (*send)(const void *bytes, int size, Handle type, int to, int tag, Handle group);
    int (*receive)(void *bytes, int size, Handle type, int from, int tag, Handle group,
                   void *status);
    int (*probe)(int from, int tag, Handle group, int *has_come, void *status);
    Handle world, byte, no_info;
    bool has_joined;
} mpi;

static long number_in(const char *variable) {
    const char *text = getenv(variable);
    return text ? strtol(text, NULL, 10) : 0;
}

/* Slurm counts tasks whether or not they can talk, so it takes PMIx too. */
static bool is_one_of_several(void) {
    const char *allowed = getenv("FLOQSCAN_MPI");
    return !(allowed && same(allowed, "0")) &&
           (number_in("OMPI_COMM_WORLD_SIZE") > 1 ||
            (getenv("PMIX_RANK") && number_in("SLURM_STEP_NUM_TASKS") > 1));
}

static bool load_library(Error *error) {
    const struct {
        const char *name;
        void *place;
    } symbols[] = {{"MPI_Init_thread", &mpi.init},      {"MPI_Finalize", &mpi.finalize},
                   {"MPI_Comm_rank", &mpi.rank},        {"MPI_Comm_size", &mpi.size},
                   {"MPI_Comm_split_type", &mpi.split}, {"MPI_Comm_free", &mpi.free_group},
                   {"MPI_Allgather", &mpi.gather},      {"MPI_Send", &mpi.send},
                   {"MPI_Recv", &mpi.receive},          {"MPI_Iprobe", &mpi.probe},
                   {"ompi_mpi_comm_world", &mpi.world}, {"ompi_mpi_byte", &mpi.byte},
                   {"ompi_mpi_info_null", &mpi.no_info}};
    void *library = dlopen("libmpi.so.40", RTLD_NOW | RTLD_GLOBAL); /* its plugins need that */
    for (size_t i = 0; i < COUNT_OF(symbols); i++) {
        void *address = library ? dlsym(library, symbols[i].name) : NULL;
        if (!address)
            return FAIL_SYSTEM(error,
                               "this is one of several MPI ranks, but Open MPI cannot be loaded "
                               "(%s); put its libmpi.so.40 in LD_LIBRARY_PATH, or use --shard",
                               dlerror());
        memcpy(symbols[i].place, &address, sizeof address);
    }
    return true;
}

static uint32_t place_checksum(const char *path) {
    Arena arena = {0};
    char *folder = realpath(path_beside(&arena, path, "."), NULL);
    const char *slash = strrchr(path, '/');
    const char *place =
        arena_format(&arena, "%s/%s", folder ? folder : "", slash ? slash + 1 : path);
    uint32_t checksum = (uint32_t)crc32_z(0, (const Bytef *)place, strlen(place));
    free(folder);
    arena_free(&arena);
    return checksum;
}

static Seat seat_on_machine(int rank) {
    Handle machine = NULL;
    Seat seat = {0};
    mpi.split(mpi.world, TYPE_SHARED, rank, mpi.no_info, &machine);
    mpi.rank(machine, &seat.index);
    mpi.size(machine, &seat.count);
    mpi.free_group(&machine);
    return seat;
}

static bool compare_tasks(Cluster *cluster, const char *path, uint32_t fingerprint, Error *error) {
    enum { PLACE, SCAN, VERSION, FACTS };
    const uint32_t own[FACTS] = {
        place_checksum(path), fingerprint,
        (uint32_t)crc32_z(0, (const Bytef *)FLOQSCAN_VERSION, strlen(FLOQSCAN_VERSION))};
    uint32_t *all = allocate((size_t)cluster->count, sizeof own);
    bool differs[FACTS] = {false};
    mpi.gather(own, sizeof own, mpi.byte, all, sizeof own, mpi.byte, mpi.world);
    for (int i = 0; i < cluster->count * FACTS; i++)
        differs[i % FACTS] |= all[i] != own[i % FACTS];
    bool is_shared = false;
    for (int i = 0; differs[PLACE] && i < cluster->count; i++)
        for (int j = 0; j < i; j++)
            is_shared |= all[i * FACTS + PLACE] == all[j * FACTS + PLACE];
    free(all);
    if (!differs[PLACE] && !differs[SCAN] && !differs[VERSION])
        return true;
    cluster_part();
    *cluster = (Cluster){.seat = cluster->seat};
    if (is_shared)
        return FAIL_INPUT(error, "the ranks must all write one file, or each a file of its own");
    return differs[PLACE] || FAIL_INPUT(error, "the ranks that write %s have different %s", path,
                                        differs[SCAN] ? "models or scans" : "versions of floqscan");
}

bool cluster_join(Cluster *cluster, const char *path, const Origin *origin, Error *error) {
    *cluster = (Cluster){0};
    if (!is_one_of_several())
        return true;
    if (mpi.has_joined)
        return FAIL_INPUT(error, "a process can run only one scan over MPI");
    if (!load_library(error))
        return false;
    int given = 0;
    mpi.has_joined = true;
    mpi.init(NULL, NULL, THREAD_FUNNELED, &given);
    mpi.rank(mpi.world, &cluster->rank);
    mpi.size(mpi.world, &cluster->count);
    cluster->seat = seat_on_machine(cluster->rank);
    return compare_tasks(cluster, path, origin_fingerprint(origin) + (uint32_t)origin->shard,
                         error);
}

void cluster_part(void) {
    mpi.finalize();
}

void cluster_send(const Cluster *cluster, int to, Parcel *parcel) {
    parcel->slip.rank = cluster->rank;
    mpi.send(&parcel->slip, sizeof parcel->slip, mpi.byte, to, SLIP_TAG, mpi.world);
    for (size_t sent = 0; sent < parcel->slip.size; sent += LONGEST_MESSAGE)
        mpi.send((char *)parcel->contents + sent,
                 (int)block_length(sent, parcel->slip.size, LONGEST_MESSAGE), mpi.byte, to,
                 CONTENTS_TAG, mpi.world);
    free(parcel);
}

Parcel *cluster_receive(void) {
    int has_come = 0;
    for (int look = 0; look < 2 && !has_come; look++) /* the first may only fetch what has come */
        mpi.probe(ANY_SOURCE, SLIP_TAG, mpi.world, &has_come, NULL);
    if (!has_come)
        return NULL;
    Slip slip;
    mpi.receive(&slip, sizeof slip, mpi.byte, ANY_SOURCE, SLIP_TAG, mpi.world, NULL);
    Parcel *parcel = parcel_new((ParcelKind)slip.kind, slip.points, slip.size);
    parcel->slip = slip;
    for (size_t got = 0; got < slip.size; got += LONGEST_MESSAGE)
        mpi.receive((char *)parcel->contents + got,
                    (int)block_length(got, slip.size, LONGEST_MESSAGE), mpi.byte, slip.rank,
                    CONTENTS_TAG, mpi.world, NULL);
    return parcel;
}
