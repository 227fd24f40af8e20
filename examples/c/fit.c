/* Fits one small, made-up trial.
 *
 *   cc fit.c -I LIB -L LIB -lcrt -Wl,-rpath,LIB -o fit && ./fit
 */
#include <stdio.h>

#include "crt.h"

int main(void) {
    const int32_t school[] = {1, 1, 1, 2, 2, 3, 3, 3, 4, 4, 5, 5, 6, 6, 6};
    const int32_t treated[] = {0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1};
    const double baseline[] = {48, 55, 41, 52, 60, 45, 50, 58, 47, 53, 62, 44, 49, 56, 51};
    const double score[] = {50, 56, 44, 49, 57, 49, 55, 60, 55, 58, 63, 48, 56, 63, 57};
    const crt_data data = {.rows = 15, .covariates = 1, .cluster = school, .treated = treated, .outcome = score, .x = baseline};
    const int32_t estimator = CRT_MIXED_ANCOVA1;
    crt_options options = CRT_OPTIONS_DEFAULT;
    crt_result result;

    options.variance = CRT_CR2;
    if (crt_fit(&data, &estimator, 1, &options, &result) != CRT_OK) return fprintf(stderr, "%s\n", crt_last_error()), 1;
    if (result.status != CRT_OK) return fprintf(stderr, "%s\n", crt_status_message(result.status)), 1;
    printf("estimate %.6f, SE %.6f on %.2f df\n", result.estimate, result.se, result.df);
    return 0;
}
