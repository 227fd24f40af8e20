namespace Crt.Kernels;

internal readonly struct ObservationLayout
{
    /// <summary>The places within one arm's search. Its last step follows them.</summary>
    public const int Searching = 0, LogLikelihood = 1, Step = 2;

    /// <summary>The length of a set of sums: the information, then a row of the score and log-likelihood.</summary>
    public readonly int SumsLength;

    /// <summary>Both arms' coefficients: for the whole trial, and then for each of the jackknife's omissions.</summary>
    public readonly Region Fits;

    /// <summary>Each cluster's sums at the full fit, and one set more for those in hand; and each arm's.</summary>
    public readonly Region ClusterSums, ArmSums;

    public readonly Region Searches, Ridges, InversePivots;

    public ObservationLayout(ref Layout layout, int clusters, int terms)
    {
        SumsLength = Triangle.Length(terms + 1);
        Fits = layout.Reserve((clusters + 1L) * 2 * terms);
        ClusterSums = layout.Reserve((clusters + 1L) * SumsLength);
        ArmSums = layout.Reserve(2 * SumsLength);
        Searches = layout.Reserve(2 * (Step + terms));
        Ridges = layout.Reserve(terms + 1);
        InversePivots = layout.Reserve(terms + 1);
    }
}

internal static partial class Kernel<T, TMemory>
{
    /// <summary>
    /// Each arm's logistic regression of having an outcome on the covariates, which gives a row its chance kappa.
    /// Unlike a model of the outcome it must survive separation, since a level that lost nobody is ordinary and
    /// harmless: its chance just tends to 1.
    /// </summary>
    internal static class ObservationModel
    {
        /// <summary>
        /// A penalty too small to matter, for each unit of a column's mean square. It gives separated and collinear
        /// columns a finite optimum.
        /// </summary>
        public const double Ridge = 1e-9;

        /// <summary>The gain in log-likelihood below which a step is the last.</summary>
        private const double LeastGain = 1e-8;

        private const int MostPasses = 400;

        /// <summary>Makes all the <see cref="ObservationLayout.Fits"/>, which the working models share.</summary>
        [MethodImpl(Stage)]
        public static void Run(TMemory work, in WeightingPlan plan, in FitTask units, T live)
        {
            TMemory space = Part(work, plan.UnitSpace);
            Fill(Coefficients(work, plan, 0), 2 * plan.Terms, 0);
            Maximize(work, plan, 0, live);
            for (int i = 0; i < plan.Units.Clusters; i++)
            {
                Evaluate(work, plan, 0, i, ClusterSums(work, plan, i));
            }

            var regression = default(Regression);
            int fit = 1;
            for (var jackknife = new Jackknife(space, plan.Units, units); jackknife.Next(); fit++)
            {
                RegressionRows.Prepare(space, plan.Units, Level.Individuals, jackknife.Omission, ref regression);
                Copy(Coefficients(work, plan, 0), Coefficients(work, plan, fit), 2 * plan.Terms);
                Maximize(work, plan, fit, live);
            }
        }

        /// <summary>Writes 1 / kappa for a cluster's rows to their first spare column, and returns that.</summary>
        [MethodImpl(Inline)]
        public static TMemory Weights(TMemory work, scoped in WeightingPlan plan, int fit, EveryRow rows)
        {
            TMemory weights = Logits(work, plan, fit, rows);
            for (int j = 0; j < rows.Count; j++)
            {
                weights[j] = 1 + Links<T>.Exp(-weights[j], out T divisor) / divisor;
            }

            return weights;
        }

        [MethodImpl(Inline)]
        private static TMemory Coefficients(TMemory work, scoped in WeightingPlan plan, int fit) =>
            new Matrix(Part(work, plan.Observation.Fits), 2 * plan.Terms).Row(fit);

        [MethodImpl(Inline)]
        private static TMemory ClusterSums(TMemory work, scoped in WeightingPlan plan, int cluster) =>
            new Matrix(Part(work, plan.Observation.ClusterSums), plan.Observation.SumsLength).Row(cluster);

        [MethodImpl(Inline)]
        private static TMemory Logits(TMemory work, scoped in WeightingPlan plan, int fit, EveryRow rows)
        {
            T arm = new Summaries(Part(work, plan.UnitSpace), plan.Units)[rows.Cluster].Arm;
            TMemory both = Coefficients(work, plan, fit), own = Part(work, plan.Coefficients);
            for (int term = 0; term < plan.Terms; term++)
            {
                own[term] = Select(arm, both[plan.Terms + term], both[term]);
            }

            return rows.Combine(own, 0, spare: 0);
        }

        /// <summary>
        /// Newton's method for both arms at once, on the clusters as they are prepared. A refit takes its first step
        /// from the full fit's sums, which leaves an arm that lost no cluster with nothing more to do.
        /// </summary>
        [MethodImpl(Stage)]
        private static void Maximize(TMemory work, in WeightingPlan plan, int fit, T live)
        {
            int length = plan.Observation.SumsLength;
            TMemory both = Coefficients(work, plan, fit);
            var clusters = new Rows(Part(work, plan.UnitSpace), plan.Units);
            var sums = new Matrix(Part(work, plan.Observation.ArmSums), length);
            var searches = new Matrix(Part(work, plan.Observation.Searches), ObservationLayout.Step + plan.Terms);
            searches[0, ObservationLayout.LogLikelihood] = -double.MaxValue;
            searches[1, ObservationLayout.LogLikelihood] = -double.MaxValue;
            T controls = searches[0, ObservationLayout.Searching] = live;
            T treated = searches[1, ObservationLayout.Searching] = live;
            for (int pass = 0; pass < MostPasses && T.Any(controls + treated); pass++)
            {
                bool known = fit > 0 && pass == 0;
                sums.Clear(2);
                for (int i = 0; i < plan.Units.Clusters; i++)
                {
                    T inTreated = treated * clusters[i].Arm;
                    T inControls = controls * (clusters[i].Present - clusters[i].Arm);
                    TMemory own = ClusterSums(work, plan, known ? i : plan.Units.Clusters);
                    if (!T.Any(inControls + inTreated))
                    {
                        continue;
                    }

                    if (!known)
                    {
                        Evaluate(work, plan, fit, i, own);
                    }

                    for (int e = 0; e < length; e++)
                    {
                        sums[0, e] += Select(inControls, own[e], 0);
                        sums[1, e] += Select(inTreated, own[e], 0);
                    }
                }

                controls = Advance(work, plan, sums.Row(0), searches.Row(0), both);
                treated = Advance(work, plan, sums.Row(1), searches.Row(1), both.At(plan.Terms));
            }

            // Weights that were not found must not pass for any.
            both[0] += Select(controls + treated, double.NaN, 0);
        }

        /// <summary>Takes an arm's next step, or halves one that lost. Flags the lanes that go on.</summary>
        [MethodImpl(Stage)]
        private static T Advance(TMemory work, in WeightingPlan plan, TMemory entries, TMemory search, TMemory beta)
        {
            int k = plan.Terms;
            var sums = new Triangular(entries);
            TMemory ridges = Part(work, plan.Observation.Ridges), newton = Part(work, plan.Coefficients);
            T reached = sums[k, k];
            for (int a = 0; a < k; a++)
            {
                sums[a, a] += ridges[a];
                sums[k, a] -= ridges[a] * beta[a];
                reached -= 0.5 * ridges[a] * beta[a] * beta[a];
            }

            // From 0, the last pivot becomes minus twice the gain that the step expects.
            sums[k, k] = 0;
            Cholesky.Factor(sums, k + 1, ridges, Part(work, plan.Observation.InversePivots));
            Cholesky.Regress(sums, k, newton);

            T searching = search[ObservationLayout.Searching], before = search[ObservationLayout.LogLikelihood];
            T gained = Less(before - 1e-12 * T.Abs(reached), reached);
            TMemory step = search.At(ObservationLayout.Step);
            for (int a = 0; a < k; a++)
            {
                step[a] = Select(gained, newton[a], 0.5 * step[a]);
                beta[a] += Select(searching, Select(gained, step[a], -step[a]), 0);
            }

            search[ObservationLayout.LogLikelihood] = Select(gained, reached, before);
            return search[ObservationLayout.Searching] = searching * Not(gained * Less(-sums[k, k], 2 * LeastGain));
        }

        /// <summary>Writes one cluster's sums.</summary>
        [MethodImpl(Stage)]
        private static void Evaluate(TMemory work, in WeightingPlan plan, int fit, int cluster, TMemory entries)
        {
            var rows = new EveryRow(work, plan, cluster);
            var sums = new Triangular(entries);
            TMemory residuals = Logits(work, plan, fit, rows), variances = rows.Spare(1), signs = rows.Sign;
            T below = 0, logs = 0, product = 1;
            for (int j = 0; j < rows.Count; j++)
            {
                T logit = signs[j] * residuals[j], odds = Links<T>.Exp(logit, out T divisor);
                T chance = Links<T>.Mean(Family.Binomial, odds, divisor, out T variance);
                residuals[j] = signs[j] * (1 - chance);
                variances[j] = variance;

                // log(chance) is min(logit, 0) plus the log of a factor from 0.5 to 1, so rows can share a log.
                below += Min(logit, 0);
                product *= Select(signs[j], Max(chance, 1 - chance), 1);
                if ((j & 511) == 511)
                {
                    logs += Elementary<T>.LogOfNormal(product);
                    product = 1;
                }
            }

            sums[plan.Terms, plan.Terms] = below + (logs + Elementary<T>.LogOfNormal(product));
            TMemory weighted = rows.Spare(2);
            for (int a = 0; a < plan.Terms; a++)
            {
                TMemory column = rows.Column(a);
                T score = 0, squares = 0;
                for (int j = 0; j < rows.Count; j++)
                {
                    T term = weighted[j] = variances[j] * column[j];
                    score = T.MultiplyAdd(residuals[j], column[j], score);
                    squares = T.MultiplyAdd(term, column[j], squares);
                }

                sums[plan.Terms, a] = score;
                sums[a, a] = squares;
                for (int b = 0; b < a; b++)
                {
                    sums[a, b] = Dot(weighted, rows.Column(b), rows.Count);
                }
            }
        }
    }
}
