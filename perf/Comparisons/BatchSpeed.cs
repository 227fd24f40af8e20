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
        Trial[] trials = Workloads.Trials(Workloads.TwoCovariates(200), Count);
        var batch = new FlatBatch(trials);
        var options = new AnalysisOptions { Backend = Workloads.OneThread };
        nint native = Programs.HasGcc ? NativeFit(bench) : 0;
        double[] times = Bench.Race(
            40,
            () => Bench.Seconds(() => batch.Fit()) / Count,
            () => Bench.Seconds(() => Trial.AnalyzeEach(trials, options)) / Count,
            () => Bench.Seconds(() => batch.Fit(native)) / Count,
            () => Bench.Seconds(() => batch.Fit(0)) / Count);

        Bench.Table($"Mixed ANCOVA1 on one of {Count:N0} given trials, with 200 clusters and 2 covariates. One thread.");
        foreach (string package in Programs.HasR ? RPeers.Packages : [])
        {
            double theirs = RPeers.Seconds(bench, package, trials[..100], Estimator.MixedAncova1);
            double? target = package == "lme4" ? 2000 : null;
            Bench.Row("`BatchFit.Run`", times[0], package, theirs, target);
            Bench.Row("`Trial.AnalyzeEach`", times[1], package, theirs, target);
        }

        if (native != 0)
        {
            double worst = batch.Fit().Zip(batch.Fit(native), (fit, other) => Math.Abs(fit.Estimate - other.Estimate)).Aggregate(Math.Max);
            Bench.Row(
                "`crt_fit_batch`, NativeAOT",
                worst < 1e-9 ? times[2] : throw new InvalidOperationException("The C library gives other answers."),
                "the same code under the JIT",
                times[3]);
        }
    }

    private static nint NativeFit(Bench bench)
    {
        Programs.Run("dotnet", ["publish", "kernels/Crt.Kernels.Native", "--output", bench.At("native"), "--disable-build-servers"]);
        return NativeLibrary.GetExport(
            NativeLibrary.Load(Directory.GetFiles(bench.At("native"), "libcrt.*").Single(path => Path.GetExtension(path) is ".so" or ".dylib")),
            "crt_fit_batch");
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
                var data = new Native.Data { Rows = outcome.Length, Covariates = columns, Cluster = cluster, Treated = arm, Outcome = y, X = x };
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
