namespace Crt.Kernels;

internal static partial class Kernel<T, TMemory>
{
    /// <summary>What randomizing within strata does to a variance that was estimated without them.</summary>
    internal struct StrataGain
    {
        /// <summary>What the variance is multiplied by.</summary>
        public T Ratio;

        /// <summary>The most degrees of freedom that the strata leave.</summary>
        public T DegreesOfFreedom;

        [MethodImpl(Inline)]
        public readonly void ApplyTo(ref VarianceEstimate estimate)
        {
            estimate.Variance *= Ratio;
            estimate.DegreesOfFreedom = Min(DegreesOfFreedom, estimate.DegreesOfFreedom);
        }
    }

    /// <summary>
    /// The variance under stratified randomization. The proof of Theorem 3 takes from the variance the part that
    /// stratum and arm explain; what remains is the spread of the influence values within each arm of each stratum,
    /// plus the spread of the strata's means. Both are estimated here without the plug-in's bias, and where a stratum
    /// has an arm of one cluster, as a pair has, its squared total stands for both.
    /// </summary>
    internal static class Stratification
    {
        /// <summary>The places of an arm's sums within a stratum's cells. The treated arm's follow the controls'.</summary>
        private const int Clusters = 0, Sum = 1, Squares = 2, PerArm = 3;

        /// <summary>
        /// The ratio of the stratified to the simple sum of squares of the contributions, each over its own degrees of
        /// freedom. Irregular strata are in the model, whose residuals have lost what they explain: there it is 1.
        /// </summary>
        /// <param name="work">The workspace, with the contributions.</param>
        /// <param name="plan">Its plan.</param>
        /// <param name="regression">The rows.</param>
        /// <param name="strata">The design.</param>
        /// <param name="overlap">The covariates that are functions of the stratum, whose df must not count twice.</param>
        /// <param name="gain">Gets the result.</param>
        [MethodImpl(Stage)]
        public static void Measure(
            TMemory work, in FitPlan plan, in Regression regression, in StrataDesign strata, T overlap, ref StrataGain gain)
        {
            T m = regression.Clusters;
            T share = regression.Treated / m;
            var cells = new Matrix(Part(work, plan.Strata.Cells), StrataLayout.CellColumns);
            T simple = Tabulate(work, plan, m);
            T stratified = 0, pieces = 0;
            for (int s = 0; s < plan.Clusters; s++)
            {
                TMemory controls = cells.Row(s);
                TMemory treated = controls.At(PerArm);
                T n = controls[Clusters] + treated[Clusters];
                T total = controls[Sum] + treated[Sum];
                T gap = treated[Sum] / treated[Clusters] - controls[Sum] / controls[Clusters];

                // A stratum whose share treated had to be rounded is off balance by up to one cluster.
                T imbalance = Max(Min(treated[Clusters] - share * n, 1), -1) * gap;
                T balanced = total - imbalance;
                T within = Spread(controls) + Spread(treated);
                T unbiased = (1 - 1 / n) * within + balanced * balanced / n + imbalance * imbalance;
                T large = Less(1, Min(controls[Clusters], treated[Clusters]));
                stratified += Select(large, unbiased, total * total);
                pieces += Pieces(controls[Clusters], treated[Clusters]);
            }

            T ratio = stratified * pieces / (pieces - 1) / (simple * m / (m - 2 - overlap));
            gain.Ratio = Select(strata.Irregular, 1, Select(simple, ratio, 1));
            gain.DegreesOfFreedom = Select(strata.Irregular, strata.WithinDf, pieces - 1);
        }

        /// <summary>The degrees of freedom of one stratum's sum of squares.</summary>
        [MethodImpl(Inline)]
        public static T Pieces(T controls, T treated) =>
            T.IfLess(1, Min(controls, treated), controls + treated - 1, Min(controls + treated, 1));

        /// <summary>Sums the centered contributions by stratum and arm, and returns their simple sum of squares.</summary>
        [MethodImpl(Stage)]
        private static T Tabulate(TMemory work, in FitPlan plan, T m)
        {
            TMemory contributions = InfluenceFunction.Contributions(work, plan);
            T sum = 0;
            for (int i = 0; i < plan.Clusters; i++)
            {
                sum += contributions[i];
            }

            var summaries = new Summaries(work, plan);
            var arms = new Matrix(Part(work, plan.Strata.Cells), PerArm);
            TMemory terms = new NormalEquations(work, plan).Scratch;
            arms.Clear(2 * plan.Clusters);
            T mean = sum / m;
            T squares = 0;
            for (int i = 0; i < plan.Clusters; i++)
            {
                Summary summary = summaries[i];
                T present = Min(summary.Size, 1);
                T deviation = present * (contributions[i] - mean);
                terms[Clusters] = present;
                terms[Sum] = deviation;
                terms[Squares] = deviation * deviation;
                squares += deviation * deviation;
                arms.Add(2 * summary.Stratum + summary.Arm, 0, terms, PerArm);
            }

            return squares;
        }

        /// <summary>An arm's clusters times the sample variance of their contributions.</summary>
        [MethodImpl(Inline)]
        private static T Spread(TMemory arm) =>
            arm[Clusters] / (arm[Clusters] - 1) * (arm[Squares] - arm[Sum] * (arm[Sum] / arm[Clusters]));
    }
}
