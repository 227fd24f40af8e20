using Crt.Kernels;

namespace Crt.Tests.Kernels;

public class BatchTests
{
    private static readonly Estimator[] Wanted = [Estimator.TotalsAncova2, Estimator.MixedAncova1];

    /// <summary>Trials of many shapes, with one and with two covariates, and with and without strata.</summary>
    internal static Trial[] Assorted()
    {
        string[] names = ["uneven-sizes", "study2-2", "matched-pairs", "rare-binary"];
        return [.. Enumerable.Range(1, 21).Select(r => Samples.Drawn(Samples.Scenario(names[r % 4], 12 + 2 * (r * 7 % 11)), r))];
    }

    [Theory]
    [InlineData(1, Variance.Robust), InlineData(2, Variance.Cr2), InlineData(4, Variance.Jackknife)]
    [InlineData(8, Variance.Cr3), InlineData(8, Variance.Robust)]
    public void A_batch_gives_each_trial_its_own_analysis(int width, Variance variance)
    {
        var options = Samples.All with { Variance = variance, Backend = new CpuBackend("test", width, 2) };
        var trials = Assorted();
        foreach (var (trial, together) in trials.Zip(Trial.AnalyzeEach(trials, options)))
        {
            Samples.SameEstimates(trial.Analyze(options).OrThrow(), together.OrThrow(), 1e-9);
        }
    }

    [Fact]
    public void A_trial_has_the_same_bits_whatever_shares_its_vector()
    {
        var trials = Assorted();
        static double[] Bits(IEnumerable<Trial> batch, int index)
        {
            var analysis = Trial.AnalyzeEach(batch, Samples.All.WithVariance(Variance.Cr2))[index].OrThrow();
            return [.. analysis.Estimates.SelectMany(estimate => new[] { estimate.Value, estimate.StandardError })];
        }

        Assert.All(Enumerable.Range(0, trials.Length), t => Assert.Equal(Bits([trials[t], trials[t]], 0), Bits(trials, t)));
    }

    [Fact]
    public void The_span_call_fits_the_good_trials_and_gives_the_bad_ones_a_status()
    {
        Trial[] good = [Samples.Fixture("uneven"), Samples.Fixture("balanced")];
        Trial[] all = [good[0], good[1], good[1], good[1], good[1]];
        var clusters = all.SelectMany(trial => trial.Clusters).ToArray();
        int[] trialStarts = [.. Starts(all.Select(trial => trial.Clusters.Length)), clusters.Length],
            rowStarts = Starts(clusters.Select(cluster => cluster.Size));
        double[] outcome = [.. all.SelectMany(trial => trial.Outcome)];
        bool[] treated = [.. clusters.Select(cluster => cluster.Treated)];
        outcome[rowStarts[trialStarts[1]] + 3] = double.NaN;
        treated.AsSpan(trialStarts[2]..trialStarts[3]).Fill(true);
        outcome.AsSpan(rowStarts[trialStarts[3]]..rowStarts[trialStarts[4]]).Fill(0.1);
        var results = new FitResult[6 * 2];

        BatchFit.Run(new TrialBatch
        {
            TrialStarts = trialStarts,
            ClusterStarts = rowStarts,
            Treated = treated,
            Outcome = outcome,
            Covariates = [.. Enumerable.Range(0, 2).SelectMany(c => all.SelectMany(trial => trial.Covariates[c].Values))],
        }, Wanted, new FitOptions { Reml = true }, results);

        Assert.Equal(
            [FitStatus.Ok, FitStatus.NotFinite, FitStatus.OneArm, FitStatus.ConstantOutcome, FitStatus.Ok, FitStatus.OneArm],
            results.Chunk(2).Select(pair => pair[1].Status));
        Assert.All(results[2..8], result => Assert.True(double.IsNaN(result.Estimate) && double.IsNaN(result.StandardError)));
        foreach (var (trial, at) in new[] { (good[0], 0), (good[1], 8) })
        {
            var expected = trial.Analyze(new AnalysisOptions { Reml = true }.WithEstimators(Wanted)).OrThrow().Estimates;
            Assert.All([0, 1], e => Close.Relative(expected[e].Value, results[at + e].Estimate, 1e-9));
            Assert.All([0, 1], e => Close.Relative(expected[e].StandardError, results[at + e].StandardError, 1e-9));
            Close.Relative(expected[1].Components.Value.LogLikelihood, results[at + 1].LogLikelihood, 1e-9);
        }
    }

    [Theory]
    [InlineData(new[] { 0, 3 }, new[] { 0, 1, 2 }, new int[0], "TrialStarts")]
    [InlineData(new[] { 0, 2 }, new[] { 0, 5, 2 }, new int[0], "ClusterStarts")]
    [InlineData(new[] { 0, 2 }, new[] { 0, int.MinValue, 2 }, new int[0], "ClusterStarts")]
    [InlineData(new[] { 0, 2 }, new[] { 0, 1, 2 }, new[] { 0, 2 }, "Strata")]
    public void Offsets_that_would_leave_the_arrays_are_refused(
        int[] trialStarts, int[] clusterStarts, int[] strata, string culprit)
    {
        void Fit()
        {
            var batch = new TrialBatch
            {
                TrialStarts = trialStarts,
                ClusterStarts = clusterStarts,
                Strata = strata,
                Treated = [true, false],
                Outcome = [1, 2],
            };
            BatchFit.Run(batch, Wanted, new FitOptions(), new FitResult[2]);
        }

        Assert.StartsWith(culprit, Assert.Throws<ArgumentException>(Fit).Message);
    }

    [Theory]
    [InlineData(Variance.Robust, 12_800)]
    [InlineData(Variance.Cr2, 1280)]
    [InlineData(Variance.Jackknife, 640)]
    public void The_hot_loop_allocates_nothing(Variance variance, int many)
    {
        var run = new SimulationRun(
            Samples.Scenario("study2-2"),
            new SimulationOptions { Analysis = Samples.All with { Variance = variance, Backend = Backend.Simd.WithThreads(1) } });
        var tally = run.NewTally();
        long Allocated(int replicates)
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            run.Run(1, replicates, tally, _ => { }, default);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        // The runtime allocates now and then for its own ends, as when it recompiles a method.
        Assert.Contains(Enumerable.Range(0, 6).Select(_ => Allocated(many) - Allocated(64)), excess => excess <= 0);
    }

    private static int[] Starts(IEnumerable<int> lengths) =>
        [.. lengths.Aggregate(new List<int> { 0 }, (starts, length) => [.. starts, starts[^1] + length])];
}
