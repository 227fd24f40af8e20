using System.Runtime.InteropServices;
using Crt.Kernels;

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
            () => native == 0 ? 0 : Bench.Seconds(() => batch.Fit(native)) / Count);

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
            double worst = batch.Fit().Zip(batch.Fit(native), (fit, estimate) => Math.Abs(fit.Estimate - estimate)).Aggregate(Math.Max);
            Bench.Row(
                "`crt_fit_batch`, NativeAOT",
                worst < 1e-9 ? times[2] : throw new InvalidOperationException("The C library gives other answers."),
                "`BatchFit.Run`, JIT",
                times[0]);
        }
    }

    private static nint NativeFit(Bench bench)
    {
        Programs.Run("dotnet", ["publish", "kernels/Crt.Kernels.Native", "--output", bench.At("native"), "--disable-build-servers"]);
        return NativeLibrary.GetExport(
            NativeLibrary.Load(Directory.GetFiles(bench.At("native"), "libcrt.*").Single(path => Path.GetExtension(path) is ".so" or ".dylib")),
            "crt_fit_batch_arrays");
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

        public unsafe IEnumerable<double> Fit(nint function)
        {
            int trials = trialStarts.Length - 1, estimator = (int)Estimator.MixedAncova1, status;
            int[] counts = [outcome.Length, covariates.Length / outcome.Length, trials, 1, 0, 0, 0, 0, 1];
            double[] results = new double[8 * trials];
            double pi = 0;
            fixed (int* count = counts, cluster = rowClusters, arm = rowArms, starts = rowStarts)
            fixed (double* y = outcome, x = covariates, result = results)
            {
                ((delegate* unmanaged<int*, double*, int*, int*, double*, double*, int*, int*, int*, double*, int*, void>)function)(
                    count, &pi, cluster, arm, y, x, null, starts, &estimator, result, &status);
            }

            return status == 0
                ? results.Chunk(8).Select(fields => fields[1])
                : throw new InvalidOperationException($"The C library returned {status}.");
        }

        private static int[] Starts(IEnumerable<int> lengths)
        {
            int end = 0;
            return [0, .. lengths.Select(length => end += length)];
        }
    }
}
