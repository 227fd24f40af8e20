/* The functions of crt_jobs.h, passed on to the running build as those of crt.h are. A job counts as one call. */
#include <dlfcn.h>

#include "../../kernels/Crt.Kernels.Native/Entrance/entrance.h"
#include "../r/src/crt_jobs.h"

static const crt_jobs *_Atomic managed;

static crt_job *start(const char *const *arguments, int32_t n_arguments, const crt_header *inputs, int32_t n_inputs) {
    begin_call();
    crt_job *job = managed->start(arguments, n_arguments, inputs, n_inputs);
    if (job == NULL) end_call();
    return job;
}

static const crt_value *wait_for(crt_job *job, int32_t milliseconds) { return managed->wait(job, milliseconds); }

static void give(crt_job *job, const crt_column *columns, int32_t n_tables) { managed->give(job, columns, n_tables); }

static void end(crt_job *job) {
    managed->end(job);
    end_call();
}

const crt_jobs *crt_job_functions(int32_t version) {
    static const crt_jobs jobs = {start, wait_for, give, end};
    const build *running = enter();
    __typeof__(crt_job_functions) *find = running == NULL ? NULL : dlsym(running->library, "crt_managed_job_functions");
    const crt_jobs *found = find == NULL ? NULL : find(version);
    if (found == NULL) return NULL;
    managed = found;
    return &jobs;
}
