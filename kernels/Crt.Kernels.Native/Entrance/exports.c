/* The functions of crt.h. Each passes its call on to the running build, or says why there is none. */
#include <stdio.h>

#include "entrance.h"

/* That of this thread's last call. */
static __thread fault last;

const build *enter(void) {
    const build *running = running_build(&last);
    return running != NULL && has_room_for_call(&last) ? running : NULL;
}

/* Asking for a message leaves the last fault as it is. */
static const build *enter_for_message(void) {
    fault unused;
    return running_build(&unused);
}

int32_t crt_abi_version(void) { return CRT_ABI_VERSION; }

int32_t crt_lanes(void) {
    const build *running = running_build(&last);
    return running == NULL ? 0 : running->lanes();
}

int32_t crt_fit(const crt_data *data, const int32_t *estimators, int32_t n_estimators, const crt_options *options,
                crt_result *results) {
    const build *running = enter();
    if (running == NULL) return last.status;
    begin_call();
    int32_t status = running->fit(data, estimators, n_estimators, options, results);
    end_call();
    return status;
}

int32_t crt_fit_batch(const crt_data *data, const int32_t *trial_starts, int32_t n_trials, const int32_t *estimators,
                      int32_t n_estimators, const crt_options *options, crt_result *results) {
    const build *running = enter();
    if (running == NULL) return last.status;
    begin_call();
    int32_t status = running->fit_batch(data, trial_starts, n_trials, estimators, n_estimators, options, results);
    end_call();
    return status;
}

void crt_fit_batch_arrays(const int32_t *counts, const double *pi, const int32_t *cluster, const int32_t *treated,
                          const double *outcome, const double *x, const int32_t *stratum, const int32_t *trial_starts,
                          const int32_t *estimators, double *results, int32_t *status) {
    const build *running = enter();
    if (running != NULL) {
        begin_call();
        running->fit_batch_arrays(counts, pi, cluster, treated, outcome, x, stratum, trial_starts, estimators,
                                  results, status);
        end_call();
    } else if (status != NULL) {
        *status = last.status;
    }
}

const char *crt_status_message(int32_t status) {
    const build *running = enter_for_message();
    return running == NULL ? "the library could not start" : running->status_message(status);
}

const char *crt_last_error(void) {
    if (last.status != CRT_OK) return last.message;
    const build *running = enter_for_message();
    return running == NULL ? "" : running->last_error();
}

void crt_message_array(const int32_t *status, char *buffer, const int32_t *length) {
    if (status == NULL || buffer == NULL || length == NULL || *length <= 0) return;
    int is_last = *status < 0 && last.status != CRT_OK;
    const build *running = is_last ? NULL : enter_for_message();
    if (running != NULL) {
        running->message_array(status, buffer, length);
    } else {
        snprintf(buffer, *length, "%s", is_last ? last.message : crt_status_message(*status));
    }
}
