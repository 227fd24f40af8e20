/* Gives the host back the signal handling that the runtime takes over as it starts.
 *
 * The runtime ignores SIGPIPE, for the sake of sockets that this library does not have. It also turns faults in its own
 * code into exceptions, and passes on all others; those handlers are put back only for the length of a call. One thing
 * stays: its handler for SIGRTMIN, by which the garbage collector stops the library's threads. */
#define _GNU_SOURCE
#include <pthread.h>
#include <signal.h>

#include "entrance.h"

enum { FAULTS = 3 };

static const int faults[FAULTS] = {SIGSEGV, SIGFPE, SIGBUS};
static struct sigaction hosts[FAULTS], runtimes[FAULTS];
static pthread_mutex_t counting = PTHREAD_MUTEX_INITIALIZER;
static int calls;

/* A handler that the host has set since the start is left alone, because the runtime would not pass faults on to it. */
static void swap(const struct sigaction *from, const struct sigaction *to) {
    for (int f = 0; f < FAULTS; f++) {
        struct sigaction now;
        if (from[f].sa_handler != to[f].sa_handler && sigaction(faults[f], NULL, &now) == 0 &&
            now.sa_handler == from[f].sa_handler) {
            sigaction(faults[f], to + f, NULL);
        }
    }
}

int start_as_guest(int (*start)(fault *), fault *why) {
    struct sigaction broken_pipe;
    sigaction(SIGPIPE, NULL, &broken_pipe);
    for (int f = 0; f < FAULTS; f++) sigaction(faults[f], NULL, hosts + f);
    int has_started = start(why);
    for (int f = 0; f < FAULTS; f++) sigaction(faults[f], NULL, runtimes + f);
    sigaction(SIGPIPE, &broken_pipe, NULL);
    swap(runtimes, hosts);
    return has_started;
}

void begin_call(void) {
    pthread_mutex_lock(&counting);
    if (calls++ == 0) swap(hosts, runtimes);
    pthread_mutex_unlock(&counting);
}

void end_call(void) {
    pthread_mutex_lock(&counting);
    if (calls > 0 && --calls == 0) swap(runtimes, hosts);
    pthread_mutex_unlock(&counting);
}

void forget_calls(void) {
    counting = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    if (calls > 0) swap(runtimes, hosts);
    calls = 0;
}
