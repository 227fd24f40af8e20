/* Crt.Kernels: mixed-model ANCOVA for batches of cluster-randomized trials.
 *
 * The caller owns every array, and the library keeps none past a call. Every function may be called from several
 * threads at once. The library cannot be unloaded. In the child of a fork, it loads a copy of itself from TMPDIR.
 * Where a limit on the address space leaves it too little, a fit returns CRT_OUT_OF_MEMORY.
 *
 * Within one ABI version, functions, constants and trailing fields of crt_options may be added; nothing changes.
 */
#ifndef CRT_H
#define CRT_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define CRT_ABI_VERSION 1

enum crt_estimator {
    CRT_MIXED_UNADJUSTED, CRT_MIXED_ANCOVA1, CRT_MIXED_ANCOVA2,
    CRT_INDIVIDUAL_UNADJUSTED, CRT_INDIVIDUAL_ANCOVA1, CRT_INDIVIDUAL_ANCOVA2,
    CRT_CLUSTER_UNADJUSTED, CRT_CLUSTER_ANCOVA1, CRT_CLUSTER_ANCOVA2,
    CRT_TOTALS_ANCOVA2,
    CRT_GEE_UNADJUSTED, CRT_GEE_ANCOVA1, CRT_GEE_ANCOVA2
};

/* Binomial and Poisson take the mixed, individual and GEE estimators. Their estimate is a log odds or rate ratio. */
enum crt_family { CRT_GAUSSIAN, CRT_BINOMIAL, CRT_POISSON };

/* CRT_ROBUST stands for the jackknife in a binomial or Poisson mixed model, which takes only those and CRT_MODEL; and for
 * CRT_CR2 in those families' other models and in every GEE, which take CRT_CR0, CRT_CR1 and CRT_CR3 too.
 * CRT_SATTERTHWAITE and CRT_KENWARD_ROGER are for Gaussian mixed models. */
enum crt_variance {
    CRT_ROBUST, CRT_MODEL, CRT_MODEL_DF, CRT_CR0, CRT_CR2, CRT_CR3, CRT_JACKKNIFE, CRT_SATTERTHWAITE, CRT_KENWARD_ROGER,
    CRT_CR1
};

enum crt_status {
    CRT_OK = 0,

    /* What a call returns when it has fitted nothing. crt_last_error says more. */
    CRT_INVALID_ARGUMENT = -1,
    CRT_OUT_OF_MEMORY = -2,
    CRT_INTERNAL_ERROR = -3,

    /* What one result holds when its trial cannot be fitted. The other results are not affected. */
    CRT_NOT_FINITE = 1,              /* NaN or an infinity: remove or fill in missing values first */
    CRT_ONE_ARM = 2,
    CRT_TOO_FEW_CLUSTERS = 3,
    CRT_CONSTANT_OUTCOME = 4,
    CRT_PERFECT_FIT = 5,
    CRT_NO_WITHIN_VARIATION = 6,
    CRT_REFIT_FAILED = 7,
    CRT_NOT_IDENTIFIED = 11,         /* the arm is confounded with covariates or strata */
    CRT_NO_EVENTS = 13,              /* an arm has no events, or nothing but events */
    CRT_SEPARATION = 14,             /* the arm and the covariates predict some outcomes perfectly */
    CRT_INVALID_CORRELATION = 15,    /* a GEE's working correlation is one that the largest cluster cannot have */
    CRT_NOT_CONVERGED = 16,
    CRT_INVALID_OUTCOME = 17,        /* an outcome or a denominator does not suit the family */
    CRT_VARIANCE_NOT_OFFERED = 19,   /* Satterthwaite's and Kenward and Roger's variances need a mixed model */
    CRT_VARIES_WITHIN_CLUSTER = 100, /* the arm or the stratum differs between rows of one cluster */
    CRT_INVALID_ARM = 101            /* an arm is neither 0 nor 1 */
};

/* One entry per individual. Within a trial, rows may come in any order. */
typedef struct crt_data {
    int32_t rows;
    int32_t covariates;     /* 0 to 500; a constant or collinear one is dropped */
    const int32_t *cluster; /* any numbers; they need only differ within a trial */
    const int32_t *treated; /* 0 or 1 */
    const double *outcome;
    const double *x;        /* rows by covariates, column after column; may be NULL if there are none */
    const int32_t *stratum; /* any numbers; NULL if randomization was not stratified */
} crt_data;

/* Start from CRT_OPTIONS_DEFAULT, or pass NULL for the same. */
typedef struct crt_options {
    int32_t size;            /* sizeof(crt_options) */
    int32_t variance;        /* enum crt_variance */
    int32_t reml;            /* 0 for ML, 1 for REML */
    int32_t fixed_centering; /* 1 to treat ANCOVA2's covariate means as known */
    int32_t threads;         /* 0 for all cores; results do not depend on it */
    int32_t reserved;        /* 0 */
    double pi;               /* the probability of treatment; 0 for each trial's share of clusters treated */
    int32_t family;          /* enum crt_family */
    int32_t quadrature;      /* adaptive Gauss-Hermite points, up to 50; 0 or 1 for Laplace's method */
    const double *denominator; /* for each row of the data, its binomial trials or its Poisson exposure; NULL for 1 */
} crt_options;

#define CRT_OPTIONS_DEFAULT { sizeof(crt_options), CRT_ROBUST, 0, 0, 0, 0, 0.0, CRT_GAUSSIAN, 0, 0 }

/* Unless the status is CRT_OK, every number is NaN. So are the last three where the model has no such thing. */
typedef struct crt_result {
    int32_t status; /* enum crt_status */
    int32_t reserved;
    double estimate;
    double se;       /* by the chosen variance */
    double df;       /* estimate / se is compared with Student's t on this many degrees of freedom */
    double model_se;
    double sigma2;
    double tau2;     /* for a GEE, its working correlation */
    double log_lik;
} crt_result;

/* The CRT_ABI_VERSION that the library was built with. */
int32_t crt_abi_version(void);

/* How many trials share a vector on this CPU. The environment variable CRT_MAX_LANES can lower it to 4 or 2.
 * It is 0 if the library cannot start, and crt_last_error then says why. */
int32_t crt_lanes(void);

/* Fits one trial, and writes one result for each of the n_estimators (1 to 13) estimators. */
int32_t crt_fit(const crt_data *data, const int32_t *estimators, int32_t n_estimators, const crt_options *options,
                crt_result *results);

/* Fits many trials. Trial t has the rows from trial_starts[t] to before trial_starts[t + 1], so trial_starts has
 * n_trials + 1 entries, rising from 0 to data->rows. Its result for estimator e is results[t * n_estimators + e]. */
int32_t crt_fit_batch(const crt_data *data, const int32_t *trial_starts, int32_t n_trials, const int32_t *estimators,
                      int32_t n_estimators, const crt_options *options, crt_result *results);

/* crt_fit_batch for callers that can pass only pointers to arrays, such as R's .C. Its family is the Gaussian.
 *   counts:  rows, covariates, n_trials, n_estimators, 1 if stratum is used, variance, reml, fixed_centering, threads
 *   results: 8 doubles for each result: its status, then the numbers of crt_result in order
 *   status:  receives what crt_fit_batch would return */
void crt_fit_batch_arrays(const int32_t *counts, const double *pi, const int32_t *cluster, const int32_t *treated,
                          const double *outcome, const double *x, const int32_t *stratum, const int32_t *trial_starts,
                          const int32_t *estimators, double *results, int32_t *status);

/* A status in words, in UTF-8. The text lives as long as the process. */
const char *crt_status_message(int32_t status);

/* Why this thread's last fit returned an error, or "". The text lives until the thread's next fit. */
const char *crt_last_error(void);

/* For the same callers: copies crt_last_error for a negative status, or else crt_status_message, into a buffer of
 * *length bytes, cut to fit and ending in a zero. */
void crt_message_array(const int32_t *status, char *buffer, const int32_t *length);

#ifdef __cplusplus
}
#endif

#endif
