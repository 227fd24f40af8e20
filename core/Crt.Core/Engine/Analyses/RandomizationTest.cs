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
        Analysis tested = analysis.Adding([.. analysis.Results.Select(Tested)], []);
        bool IsUnbounded(Interval ends) => double.IsInfinity(ends.High - analysis.Options.Inferential(ends.Low));
        bool unbounded = tested.Estimates.Any(estimate => IsUnbounded(estimate.Permutation.Value.Interval));
        ComparedAssignments compared = test.compared;
        Note note = unbounded
            ? NoteOn.TooFewPermutations(test.Count, compared.Exact, compared.Scope)
            : NoteOn.PermutationsCompared(test.Count, compared.Exact, compared.Scope);
        return tested.Adding(tested.Results, [note, .. compared.Notes]);
    }

    private PermutationResult Test(Estimate estimate)
    {
        KernelTrial fitted = KernelTrial.For(trial, estimate.Estimator, options);
        AnalysisOptions robust = options with { Estimators = [estimate.Estimator], Variance = Variance.Robust };
        FitSettings settings = fitted.Settings(robust);
        settings.Flags |= FitFlags.Statistic;
        var reassigned = new Reassignments(fitted.Rows, trial.Denominators.AsMemory(), options.Family, compared.Arms);
        double At(double effect) => PValue(reassigned, effect, settings);
        return new(At(0), new Interval(Edge(estimate, -1, At), Edge(estimate, 1, At)), Count, compared.Exact);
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

    private double PValue(Reassignments source, double effect, FitSettings settings)
    {
        source.Suppose(effect);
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
