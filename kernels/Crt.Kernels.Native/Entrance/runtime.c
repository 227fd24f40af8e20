/* Starts .NET's runtime within a share of the host's address space. */
#define _GNU_SOURCE
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "entrance.h"

INTERNAL int32_t crt_managed_abi_version(void);

#ifdef __linux__
#include <sched.h>

#define MIB ((uint64_t)1 << 20)

/* The least free address space to start in, and to make a call in, besides the stacks of two threads. */
#define ROOM_TO_START (768 * MIB)
#define ROOM_TO_CALL (32 * MIB)

/* What glibc reserves for each thread that allocates. */
#define MALLOC_ARENA (64 * MIB)

static char heap_range[24], processors[24];

char *__real_getenv(const char *name);

/* The runtime takes these settings only from the environment, which belongs to the host and which its threads may
 * be reading. So the linker sends this library's own calls of getenv here. */
INTERNAL char *__wrap_getenv(const char *name) {
    if (heap_range[0] != 0 && strcmp(name, "DOTNET_GCRegionRange") == 0) return heap_range;
    if (processors[0] != 0 && strcmp(name, "DOTNET_PROCESSOR_COUNT") == 0) return processors;

    /* Without this, .NET 10's collector crashes when the heap fills its range, instead of reporting that it is full. */
    if (heap_range[0] != 0 && strcmp(name, "DOTNET_gcConcurrent") == 0) return "1";
    return __real_getenv(name);
}

static uint64_t stack_size(void) {
    pthread_attr_t defaults;
    size_t size = 0;
    pthread_attr_init(&defaults);
    pthread_attr_getstacksize(&defaults, &size);
    pthread_attr_destroy(&defaults);
    return size;
}

/* What ulimit -v leaves of the address space, or UINT64_MAX. If it is less than is needed, the fault says so. */
static uint64_t room(uint64_t needed, fault *why) {
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return UINT64_MAX;
    unsigned long pages = 0;
    FILE *sizes = fopen("/proc/self/statm", "re");
    if (sizes != NULL) {
        if (fscanf(sizes, "%lu", &pages) != 1) pages = 0;
        fclose(sizes);
    }

    uint64_t used = pages * (uint64_t)sysconf(_SC_PAGESIZE), left = limit.rlim_cur > used ? limit.rlim_cur - used : 0;
    needed += 2 * stack_size();
    if (left < needed) {
        why->status = CRT_OUT_OF_MEMORY;
        snprintf(why->message, FAULT_LENGTH,
                 "There is not enough memory. The address space of this process is limited to %llu MB, "
                 "of which %llu MB are free, and the library needs %llu MB. "
                 "Raise `ulimit -v`, or ask the job scheduler for more memory.",
                 (unsigned long long)(limit.rlim_cur / MIB), (unsigned long long)(left / MIB),
                 (unsigned long long)(needed / MIB));
    }
    return left;
}

static uint64_t cores(void) {
    const char *setting = getenv("DOTNET_PROCESSOR_COUNT");
    cpu_set_t allowed;
    if (setting != NULL && atoi(setting) > 0) return atoi(setting);
    return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : sysconf(_SC_NPROCESSORS_ONLN);
}

/* Left alone, the runtime reserves half of the limit for its heap, however much of that the host has used. Here the
 * heap gets a third of what is free, and the threads at most a quarter. */
static int share_address_space(fault *why) {
    uint64_t left = room(ROOM_TO_START, why);
    if (why->status == CRT_OK && left != UINT64_MAX) {
        uint64_t threads = left / 4 / (stack_size() + MALLOC_ARENA);
        snprintf(heap_range, sizeof heap_range, "%llx", (unsigned long long)(left / 3 / (4 * MIB) * (4 * MIB)));
        if (threads < cores()) snprintf(processors, sizeof processors, "%d", threads > 0 ? (int)threads : 1);
    }
    return why->status == CRT_OK;
}

int has_room_for_call(fault *why) {
    room(ROOM_TO_CALL, why);
    return why->status == CRT_OK;
}
#else
/* macOS does not enforce a limit on the address space. */
static int share_address_space(fault *why) { return why->status == CRT_OK; }

int has_room_for_call(fault *why) { return why->status == CRT_OK; }
#endif

int crt_start_runtime(fault *why) { return share_address_space(why) && crt_managed_abi_version() == CRT_ABI_VERSION; }
