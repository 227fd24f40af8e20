using Crt.Kernels;
using MathNet.Numerics;

namespace Crt;

/// <summary>
/// The randomization test of a constant effect in a real trial. Clusters are re-assigned within strata, keeping each
/// stratum's number treated, and the statistic is the estimate over its robust standard error.
/// </summary>
internal sealed class RandomizationTest
{
    private const int MostDoublings = 12, Bisections = 14;

    private readonly Trial trial;
    private readonly AnalysisOptions options;
    private readonly bool stratified, exact;
    private readonly CancellationToken cancellation;

    /// <summary>The assignments one after another, the observed one first.</summary>
    private readonly bool[] arms;

    private RandomizationTest(Trial trial, AnalysisOptions options, CancellationToken cancellation)
    {
        (this.trial, this.options, this.cancellation, stratified) = (trial, options, cancellation, trial.IsStratified);
        bool[] observed = trial.Rows.Treated.ToArray();
        int[][] strata = [.. Enumerable.Range(0, observed.Length).GroupBy(i => trial.Clusters[i].Stratum).Select(stratum => stratum.ToArray())];
        double possible = strata.Aggregate(1.0, (count, stratum) =>
            count * SpecialFunctions.Binomial(stratum.Length, stratum.Count(i => observed[i])));
        exact = possible <= options.Permutations + 1;
        Limits.Require(Math.Min(possible, options.Permutations) * observed.Length <= Limits.PermutationCells,
            $"Permutations times clusters is limited to {Limits.PermutationCells:N0}. Ask for fewer permutations.");
        arms = exact
            ? Enumerate(observed, strata, (int)possible)
            : [.. observed, .. Reassignments.Draw(trial.Rows, options.Permutations, options.PermutationSeed)];
    }

    private int Count => arms.Length / trial.Clusters.Length;

    public static Analysis AddTo(Analysis analysis, CancellationToken cancellation)
    {
        var test = new RandomizationTest(analysis.Trial, analysis.Options, cancellation);
        var tested = new Analysis(
            analysis.Trial,
            analysis.Options,
            [
                .. analysis.Results.Select(result =>
                    result with
                    {
                        Result = result.Result.Map(estimate => estimate with { Permutation = test.Test(estimate) }),
                    }),
            ],
            analysis.Notes);
        bool unbounded = tested.Estimates.Any(estimate =>
            double.IsInfinity(estimate.Permutation.Value.Interval.High - estimate.Permutation.Value.Interval.Low));
        string note = Invariant($"The permutation test compares {(test.exact ? "all " : "")}{test.Count:N0} {(test.exact ? "possible" : "random")} assignments{(test.stratified ? " within strata" : "")}")
            + (unbounded ? ", too few to reject every effect at this level, so an interval is unbounded." : ".");
        return new Analysis(tested.Trial, tested.Options, tested.Results, tested.Notes.Add(note))
        {
            AdjustedForStrata = analysis.AdjustedForStrata,
        };
    }

    private PermutationResult Test(Estimate estimate)
    {
        KernelTrial fitted = KernelTrial.For(trial, estimate.Estimator);
        FitSettings settings = fitted.Settings(options with { Estimators = [estimate.Estimator], Variance = Variance.Robust });
        settings.Flags |= FitFlags.Statistic;
        var source = new Reassignments(fitted.Rows, arms);
        double At(double effect) => PValue(source, settings, effect);
        return new(At(0), new Interval(Edge(estimate, -1, At), Edge(estimate, 1, At)), Count, exact);
    }

    /// <summary>Steps away from the estimate until the test rejects, then bisects to within 1e-3 standard errors.</summary>
    private double Edge(Estimate estimate, int direction, Func<double, double> pValue)
    {
        double inner = 0, outer = 3;
        for (int doubling = 0; Accepts(outer); doubling++, inner = outer, outer *= 2)
        {
            if (doubling == MostDoublings)
            {
                return direction * double.PositiveInfinity;
            }
        }

        for (int step = 0; step < Bisections; step++)
        {
            double middle = (inner + outer) / 2;
            (inner, outer) = Accepts(middle) ? (middle, outer) : (inner, middle);
        }

        return At(inner);

        double At(double distance) => estimate.Value + direction * distance * estimate.StandardError;
        bool Accepts(double distance) => pValue(At(distance)) > 1 - options.Level + 1e-12;
    }

    private double PValue(Reassignments source, FitSettings settings, double effect)
    {
        double[] statistics = new double[Count];
        source.Effect = effect;
        options.Backend.Fit(source, settings, (assignment, found) =>
        {
            FitResult fit = found.Result(0);
            statistics[assignment] = Studentized<Lane1>.Statistic((int)fit.Status, fit.Estimate, fit[Field.RobustVariance]).Value;
        }, cancellation);
        return statistics.Sum(statistic => Studentized<Lane1>.IsAsExtreme(statistic, statistics[0]).Value) / Count;
    }

    /// <summary>Counts through every assignment like an odometer whose wheels are the strata, starting at the observed one.</summary>
    private static bool[] Enumerate(bool[] observed, int[][] strata, int count)
    {
        bool[] all = new bool[count * observed.Length], current = [.. observed];
        for (int assignment = 0; assignment < count; assignment++)
        {
            current.CopyTo(all, assignment * observed.Length);
            foreach (int[] stratum in strata)
            {
                NextArrangement(current, stratum);
                if (stratum.Any(i => current[i] != observed[i]))
                {
                    break;
                }
            }
        }

        return all;
    }

    /// <summary>The stratum's next arrangement in lexicographic order, wrapping round after the last.</summary>
    private static void NextArrangement(bool[] arms, int[] stratum)
    {
        int pivot = stratum.Length - 2;
        while (pivot >= 0 && (arms[stratum[pivot]] || !arms[stratum[pivot + 1]]))
        {
            pivot--;
        }

        if (pivot >= 0)
        {
            arms[Array.FindLast(stratum, i => arms[i])] = false;
            arms[stratum[pivot]] = true;
        }

        for (int a = pivot + 1, b = stratum.Length - 1; a < b; a++, b--)
        {
            (arms[stratum[a]], arms[stratum[b]]) = (arms[stratum[b]], arms[stratum[a]]);
        }
    }
}
