/* The baseline for simulation: study1-1 and its three mixed models, hard-wired in scalar C on one thread.
 *
 * It takes the short cuts that a careful author would: ziggurat normals, a fit from each cluster's summaries, and a
 * secant search for the variance ratio that settles for a local optimum. It prints each estimator's bias, empirical SE
 * and mean robust and model-based SEs, and then its speed.
 *
 *     cc -O3 -march=native plain.c -lm -o plain && ./plain CLUSTERS REPLICATES
 */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#define SPECIALIZED static inline __attribute__((always_inline))

enum { POPULATION = 12, SMALLEST = 4, MOST_CLUSTERS = 10000, STRIPS = 256 };

/* The columns of the largest model, then the outcome. A smaller model takes the first k of them. */
enum { INTERCEPT, ARM, X, ARM_X, Y, COLUMNS };

/* Random numbers: a Weyl sequence mixed by one wide multiplication, and Marsaglia and Tsang's ziggurat. */

static uint64_t weyl = 1;
static double strip_width[STRIPS + 1], strip_height[STRIPS + 1];
static const double TAIL_START = 3.654152885361009, STRIP_AREA = 4.92867323399e-3;

static inline uint64_t random_bits(void) {
    weyl += 0xA0761D6478BD642Fu;
    __uint128_t product = (__uint128_t)weyl * (weyl ^ 0xE7037ED1A0B428DBu);
    return (uint64_t)(product >> 64) ^ (uint64_t)product;
}

static inline double random_uniform(void) { return (double)(int64_t)(random_bits() >> 11 | 1) / 0x1p53; }

static void lay_strips(void) {
    strip_height[1] = exp(-TAIL_START * TAIL_START / 2);
    strip_width[0] = STRIP_AREA / strip_height[1];
    strip_width[1] = TAIL_START;
    for (int s = 2; s < STRIPS; s++) {
        strip_height[s] = strip_height[s - 1] + STRIP_AREA / strip_width[s - 1];
        strip_width[s] = sqrt(-2 * log(strip_height[s]));
    }
    strip_height[STRIPS] = 1;
}

static double random_tail(void) {
    for (;;) {
        double excess = log(random_uniform()) / -TAIL_START;
        if (excess * excess < -2 * log(random_uniform())) return TAIL_START + excess;
    }
}

static inline double random_normal(void) {
    for (;;) {
        int64_t bits = (int64_t)random_bits();
        int s = bits & (STRIPS - 1);
        double z = (double)(bits >> 8) / 0x1p55 * strip_width[s];
        if (__builtin_expect(fabs(z) < strip_width[s + 1], 1)) return z;
        if (s == 0) return z < 0 ? -random_tail() : random_tail();
        double height = strip_height[s] + random_uniform() * (strip_height[s + 1] - strip_height[s]);
        if (height < exp(-z * z / 2)) return z;
    }
}

/* A trial, as its clusters' sizes and means and the pooled cross-products within them. */

typedef struct {
    int clusters;
    double individuals, within[COLUMNS][COLUMNS];
    struct { double size, mean[COLUMNS]; } cluster[MOST_CLUSTERS];
} Trial;

static void draw(Trial *trial) {
    double xx[2] = {0}, xy[2] = {0}, yy = 0, individuals = 0, total_x = 0;
    for (int i = 0; i < trial->clusters; i++) {
        int arm = random_bits() >> 63, size = SMALLEST + (int)((POPULATION - SMALLEST + 1) * random_uniform());
        double x[POPULATION], population_x = 0;
        for (int j = 0; j < POPULATION; j++) {
            x[j] = 2 * random_normal();
            population_x += x[j];
        }

        double slope = 4 * arm, intercept = random_normal() - slope * population_x / POPULATION;
        double sum_x = 0, sum_y = 0, sum_xx = 0, sum_xy = 0;
        for (int j = 0; j < size; j++) {
            double y = intercept + slope * x[j] + 5 * random_normal();
            sum_x += x[j];
            sum_y += y;
            sum_xx += x[j] * x[j];
            sum_xy += x[j] * y;
            yy += y * y;
        }

        double *mean = trial->cluster[i].mean;
        trial->cluster[i].size = size;
        mean[ARM] = arm;
        mean[X] = sum_x / size;
        mean[Y] = sum_y / size;
        xx[arm] += sum_xx - sum_x * mean[X];
        xy[arm] += sum_xy - sum_x * mean[Y];
        yy -= sum_y * mean[Y];
        individuals += size;
        total_x += sum_x;
    }

    for (int i = 0; i < trial->clusters; i++) {
        double *mean = trial->cluster[i].mean;
        mean[INTERCEPT] = 1;
        mean[X] -= total_x / individuals;
        mean[ARM_X] = mean[ARM] * mean[X];
    }

    trial->individuals = individuals;
    trial->within[X][X] = xx[0] + xx[1];
    trial->within[ARM_X][X] = trial->within[ARM_X][ARM_X] = xx[1];
    trial->within[Y][X] = xy[0] + xy[1];
    trial->within[Y][ARM_X] = xy[1];
    trial->within[Y][Y] = yy;
}

/* Generalized least squares with k coefficients. The cross-products are factored as L D L', with the outcome in row k. */

typedef struct {
    double factor[COLUMNS][COLUMNS], beta[COLUMNS], total_weight;
    double weight[MOST_CLUSTERS], weighted_residual[MOST_CLUSTERS];
} Fit;

SPECIALIZED int column(int k, int place) { return place == k ? Y : place; }

/* Fits at the variance ratio lambda. The result is 0 where the likelihood is flat, and negative where it rises. */
SPECIALIZED double evaluate(const Trial *trial, int k, double lambda, Fit *fit) {
    double m[COLUMNS][COLUMNS];
    for (int a = 0; a <= k; a++)
        for (int b = 0; b <= a; b++) m[a][b] = trial->within[column(k, a)][column(k, b)];
    for (int i = 0; i < trial->clusters; i++) {
        const double *mean = trial->cluster[i].mean;
        double w = fit->weight[i] = trial->cluster[i].size / (1 + lambda * trial->cluster[i].size);
        m[0][0] += w;
        for (int a = 1; a <= k; a++) {
            double weighted = w * mean[column(k, a)];
            m[a][0] += weighted;
            for (int b = 1; b <= a; b++) m[a][b] += weighted * mean[column(k, b)];
        }
    }

    fit->total_weight = m[0][0];
    for (int pivot = 0; pivot <= k; pivot++) {
        fit->factor[pivot][pivot] = m[pivot][pivot];
        for (int a = pivot + 1; a <= k; a++) {
            fit->factor[a][pivot] = m[a][pivot] / m[pivot][pivot];
            for (int b = pivot + 1; b <= a; b++) m[a][b] -= fit->factor[a][pivot] * m[b][pivot];
        }
    }

    double beta[COLUMNS], squares = 0;
    for (int a = k - 1; a >= 0; a--) {
        beta[a] = fit->factor[k][a];
        for (int b = a + 1; b < k; b++) beta[a] -= fit->factor[b][a] * beta[b];
        fit->beta[a] = beta[a];
    }

    for (int i = 0; i < trial->clusters; i++) {
        double residual = trial->cluster[i].mean[Y] - beta[INTERCEPT];
        for (int a = 1; a < k; a++) residual -= beta[a] * trial->cluster[i].mean[a];
        fit->weighted_residual[i] = fit->weight[i] * residual;
        squares += fit->weighted_residual[i] * fit->weighted_residual[i];
    }

    return fit->total_weight * fit->factor[k][k] / (trial->individuals * squares) - 1;
}

SPECIALIZED void maximize(const Trial *trial, int k, Fit *fit) {
    double earlier = 0, at_earlier = evaluate(trial, k, 0, fit), lambda = 0.1;
    if (!(at_earlier < 0)) return;
    for (int step = 0; step < 50; step++) {
        double at_lambda = evaluate(trial, k, lambda, fit);
        if (!(fabs(at_lambda) > 1e-10)) return;
        double secant = lambda - at_lambda * (lambda - earlier) / (at_lambda - at_earlier);
        earlier = lambda;
        at_earlier = at_lambda;
        lambda = secant > lambda / 10 ? secant : lambda / 10;
    }
}

/* The standard errors, and their sums over the replicates. */

typedef struct { double count, estimates, squares, robust, model; } Totals;

SPECIALIZED double robust_se(const Trial *trial, int k, const Fit *fit) {
    double m = trial->clusters, sum = 0, squares = 0;
    double per_residual = 2 * m / fit->total_weight, per_x = k > ARM_X ? fit->beta[ARM_X] * m / trial->individuals : 0;
    for (int i = 0; i < trial->clusters; i++) {
        double influence = (2 * trial->cluster[i].mean[ARM] - 1) * per_residual * fit->weighted_residual[i];
        if (k > ARM_X) influence += per_x * trial->cluster[i].size * trial->cluster[i].mean[X];
        sum += influence;
        squares += influence * influence;
    }

    return sqrt((squares - sum * sum / m) / ((m - 1) * (m - k)));
}

SPECIALIZED double model_se(const Trial *trial, int k, const Fit *fit) {
    double direction[COLUMNS] = {[ARM] = 1}, inverse = 0;
    for (int a = ARM; a < k; a++) {
        inverse += direction[a] * direction[a] / fit->factor[a][a];
        for (int b = a + 1; b < k; b++) direction[b] -= fit->factor[b][a] * direction[a];
    }

    return sqrt(inverse * fit->factor[k][k] / trial->individuals);
}

SPECIALIZED void analyze(const Trial *trial, int k, Totals *totals) {
    static Fit fit;
    maximize(trial, k, &fit);
    double robust = robust_se(trial, k, &fit), model = model_se(trial, k, &fit);
    if (isfinite(robust) && isfinite(model)) {
        totals->count += 1;
        totals->estimates += fit.beta[ARM];
        totals->squares += fit.beta[ARM] * fit.beta[ARM];
        totals->robust += robust;
        totals->model += model;
    }
}

int main(int count, char **arguments) {
    static Trial trial;
    trial.clusters = count == 3 ? atoi(arguments[1]) : 0;
    long replicates = count == 3 ? atol(arguments[2]) : 0;
    if (trial.clusters < 6 || trial.clusters > MOST_CLUSTERS || replicates < 1) {
        fprintf(stderr, "Usage: plain CLUSTERS REPLICATES, with 6 to %d clusters.\n", MOST_CLUSTERS);
        return 2;
    }

    Totals totals[3] = {0};
    lay_strips();
    clock_t start = clock();
    for (long replicate = 0; replicate < replicates; replicate++) {
        draw(&trial);
        analyze(&trial, 2, &totals[0]);
        analyze(&trial, 3, &totals[1]);
        analyze(&trial, 4, &totals[2]);
    }

    double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
    for (int model = 0; model < 3; model++) {
        Totals t = totals[model];
        double bias = t.estimates / t.count;
        printf("%.6f %.6f %.6f %.6f\n", bias, sqrt(t.squares / t.count - bias * bias), t.robust / t.count, t.model / t.count);
    }

    printf("%.0f replicates per second\n", replicates / seconds);
    return 0;
}
