using System.Runtime.InteropServices;
using Crt.Kernels;
using Native = Crt.Kernels.Native;

namespace Crt.Perf;

/// <summary>Fitting trials that are given, through each of the three APIs.</summary>
internal static class BatchSpeed
{
    private const int Count = 2000;

    public static void Run(Bench bench)
    {
        Trial[] trials = Trials();
        var batch = new FlatBatch(trials);
        var options = new AnalysisOptions { Backend = Workloads.OneThread };
        double[] times = Bench.RaceWhole(
            20,
            () => batch.Fit(),
            () => Trial.AnalyzeEach(trials, options with { Recommend = false }),
            () => Trial.AnalyzeEach(trials, options));
        foreach ((FitResult fit, Result<Analysis> analysis) in batch.Fit().Zip(Trial.AnalyzeEach(trials, options)))
        {
            Estimate estimate = analysis.OrThrow().Estimates[0];
            Bench.Check("BatchFit's estimate", estimate.Value, fit.Estimate, 1e-9);
            Bench.Check("BatchFit's SE", estimate.StandardError, fit.StandardError, 1e-9);
        }

        if (Programs.HasR)
        {
            Bench.Table($"Mixed ANCOVA1 on one of {Count:N0} given trials, with 200 clusters and 2 covariates. One thread.");
            double lme4 = RPeers.Seconds(bench, "lme4", trials[..40], Estimator.MixedAncova1);
            Bench.Row("`BatchFit.Run`", times[0] / Count, "lme4", lme4);
            double nlme = RPeers.Seconds(bench, "nlme", trials[..40], Estimator.MixedAncova1);
            Bench.Row("`BatchFit.Run`", times[0] / Count, "nlme", nlme);
            Bench.Row("`Trial.AnalyzeEach`, `Recommend = false`", times[1] / Count, "lme4", lme4);
            Bench.Row("`Trial.AnalyzeEach`, with the cr2 interval", times[2] / Count, "lme4, which gives none", lme4);
        }
    }

    /// <summary>The C library, which has to be compiled first.</summary>
    public static void RunNative(Bench bench)
    {
        if (!Programs.HasGcc)
        {
            return;
        }

        var batch = new FlatBatch(Trials());
        nint native = NativeFit(bench);
        double[] times = Bench.RaceWhole(20, () => batch.Fit(native), () => batch.Fit(0));
        foreach ((FitResult fit, Native.Result other) in batch.Fit().Zip(batch.Fit(native)))
        {
            Bench.Check("The C library's estimate", fit.Estimate, other.Estimate, 1e-9);
        }

        Bench.Table("The same trials through the C library");
        Bench.Row("`crt_fit_batch`, NativeAOT", times[0] / Count, "the same code under the JIT", times[1] / Count);
    }

    private static Trial[] Trials() => Workloads.Trials(Workloads.TwoCovariates(200), Count);

    private static nint NativeFit(Bench bench)
    {
        string folder = bench.At("native");
        Programs.Run("dotnet", ["publish", "kernels/Crt.Kernels.Native", "--output", folder, "--disable-build-servers"]);
        string library = Directory.GetFiles(folder, "libcrt.*").Single(path => Path.GetExtension(path) is ".so" or ".dylib");
        return NativeLibrary.GetExport(NativeLibrary.Load(library), "crt_fit_batch");
    }

    /// <summary>Trials laid end to end, for the span API and for the C one.</summary>
    private sealed class FlatBatch
    {
        private readonly int[] trialStarts, clusterStarts, rowStarts, rowClusters, rowArms;
        private readonly bool[] treated;
        private readonly double[] outcome, covariates;

        public FlatBatch(Trial[] trials)
        {
            Cluster[] clusters = [.. trials.SelectMany(trial => trial.Clusters)];
            trialStarts = Starts(trials.Select(trial => trial.Clusters.Length));
            rowStarts = Starts(trials.Select(trial => trial.Individuals));
            clusterStarts = Starts(clusters.Select(cluster => cluster.Size));
            treated = Array.ConvertAll(clusters, cluster => cluster.Treated);
            rowClusters = [.. clusters.SelectMany((cluster, c) => Enumerable.Repeat(c, cluster.Size))];
            rowArms = Array.ConvertAll(rowClusters, c => treated[c] ? 1 : 0);
            outcome = [.. trials.SelectMany(trial => trial.Outcome)];
            covariates = [.. trials[0].Covariates.SelectMany((_, c) => trials.SelectMany(trial => trial.Covariates[c].Values))];
        }

        public FitResult[] Fit()
        {
            var results = new FitResult[trialStarts.Length - 1];
            var batch = new TrialBatch
            {
                TrialStarts = trialStarts,
                ClusterStarts = clusterStarts,
                Treated = treated,
                Outcome = outcome,
                Covariates = covariates,
            };
            BatchFit.Run(batch, [Estimator.MixedAncova1], new FitOptions { Backend = Workloads.OneThread }, results);
            return results;
        }

        /// <summary>By the library's <c>crt_fit_batch</c>, or if that is 0, by the same code under the JIT.</summary>
        public unsafe Native.Result[] Fit(nint function)
        {
            int trials = trialStarts.Length - 1, estimator = (int)Estimator.MixedAncova1, status = 0;
            var options = new Native.Options { Size = sizeof(Native.Options), Threads = 1 };
            var results = new Native.Result[trials];
            fixed (int* cluster = rowClusters, arm = rowArms, starts = rowStarts)
            fixed (double* y = outcome, x = covariates)
            fixed (Native.Result* result = results)
            {
                int columns = covariates.Length / outcome.Length;
                var data = new Native.Data
                {
                    Rows = outcome.Length,
                    Covariates = columns,
                    Cluster = cluster,
                    Treated = arm,
                    Outcome = y,
                    X = x,
                };
                if (function == 0)
                {
                    Native.RowBatch.Fit(&data, starts, trials, &estimator, 1, &options, result);
                }
                else
                {
                    status = ((delegate* unmanaged<void*, int*, int, int*, int, void*, void*, int>)function)(
                        &data, starts, trials, &estimator, 1, &options, result);
                }
            }

            return status == 0 ? results : throw new InvalidOperationException($"The C library returned {status}.");
        }

        private static int[] Starts(IEnumerable<int> lengths)
        {
            int end = 0;
            return [0, .. lengths.Select(length => end += length)];
        }
    }
}
