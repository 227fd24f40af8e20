/* A stand-in for NVIDIA's driver: the calls that ILGPU makes, over the kernels' PTX translated to C. It is strict
   where the real one is: about the current context, the size of a launch's arguments, the bounds of memory, and a
   failed launch, after which every call in that context fails.

   Its settings are words such as "devices=2", from the variable STAND_IN or from stand_in_reset():

     devices=N       how many there are, before CUDA_VISIBLE_DEVICES hides any
     watchdog=0|1    whether they report one
     free=BYTES      the free memory that they report
     largest=BYTES   the largest allocation that succeeds, whatever was reported
     delay=MS        added to every launch, at any size
     fail=N          launch N, from 1, fails halfway
     starve=N        after launch N no allocation succeeds
     interrupt=N     launch N sends this process Ctrl-C
     log=FILE        gets a line for each module and launch; it must come last */
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { SUCCESS, INVALID_VALUE, OUT_OF_MEMORY, NO_DEVICE = 100, INVALID_CONTEXT = 201, NOT_FOUND = 500,
       ILLEGAL_ADDRESS = 700, MISALIGNED_ADDRESS = 716, LAUNCH_FAILED = 719 };
enum { MULTIPROCESSORS = 2, GROUPS_EACH = 4, MOST = 32, GUARD = 4096, POISON = 0xFF };

typedef int Kernel(char **parameters, int groups, int group_size);
Kernel run_SimulateLinear, run_FitLinear, run_Tally;

/* These take long to build, so they may be left out. */
__attribute__((weak)) Kernel run_SimulateGeneralized, run_FitGeneralized, run_SimulateWeightedLinear,
    run_FitWeightedLinear, run_SimulateWeightedGeneralized, run_FitWeightedGeneralized;

typedef struct { char *start; size_t size; } Block;
typedef struct { int device, error; Block blocks[MOST]; } Context;
typedef struct { Kernel *run; int count; size_t offsets[MOST], size; } Module;

static _Thread_local Context *current;
static char *settings;
static int launches;

#define IN_CONTEXT do { if (!current) return INVALID_CONTEXT; if (current->error) return current->error; } while (0)

void stand_in_reset(const char *words) {
    free(settings);
    settings = strdup(words);
    launches = 0;
}

static long setting(const char *name, long otherwise) {
    const char *found = strstr(settings, name);
    return found ? atol(found + strlen(name)) : otherwise;
}

static void record(const char *format, ...) {
    const char *path = strstr(settings, "log=");
    FILE *file = path ? fopen(path + strlen("log="), "a") : NULL;
    if (!file) return;
    va_list values;
    va_start(values, format);
    vfprintf(file, format, values);
    va_end(values);
    fclose(file);
}

/* Devices. CUDA_VISIBLE_DEVICES may be empty or one number, as Slurm sets it for a task with one GPU. */

static int visible(void) {
    const char *only = getenv("CUDA_VISIBLE_DEVICES");
    return only ? *only && atoi(only) < setting("devices=", 1) : setting("devices=", 1);
}

int cuInit(int flags) {
    if (!settings) stand_in_reset(getenv("STAND_IN") ? getenv("STAND_IN") : "");
    return visible() ? SUCCESS : NO_DEVICE;
}

int cuDriverGetVersion(int *version) { *version = 11080; return SUCCESS; }
int cuDeviceGetCount(int *count) { *count = visible(); return SUCCESS; }
int cuDeviceGetName(char *name, int length, int device) { snprintf(name, length, "Stand-in %d", device); return SUCCESS; }
int cuDeviceTotalMem_v2(size_t *bytes, int device) { *bytes = 8ul << 30; return SUCCESS; }

int cuDeviceGet(int *device, int ordinal) {
    const char *only = getenv("CUDA_VISIBLE_DEVICES");
    *device = only ? atoi(only) : ordinal;
    return ordinal < visible() ? SUCCESS : INVALID_VALUE;
}

int cuDeviceGetAttribute(int *value, int attribute, int device) {
    switch (attribute) {
    case 1: case 2: case 3: case 4: *value = 1024; break; /* threads in a group */
    case 5: case 6: case 7: *value = 65535; break;        /* groups in a grid */
    case 8: *value = 49152; break;                        /* shared memory */
    case 10: *value = 32; break;                          /* a warp */
    case 16: *value = MULTIPROCESSORS; break;
    case 17: *value = setting("watchdog=", 1); break;
    case 33: *value = device; break;                      /* the PCI bus, by which ILGPU tells devices apart */
    case 39: *value = 2048; break;                        /* threads on a multiprocessor */
    case 75: *value = 9; break;                           /* the major compute capability */
    default: *value = 0;
    }
    return SUCCESS;
}

int cuGetErrorString(int error, const char **text) {
    *text = error == OUT_OF_MEMORY ? "out of memory" : error == LAUNCH_FAILED ? "unspecified launch failure" : "misuse";
    return SUCCESS;
}

/* Contexts. */

int cuCtxCreate_v2(Context **context, int flags, int device) {
    current = *context = calloc(1, sizeof(Context));
    current->device = device;
    return SUCCESS;
}

int cuCtxDestroy_v2(Context *context) {
    for (int b = 0; b < MOST; b++) free(context->blocks[b].start);
    if (current == context) current = NULL;
    free(context);
    return SUCCESS;
}

int cuCtxSetCurrent(Context *context) { current = context; return SUCCESS; }
int cuCtxGetCacheConfig(int *config) { IN_CONTEXT; *config = 0; return SUCCESS; }
int cuCtxGetSharedMemConfig(int *config) { IN_CONTEXT; *config = 0; return SUCCESS; }
int cuCtxSynchronize(void) { IN_CONTEXT; return SUCCESS; }
int cuStreamSynchronize(void *stream) { IN_CONTEXT; return SUCCESS; }

/* Memory. It starts as NaNs, and is followed by a guard that a kernel must leave alone. */

static size_t free_bytes(void) {
    long left = setting("free=", 1l << 30);
    for (int b = 0; b < MOST; b++) left -= current->blocks[b].size;
    return left > 0 ? left : 0;
}

static int is_on_device(const char *start, size_t size) {
    for (Block *block = current->blocks; block < current->blocks + MOST; block++)
        if (block->start && start >= block->start && start + size <= block->start + block->size) return 1;
    return 0;
}

static int guards_are_whole(void) {
    for (Block *block = current->blocks; block < current->blocks + MOST; block++)
        for (int i = 0; block->start && i < GUARD; i++)
            if ((unsigned char)block->start[block->size + i] != POISON) return 0;
    return 1;
}

int cuMemGetInfo_v2(size_t *left, size_t *total) {
    IN_CONTEXT;
    *left = free_bytes();
    return cuDeviceTotalMem_v2(total, current->device);
}

int cuMemAlloc_v2(char **start, size_t size) {
    IN_CONTEXT;
    int fits = size <= free_bytes() && size <= (size_t)setting("largest=", 1l << 40) && launches < setting("starve=", 1 << 30);
    for (Block *block = current->blocks; fits && block < current->blocks + MOST; block++) {
        if (!block->start) {
            *start = memset(malloc(size + GUARD), POISON, size + GUARD);
            *block = (Block){ *start, size };
            return SUCCESS;
        }
    }
    record("refused %zu\n", size);
    return OUT_OF_MEMORY;
}

int cuMemFree_v2(char *start) {
    IN_CONTEXT;
    for (Block *block = current->blocks; block < current->blocks + MOST; block++) {
        if (block->start == start) {
            free(start);
            *block = (Block){ 0 };
            return SUCCESS;
        }
    }
    return INVALID_VALUE;
}

int cuMemcpyAsync(char *to, const char *from, size_t size, void *stream) {
    IN_CONTEXT;
    if (!is_on_device(to, size) && !is_on_device(from, size)) return INVALID_VALUE;
    memcpy(to, from, size);
    return SUCCESS;
}

int cuMemsetD8Async(char *start, unsigned char value, size_t size, void *stream) {
    IN_CONTEXT;
    if (!is_on_device(start, size)) return INVALID_VALUE;
    memset(start, value, size);
    return SUCCESS;
}

/* Kernels. A module lays out its arguments as the text that it is given declares them. */

int cuModuleLoadDataEx(Module **loaded, const char *ptx, int options, void *names, void *values) {
    IN_CONTEXT;
    const char *entry = strstr(ptx, ".entry "), *end = strchr(entry, ')');
    Module *module = *loaded = calloc(1, sizeof(Module));
    /* Every family's entry has the same name, so a stage that one alone has tells them apart. */
    int family = (strstr(ptx, "FromCells_") != NULL) + 2 * (strstr(ptx, "MeasureFromOrigin_") != NULL);
    Kernel *simulates[] =
        { run_SimulateLinear, run_SimulateGeneralized, run_SimulateWeightedLinear, run_SimulateWeightedGeneralized };
    Kernel *fits[] = { run_FitLinear, run_FitGeneralized, run_FitWeightedLinear, run_FitWeightedGeneralized };
    module->run = strstr(entry, "Kernel_Simulate(") ? simulates[family]
        : strstr(entry, "Kernel_Fit(") ? fits[family]
        : strstr(entry, "Kernel_Tally(") ? run_Tally
        : NULL;
    for (const char *at = strstr(entry, ".param"); at && at < end; at = strstr(at + 1, ".param")) {
        size_t alignment, size;
        if (sscanf(at, ".param .align %zu .b8 %*[^[][%zu]", &alignment, &size) != 2) {
            if (sscanf(at, ".param .%*c%zu", &size) != 1) return INVALID_VALUE;
            alignment = size /= 8;
        }
        size_t offset = (module->size + alignment - 1) / alignment * alignment;
        module->offsets[module->count++] = offset;
        module->size = offset + size;
    }
    record("module %s\n", strstr(ptx, "mul.f64") ? "fusable" : "rounded");
    return SUCCESS;
}

int cuModuleGetFunction(Module **function, Module *module, const char *name) {
    *function = module;
    return module->run ? SUCCESS : NOT_FOUND;
}

int cuModuleUnload(Module *module) { free(module); IN_CONTEXT; return SUCCESS; }

int cuOccupancyMaxActiveBlocksPerMultiprocessor(int *groups, Module *function, int group_size, size_t shared) {
    IN_CONTEXT;
    *groups = GROUPS_EACH;
    return SUCCESS;
}

/* As on a device, a launch is accepted, and its failure is reported by the next call. */
int cuLaunchKernel(Module *function, int groups, int groups_y, int groups_z, int group_size, int size_y, int size_z,
                   int shared, void *stream, void **separate, void **packed) {
    IN_CONTEXT;
    if (separate || packed[0] != (void *)1 || packed[2] != (void *)2 || packed[4]) return INVALID_VALUE;
    if (*(size_t *)packed[3] != function->size || groups_y * groups_z * size_y * size_z != 1) return INVALID_VALUE;

    char *arguments = memcpy(malloc(function->size), packed[1], function->size), *parameters[MOST];
    for (int p = 0; p < function->count; p++) parameters[p] = arguments + function->offsets[p];
    /* The settings count the launches of trials, and not those that tally them. */
    int counts = function->run != run_Tally;
    record("%s %d on %d\n", counts ? "launch" : "tally", *(int *)parameters[0], current->device);
    int fails = counts && ++launches == setting("fail=", 0);
    if (counts && launches == setting("interrupt=", 0)) kill(getpid(), SIGINT);
    usleep(1000 * counts * setting("delay=", 0));
    int misaligned = function->run(parameters, fails ? groups / 2 : groups, group_size);
    current->error = fails ? LAUNCH_FAILED : misaligned ? MISALIGNED_ADDRESS : guards_are_whole() ? SUCCESS : ILLEGAL_ADDRESS;
    free(arguments);
    return SUCCESS;
}
