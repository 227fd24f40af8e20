using Crt.Kernels;
using Crt.Kernels.Embedding;

namespace Crt.Tests.Kernels;

public class SummaryFitTests
{
    private static readonly TrialData Rows = Samples.Fixture().ToData();

    public static TheoryData<Variance> Variances => [.. Enum.GetValues<Variance>()];

    [Theory, MemberData(nameof(Variances))]
    public void Summaries_give_the_analysis_of_the_rows(Variance variance)
    {
        var options = new AnalysisOptions { Variance = variance };
        Agree(Rows, options);
        Agree(Rows, options with { Reml = true, Centering = Centering.Fixed, Pi = 0.4 });
    }

    [Fact]
    public void So_they_do_with_strata_an_offset_and_redundant_covariates()
    {
        var x = ((NumericCovariate)Rows.Covariates[0]).Values;
        var redundant = Rows.WithCovariate("constant", x.Select(_ => 0.1))
            .WithCovariate("again", x.Select(value => 7 - 3 * value));
        Agree(redundant with { Outcome = [.. Rows.Outcome.Select(y => y + 1e6)] }, AnalysisOptions.Default);

        var ranks = Rows.Clusters.Zip(Rows.Treated).Distinct()
            .OrderBy(cluster => cluster.Second)
            .Select(cluster => cluster.First)
            .ToList();
        Agree(Rows.WithStrata(Rows.Clusters.Select(id => $"{ranks.IndexOf(id) % 2}")), new() { Variance = Variance.Cr2 });
    }

    [Fact]
    public void What_is_wrong_is_a_status_and_the_result_is_NaN()
    {
        // The clusters' means are 2 and 4 against 7 and 11. The first has no rows.
        double[] summaries = [0, 0, 0, 2, 2, 2, 2, 4, 2, 2, 7, 2, 2, 11, 8];
        var fit = new SummaryFit
        {
            Summaries = summaries,
            Treated = [true, false, false, true, true],
            Estimator = Estimator.MixedUnadjusted,
        };
        var workspace = new double[4 * fit.WorkspaceLength];
        Assert.Equal(KernelStatus.Ok, fit.Run(workspace, out var result));
        Close.Absolute(6, result.Estimate, 1e-12);
        Assert.Equal(KernelStatus.WrongSize, fit.Run(workspace.AsSpan(0, fit.WorkspaceLength - 1), out _));

        void Refused(KernelStatus expected, SummaryFit changed, FitStatus cause = FitStatus.NotFitted)
        {
            Assert.Equal(expected, changed.Run(workspace, out var refused));
            Assert.Equal((cause, double.NaN), (refused.Status, refused.Estimate));
        }

        Refused(KernelStatus.WrongSize, default);
        Refused(KernelStatus.WrongSize, fit with { Covariates = 1 });
        Refused(KernelStatus.WrongSize, fit with { Covariates = -1 });
        Refused(KernelStatus.WrongSize, fit with { Strata = [0] });
        Refused(KernelStatus.InvalidValue, fit with { Strata = [0, 0, 0, 0, 5] });
        Refused(KernelStatus.InvalidValue, fit with { Estimator = (Estimator)99 });
        Refused(KernelStatus.InvalidValue, fit with { Variance = (Variance)99 });
        Refused(
            KernelStatus.InvalidValue,
            fit with { Variance = Variance.KenwardRoger, Estimator = Estimator.ClusterUnadjusted });
        Refused(KernelStatus.InvalidValue, fit with { Pi = double.NaN });
        Refused(KernelStatus.InvalidValue, fit with { Summaries = (double[])[0.5, .. summaries[1..]] });
        Refused(KernelStatus.NotFinite, fit with { Summaries = (double[])[.. summaries[..^1], double.NaN] });
        Refused(KernelStatus.CannotFit, fit with { Treated = new bool[5] }, FitStatus.OneArm);
        Refused(KernelStatus.CannotFit, fit with { Summaries = new double[15] }, FitStatus.OneArm);
    }

    [Fact]
    public void Summaries_from_raw_sums_are_taken_unless_the_sums_have_lost_the_variation()
    {
        var trial = Samples.Fixture();
        int[] starts = trial.Rows.Starts.ToArray();
        KernelStatus Fit(double offset, out FitResult result)
        {
            // The covariate is constant in each cluster, so its sums are nothing but rounding.
            double[] Raw(int cluster)
            {
                double[] y = [.. trial.Outcome[starts[cluster]..starts[cluster + 1]].Select(value => value + offset)];
                double[] x = [.. y.Select(_ => 0.1 * (1 + (cluster % 7)))];
                double Within(double[] a, double[] b) => a.Zip(b, (u, v) => u * v).Sum() - (a.Sum() * b.Sum() / a.Length);
                return [y.Length, x.Average(), y.Average(), Within(x, x), Within(x, y), Within(y, y)];
            }

            var fit = new SummaryFit
            {
                Summaries = Enumerable.Range(0, trial.Clusters.Length).SelectMany(Raw).ToArray(),
                Treated = trial.Rows.Treated.Span,
                Covariates = 1,
                Estimator = Estimator.MixedAncova1,
                Variance = Variance.Cr2,
            };
            return fit.Run(new double[fit.WorkspaceLength], out result);
        }

        var levels = trial.Clusters.SelectMany((cluster, i) => Enumerable.Repeat(0.1 * (1 + (i % 7)), cluster.Size));
        var expected = (Rows with { Covariates = [] }).WithCovariate("x", levels)
            .Analyze(new() { Variance = Variance.Cr2 }).Estimates[0];
        Assert.Equal(KernelStatus.Ok, Fit(0, out var found));
        Close.Relative(expected.Value, found.Estimate, 1e-7);
        Close.Relative(expected.StandardError, found.StandardError, 1e-7);
        Close.Relative(expected.DegreesOfFreedom, found.DegreesOfFreedom, 1e-7);
        Assert.Equal(KernelStatus.InvalidValue, Fit(1e10, out _));
    }

    [Fact]
    public void No_kernel_allocates()
    {
        var (summaries, treated, _) = Summarize(Rows);
        var workspace = new double[100_000];
        bool CallAll()
        {
            Span<double> summary = stackalloc double[3], forms = stackalloc double[4], b = [1, 2];
            Span<double> factor = stackalloc double[Cholesky.FactorLength(2)];
            var fit = new SummaryFit
            {
                Summaries = summaries,
                Treated = treated,
                Covariates = 2,
                Estimator = Estimator.MixedAncova1,
            };
            return ClusterSummary.Add(summary, b[..1]) == KernelStatus.Ok
                && ClusterSummary.Merge(summary, stackalloc double[] { 2, 2, 2 }) == KernelStatus.Ok
                && Woodbury.QuadraticForms(1, 1, summary, forms) == KernelStatus.Ok
                && Woodbury.QuadraticForm(1, 1, b, b, out _) == KernelStatus.Ok
                && Woodbury.LogDeterminant(1, 1, 2, out _) == KernelStatus.Ok
                && Woodbury.Solve(1, 1, b) == KernelStatus.Ok
                && Cholesky.Factor(forms, 2, factor) == KernelStatus.Ok
                && Cholesky.Solve(factor, b) == KernelStatus.Ok
                && Cholesky.LogDeterminant(factor, 2, out _) == KernelStatus.Ok
                && fit.Run(workspace, out _) == KernelStatus.Ok
                && (fit with { Variance = Variance.Cr2 }).Run(workspace, out _) == KernelStatus.Ok
                && (fit with { Variance = Variance.Jackknife }).Run(workspace, out _) == KernelStatus.Ok;
        }

        Assert.True(CallAll());
        long before = GC.GetAllocatedBytesForCurrentThread();
        bool succeeded = CallAll();
        Assert.Equal((0, true), (GC.GetAllocatedBytesForCurrentThread() - before, succeeded));
    }

    private static void Agree(TrialData rows, AnalysisOptions options)
    {
        const double Guard = 12345;
        var (summaries, treated, strata) = Summarize(rows);
        bool mixedOnly = options.Variance is Variance.Satterthwaite or Variance.KenwardRoger;
        var estimates = rows.Analyze(options.WithEstimators(AnalysisOptions.AllEstimators.Take(mixedOnly ? 3 : 10))).Estimates;
        Assert.Contains(estimates, estimate => estimate.Estimator == Estimator.MixedAncova1);
        foreach (var expected in estimates)
        {
            var fit = new SummaryFit
            {
                Summaries = summaries,
                Treated = treated,
                Strata = strata,
                Covariates = rows.Covariates.Length,
                Estimator = expected.Estimator,
                Variance = options.Variance,
                Reml = options.Reml,
                FixedCentering = options.Centering == Centering.Fixed,
                Pi = options.Pi.HasValue ? options.Pi.Value : 0,
            };
            var workspace = Enumerable.Repeat(double.NaN, fit.WorkspaceLength).Concat(Enumerable.Repeat(Guard, 64)).ToArray();
            Assert.Equal(KernelStatus.Ok, fit.Run(workspace, out var result));
            Assert.All(workspace[^64..], beyond => Assert.Equal(Guard, beyond));
            Close.Absolute(expected.Value, result.Estimate, 1e-7 * expected.StandardError, $"{expected.Estimator}");
            Close.Relative(expected.StandardError, result.StandardError, 1e-7, $"{expected.Estimator}");
            Close.Relative(expected.DegreesOfFreedom, result.DegreesOfFreedom, 1e-7, $"{expected.Estimator}");
            if (expected.Components.HasValue)
            {
                Close.Relative(expected.Components.Value.LogLikelihood, result.LogLikelihood, 1e-9);
            }
        }
    }

    /// <summary>Two sites hold alternate rows, and pass on only their summaries.</summary>
    private static (double[] Summaries, bool[] Treated, int[] Strata) Summarize(TrialData rows)
    {
        var clusters = Enumerable.Range(0, rows.Outcome.Length).GroupBy(row => rows.Clusters[row]).ToArray();
        List<double> summaries = [];
        foreach (var cluster in clusters)
        {
            int length = ClusterSummary.Length(rows.Covariates.Length + 1);
            double[][] sites = [new double[length], new double[length]];
            foreach (int row in cluster)
            {
                double[] values = [.. rows.Covariates.Cast<NumericCovariate>().Select(x => x.Values[row]), rows.Outcome[row]];
                Assert.Equal(KernelStatus.Ok, ClusterSummary.Add(sites[row % 2], values));
            }

            Assert.Equal(KernelStatus.Ok, ClusterSummary.Merge(sites[0], sites[1]));
            summaries.AddRange(sites[0]);
        }

        int[] firsts = [.. clusters.Select(cluster => cluster.First())];
        int[] strata = rows.Strata.IsEmpty ? [] : [.. firsts.Select(row => rows.Strata[row] == "1" ? 1 : 0)];
        return ([.. summaries], [.. firsts.Select(row => rows.Treated[row])], strata);
    }
}
