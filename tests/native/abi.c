/* Exercises crt.h as a host would. With a function's name as its argument, it makes that the process's first call. */
#include <math.h>
#include <pthread.h>
#include <signal.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "crt.h"

#define CHECK(condition) do { if (!(condition)) fprintf(stderr, "line %d: %s\n", __LINE__, #condition), exit(1); } while (0)

enum { ROWS = 125, TRIALS = 5, THREADS = 8 };

static int32_t cluster[TRIALS * ROWS], treated[TRIALS * ROWS], starts[TRIALS + 1];
static double outcome[TRIALS * ROWS], x[2 * TRIALS * ROWS];
static const crt_data batch = {TRIALS * ROWS, 2, cluster, treated, outcome, x, NULL};
static const int32_t estimators[] = {CRT_MIXED_ANCOVA1, CRT_TOTALS_ANCOVA2};
static crt_result expected[2 * TRIALS];

/* Five copies of the fixture on standard input, of which the middle three are spoiled. */
static void read_trials(void) {
    CHECK(scanf("%*s") == 0);
    for (int r = 0; r < ROWS; r++) {
        CHECK(scanf(" s%d,%d,%lf,%lf,%lf", cluster + r, treated + r, x + r, x + TRIALS * ROWS + r, outcome + r) == 5);
        for (int at = r + ROWS; at < TRIALS * ROWS; at += ROWS)
            cluster[at] = INT32_MIN + cluster[r], treated[at] = treated[r], outcome[at] = outcome[r], x[at] = x[r], x[TRIALS * ROWS + at] = x[TRIALS * ROWS + r];
    }
    for (int t = 0; t <= TRIALS; t++) starts[t] = t * ROWS;
    outcome[ROWS] = NAN, treated[2 * ROWS] ^= 1, treated[3 * ROWS] = 2;
}

static void refused(crt_data data, const int32_t *offsets, int32_t trials, const int32_t *wanted, int32_t count, const crt_options *options, const char *word) {
    crt_result results[2 * TRIALS];
    CHECK(crt_fit_batch(&data, offsets, trials, wanted, count, options, results) == CRT_INVALID_ARGUMENT);
    CHECK(strstr(crt_last_error(), word) != NULL);
}

static void bad_arguments(void) {
    const int32_t unknown[] = {13}, falling[] = {0, 700, 250, 375, 500, 625};
    crt_data data = batch;
    crt_options options = CRT_OPTIONS_DEFAULT;
    CHECK(crt_fit(NULL, estimators, 1, NULL, expected) == CRT_INVALID_ARGUMENT);
    CHECK(crt_fit(&batch, estimators, 1, NULL, NULL) == CRT_INVALID_ARGUMENT);
    refused(data, NULL, TRIALS, estimators, 2, NULL, "NULL");
    refused(data, falling, TRIALS, estimators, 2, NULL, "trial_starts");
    refused(data, starts, TRIALS - 1, estimators, 2, NULL, "trial_starts");
    refused(data, starts, -1, estimators, 2, NULL, "n_trials");
    refused(data, starts, INT32_MAX, estimators, 2, NULL, "n_trials");
    refused(data, starts, TRIALS, estimators, 0, NULL, "n_estimators");
    refused(data, starts, TRIALS, unknown, 1, NULL, "estimators");
    options.pi = NAN, refused(data, starts, TRIALS, estimators, 2, &options, "pi");
    options.variance = 99, refused(data, starts, TRIALS, estimators, 2, &options, "variance");
    options.threads = -1, refused(data, starts, TRIALS, estimators, 2, &options, "threads");
    options.size = 0, refused(data, starts, TRIALS, estimators, 2, &options, "size");
    data.x = NULL, refused(data, starts, TRIALS, estimators, 2, NULL, "NULL");
    data.covariates = -1, refused(data, starts, TRIALS, estimators, 2, NULL, "covariates");
    data.rows = -5, refused(data, starts, TRIALS, estimators, 2, NULL, "rows");
    crt_fit_batch_arrays(NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
    crt_message_array(NULL, NULL, NULL);
}

/* A program built before the families passes a shorter struct, and whatever lies beyond it must not be read. */
static void first_options(void) {
    crt_options options = CRT_OPTIONS_DEFAULT;
    crt_result results[2 * TRIALS];
    options.size = offsetof(crt_options, family), options.family = 99;
    CHECK(options.size == 32 && crt_fit_batch(&batch, starts, TRIALS, estimators, 2, &options, results) == CRT_OK);
    CHECK(memcmp(results, expected, sizeof results) == 0);
}

/* Four clusters with 10 events in 40 trials under control, and 20 in 40 when treated. */
static void families(void) {
    const int32_t sites[] = {1, 2, 3, 4}, arms[] = {0, 0, 1, 1}, wanted[] = {CRT_INDIVIDUAL_UNADJUSTED, CRT_GEE_UNADJUSTED};
    double events[] = {2, 8, 7, 13}, totals[] = {20, 20, 20, 20};
    const crt_data data = {4, 0, sites, arms, events, NULL, NULL};
    crt_options options = CRT_OPTIONS_DEFAULT;
    crt_result results[2];
    options.family = CRT_BINOMIAL, options.denominator = totals;
    CHECK(crt_fit(&data, wanted, 2, &options, results) == CRT_OK);
    CHECK(fabs(results[0].estimate - log(3)) < 1e-9 && fabs(results[1].estimate - log(3)) < 1e-9 && results[1].tau2 > 0);
    options.family = CRT_POISSON;
    CHECK(crt_fit(&data, wanted, 1, &options, results) == CRT_OK && fabs(results[0].estimate - log(2)) < 1e-9);
    events[0] = events[1] = 0;
    CHECK(crt_fit(&data, wanted, 1, &options, results) == CRT_OK && results[0].status == CRT_NO_EVENTS);
    events[0] = 0.5;
    CHECK(crt_fit(&data, wanted, 1, &options, results) == CRT_OK && results[0].status == CRT_INVALID_OUTCOME);
    options.family = 3, options.denominator = NULL, refused(batch, starts, TRIALS, wanted, 2, &options, "family");
}

/* Each thread gets the same bits, and sees only its own errors. */
static void *repeat(void *failing) {
    crt_result results[2 * TRIALS];
    for (int again = 0; again < 100; again++) {
        if (failing) refused(batch, starts, TRIALS, estimators, 0, NULL, "n_estimators");
        CHECK(crt_fit_batch(&batch, starts, TRIALS, estimators, 2, NULL, results) == CRT_OK && crt_last_error()[0] == 0);
        CHECK(memcmp(results, expected, sizeof results) == 0);
    }
    return NULL;
}

static int32_t fit_within(rlim_t megabytes) {
    struct rlimit limit;
    CHECK(getrlimit(RLIMIT_AS, &limit) == 0);
    limit.rlim_cur = megabytes << 20;
    CHECK(setrlimit(RLIMIT_AS, &limit) == 0);
    return crt_fit_batch(&batch, starts, TRIALS, estimators, 2, NULL, expected);
}

/* Too little address space is an error, from which the library recovers. The child of a fork needs room of its own. */
static void guest(void) {
    char text[200];
    signal(SIGPIPE, SIG_DFL); /* A test runner may pass it on as ignored. */
    int32_t status = fit_within(300), length = sizeof text;
    CHECK(status == CRT_OUT_OF_MEMORY && strstr(crt_last_error(), "limited to 300 MB") && crt_lanes() == 0);
    crt_message_array(&status, text, &length);
    CHECK(strstr(text, "ulimit -v") && fit_within(4096) == CRT_OK && crt_last_error()[0] == 0);
    CHECK(signal(SIGPIPE, SIG_DFL) == SIG_DFL && signal(SIGSEGV, SIG_DFL) == SIG_DFL && signal(SIGFPE, SIG_DFL) == SIG_DFL);

    /* During a call, a fault in the library is still its own to report. */
    crt_data wild = batch;
    wild.cluster = (const int32_t *)8;
    CHECK(crt_fit_batch(&wild, starts, TRIALS, estimators, 2, NULL, expected) == CRT_INTERNAL_ERROR);

    if (fork() == 0) _exit(fit_within(4096) != CRT_OK || expected[0].status != CRT_OK);
    CHECK(wait(&status) > 0 && status == 0);
}

int main(int argc, char **argv) {
    const char *first = argc > 1 ? argv[1] : "";
    int32_t status = CRT_ONE_ARM, length = 6;
    char text[6];
    crt_result empty;
    read_trials();
    if (!strcmp(first, "crt_fit")) CHECK(crt_fit(&(crt_data){0}, estimators, 1, NULL, &empty) == CRT_OK && empty.status == CRT_ONE_ARM);
    if (!strcmp(first, "crt_status_message")) CHECK(strstr(crt_status_message(CRT_ONE_ARM), "arm") && strstr(crt_status_message(12345), "unknown"));
    if (!strcmp(first, "crt_message_array")) { crt_message_array(&status, text, &length); CHECK(!strcmp(text, "every")); }
    if (!strcmp(first, "guest")) guest();
    if (!strcmp(first, "crt_last_error")) CHECK(crt_last_error()[0] == 0);

    CHECK(crt_fit_batch(&batch, starts, TRIALS, estimators, 2, NULL, expected) == CRT_OK && crt_abi_version() == CRT_ABI_VERSION);
    CHECK(expected[2].status == CRT_NOT_FINITE && expected[4].status == CRT_VARIES_WITHIN_CLUSTER && expected[6].status == CRT_INVALID_ARM);
    CHECK(isnan(expected[4].estimate) && isnan(expected[1].tau2) && fabs(expected[8].estimate - expected[0].estimate) < 1e-12);
    bad_arguments();
    first_options();
    families();

    pthread_t threads[THREADS];
    for (long t = 0; argc == 1 && t < THREADS; t++) CHECK(pthread_create(threads + t, NULL, repeat, (void *)(t % 2)) == 0);
    for (int t = 0; argc == 1 && t < THREADS; t++) pthread_join(threads[t], NULL);
    printf("%d %.17g %.17g %.17g %.17g\n", crt_lanes(), expected[0].estimate, expected[0].se, expected[0].log_lik, expected[1].estimate);
    return 0;
}
