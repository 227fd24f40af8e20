using Crt.Kernels;

namespace Crt;

/// <summary>
/// The randomization test of a constant effect in a real trial. The statistic is the estimate over its robust standard
/// error, under each of the <see cref="ComparedAssignments"/>.
/// </summary>
internal sealed class RandomizationTest
{
    private const int MostDoublings = 12, Bisections = 14;

    private readonly Trial trial;
    private readonly AnalysisOptions options;
    private readonly ComparedAssignments compared;
    private readonly CancellationToken cancellation;

    private RandomizationTest(Trial trial, AnalysisOptions options, CancellationToken cancellation)
    {
        (this.trial, this.options, this.cancellation) = (trial, options, cancellation);
        compared = ComparedAssignments.Of(trial, options, cancellation);
    }

    private int Count => compared.Arms.Length / trial.Clusters.Length;

    public static Analysis AddTo(Analysis analysis, CancellationToken cancellation)
    {
        var test = new RandomizationTest(analysis.Trial, analysis.Options, cancellation);
        EstimatorResult Tested(EstimatorResult result) =>
            result with { Result = result.Result.Map(estimate => estimate with { Permutation = test.Test(estimate) }) };
        Analysis tested = analysis.With([.. analysis.Results.Select(Tested)], []);
        bool IsUnbounded(Interval ends) => double.IsInfinity(ends.High - analysis.Options.Inferential(ends.Low));
        bool unbounded = tested.Estimates.Any(estimate => IsUnbounded(estimate.Permutation.Value.Interval));
        (string all, string kind) = test.compared.Exact ? ("all ", "possible") : ("", "random");
        string ending = unbounded
            ? ", too few to reject every effect at this level, so an interval is unbounded."
            : ".";
        string note = Invariant(
            $"The permutation test compares {all}{test.Count:N0} {kind} assignments{test.compared.Scope}{ending}");
        return tested.With(tested.Results, [note, .. test.compared.Notes]);
    }

    private PermutationResult Test(Estimate estimate)
    {
        KernelTrial fitted = options.IsGeneralized(estimate.Estimator)
            ? KernelTrial.Whole(trial)
            : KernelTrial.For(trial, estimate.Estimator);
        AnalysisOptions robust = options with { Estimators = [estimate.Estimator], Variance = Variance.Robust };
        FitSettings settings = fitted.Settings(robust);
        settings.Flags |= FitFlags.Statistic;
        Func<double, TrialSource> supposing = Supposing(fitted.Rows);
        double At(double effect) => PValue(supposing(effect), settings);
        return new(At(0), new Interval(Edge(estimate, -1, At), Edge(estimate, 1, At)), Count, compared.Exact);
    }

    /// <summary>
    /// The re-assigned trials under a constant effect, which for a logistic or Poisson model is on the link's scale.
    /// </summary>
    private Func<double, TrialSource> Supposing(TrialRows rows)
    {
        if (options.Family == Family.Gaussian)
        {
            var summaries = new Reassignments(rows, compared.Arms);
            return effect =>
            {
                summaries.Effect = effect;
                return summaries;
            };
        }

        var cells = new ReassignedCells(rows, trial.Denominators.AsMemory(), options.Family, compared.Arms);
        return effect =>
        {
            cells.Effect = effect;
            return cells;
        };
    }

    /// <summary>
    /// Steps away from the estimate until the test rejects, then bisects to within 1e-3 standard errors.
    /// </summary>
    private double Edge(Estimate estimate, int direction, Func<double, double> pValue)
    {
        double inner = 0, outer = 3;
        for (int doubling = 0; Accepts(outer); doubling++, inner = outer, outer *= 2)
        {
            if (doubling == MostDoublings)
            {
                return options.Natural(direction * double.PositiveInfinity);
            }
        }

        for (int step = 0; step < Bisections; step++)
        {
            double middle = (inner + outer) / 2;
            (inner, outer) = Accepts(middle) ? (middle, outer) : (inner, middle);
        }

        return options.Natural(At(inner));

        double At(double distance) =>
            options.Inferential(estimate.Value) + direction * distance * estimate.StandardError;
        bool Accepts(double distance) => pValue(At(distance)) > 1 - options.Level + 1e-12;
    }

    private double PValue(TrialSource source, FitSettings settings)
    {
        double[] statistics = new double[Count];
        options.Backend.Fit(source, settings, (assignment, found) =>
        {
            FitResult fit = found.Result(0);
            statistics[assignment] =
                Studentized<Lane1>.Statistic((int)fit.Status, fit.Estimate, fit[Field.RobustVariance]).Value;
        }, cancellation);
        return statistics.Sum(statistic => Studentized<Lane1>.IsAsExtreme(statistic, statistics[0]).Value) / Count;
    }
}
