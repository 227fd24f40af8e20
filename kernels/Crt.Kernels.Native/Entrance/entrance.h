/* The part of libcrt that runs before .NET does. The runtime starts with the first call of a managed function, and it
 * aborts the process if it cannot. So the host calls C, which picks one build and starts that build's runtime only
 * where it has room. */
#ifndef CRT_ENTRANCE_H
#define CRT_ENTRANCE_H

#include <stddef.h>

#include "../crt.h"

#define INTERNAL __attribute__((visibility("hidden")))

enum { FAULT_LENGTH = 1024 };

/* Why a call could not reach the runtime. The status is CRT_OK if it could. */
typedef struct fault {
    int32_t status;
    char message[FAULT_LENGTH];
} fault;

/* The build that runs in this process, and its functions of Exports.cs. */
typedef struct build {
    void *library;
    __typeof__(crt_lanes) *lanes;
    __typeof__(crt_fit) *fit;
    __typeof__(crt_fit_batch) *fit_batch;
    __typeof__(crt_fit_batch_arrays) *fit_batch_arrays;
    __typeof__(crt_status_message) *status_message;
    __typeof__(crt_last_error) *last_error;
    __typeof__(crt_message_array) *message_array;
} build;

/* exports.c: the running build, for a call that will do work. If it is NULL, crt_last_error says why. */
INTERNAL const build *enter(void);

/* builds.c: the running build, which is started if need be; or NULL, with the fault filled in. */
INTERNAL const build *running_build(fault *why);

/* runtime.c: starts the runtime of the file that holds this function, and returns whether it did. It is exported only
 * so that one build can call another's. */
int crt_start_runtime(fault *why);

/* runtime.c: whether the limit on the address space leaves enough for a call's threads. */
INTERNAL int has_room_for_call(fault *why);

/* signals.c: calls a build's crt_start_runtime, and then restores the host's signal handling. */
INTERNAL int start_as_guest(int (*start)(fault *), fault *why);

/* signals.c: these stand around a call that does work. The child of a fork forgets the calls of its parent. */
INTERNAL void begin_call(void);
INTERNAL void end_call(void);
INTERNAL void forget_calls(void);

#endif
