/* Picks the build of the library for this CPU, and loads it once in each process. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "entrance.h"

static pthread_mutex_t loading = PTHREAD_MUTEX_INITIALIZER;
static build running;

/* This file as the loader knows it, this file's full path, and the full path of the build that was picked. */
static const char *own_name;
static char own_file[PATH_MAX], picked_file[PATH_MAX + 16];

/* Whether a runtime has started in this process or in one that it was forked from. */
static int has_started;

/* A runtime does not survive a fork, since its threads do not. */
static void forget_parent(void) {
    loading = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    running.library = NULL;
    forget_calls();
}

/* The path may be relative, so it is resolved before the host can change its working folder. */
__attribute__((constructor)) static void find_own_file(void) {
    Dl_info info;
    own_name = dladdr(&running, &info) ? info.dli_fname : "";
    if (realpath(own_name, own_file) == NULL) own_file[0] = 0;
    pthread_atfork(NULL, NULL, forget_parent);
}

#ifdef CRT_HAS_SIBLINGS
static int allowed_lanes(void) {
    __builtin_cpu_init();
    int avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi") &&
               __builtin_cpu_supports("bmi2");
    int avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                 __builtin_cpu_supports("avx512cd") && __builtin_cpu_supports("avx512bw") &&
                 __builtin_cpu_supports("avx512vl");
    int lanes = !avx2 ? 2 : avx512 ? 8 : 4, most;
    const char *setting = getenv("CRT_MAX_LANES");
    return setting != NULL && sscanf(setting, "%d", &most) == 1 && most < lanes ? most : lanes;
}

static void *open_sibling(const char *name, int lanes) {
    const char *slash = strrchr(own_file, '/');
    if (slash == NULL || allowed_lanes() < lanes) return NULL;
    snprintf(picked_file, sizeof picked_file, "%.*s/%s" CRT_EXTENSION, (int)(slash - own_file), own_file, name);
    return dlopen(picked_file, RTLD_NOW | RTLD_LOCAL);
}
#endif

static void *open_widest(void) {
#ifdef CRT_HAS_SIBLINGS
    void *wide = open_sibling("libcrt-avx512", 8);
    if (wide != NULL || (wide = open_sibling("libcrt-avx2", 4)) != NULL) return wide;
#endif
    strcpy(picked_file, own_file);
    return dlopen(own_name, RTLD_NOW | RTLD_NOLOAD);
}

static int copy_file(const char *path, int target) {
    FILE *source = fopen(path, "rb");
    if (source == NULL) return 0;
    char block[1 << 14];
    size_t length;
    while ((length = fread(block, 1, sizeof block, source)) > 0 && write(target, block, length) == (ssize_t)length) {}
    int is_whole = length == 0 && !ferror(source);
    fclose(source);
    return is_whole;
}

/* The loader takes a copy of the file for another library, whose runtime has not started. */
static void *open_copy(fault *why) {
    const char *folder = getenv("TMPDIR");
    if (folder == NULL || access(folder, W_OK) != 0) folder = "/tmp";
    char copy[PATH_MAX];
    snprintf(copy, sizeof copy, "%s/libcrt-%ld-XXXXXX", folder, (long)getpid());
    int target = mkstemp(copy), is_copied = target >= 0 && copy_file(picked_file, target);
    const char *reason = is_copied ? NULL : strerror(errno);
    if (target >= 0) close(target);
    void *library = is_copied ? dlopen(copy, RTLD_NOW | RTLD_LOCAL) : NULL;
    if (target >= 0) unlink(copy);
    if (library == NULL) {
        why->status = CRT_INTERNAL_ERROR;
        snprintf(why->message, FAULT_LENGTH,
                 "A forked process needs its own copy of the library, and none could be loaded from %.300s (%.400s). "
                 "Set TMPDIR to a folder with free space, from which programs may run.",
                 folder, is_copied ? dlerror() : reason);
    }
    return library;
}

static void load(fault *why) {
    void *library = has_started ? open_copy(why) : open_widest();
    int (*start)(fault *) = library == NULL ? NULL : dlsym(library, "crt_start_runtime");
    if (start == NULL && why->status == CRT_OK) {
        why->status = CRT_INTERNAL_ERROR;
        snprintf(why->message, FAULT_LENGTH, "%.800s does not belong with this libcrt. Install all its files again.",
                 picked_file);
    }
    if (start == NULL || !start_as_guest(start, why)) {
        if (library != NULL) dlclose(library);
        return;
    }

    has_started = 1;
    running = (build){
        library,
        dlsym(library, "crt_managed_lanes"),
        dlsym(library, "crt_managed_fit"),
        dlsym(library, "crt_managed_fit_batch"),
        dlsym(library, "crt_managed_fit_batch_arrays"),
        dlsym(library, "crt_managed_status_message"),
        dlsym(library, "crt_managed_last_error"),
        dlsym(library, "crt_managed_message_array"),
    };
}

const build *running_build(fault *why) {
    why->status = CRT_OK;
    pthread_mutex_lock(&loading);
    if (running.library == NULL) load(why);
    pthread_mutex_unlock(&loading);
    return why->status == CRT_OK ? &running : NULL;
}
