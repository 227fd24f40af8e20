using Crt.IO;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Crt.Perf;

/// <summary>What matched pairs cost as a categorical covariate.</summary>
internal static class DesignSpeed
{
    private const int ClusterSize = 20;

    private static readonly AnalysisOptions Options = new() { Backend = Workloads.OneThread };

    public static void Run(Bench bench)
    {
        string many = Write(bench.At("450.csv"), 450);
        string few = Write(bench.At("100.csv"), 100);
        CheckAgainstPairedTest(many);
        Bench.CostTable("Pairs as a covariate, on one thread");
        AsProcess("`crt analyze`, 450 pairs", many);
        AsProcess("`crt analyze --permutations 99`, 100 pairs", few, "--permutations", "99");
        AgainstNoTest(few);

        Trial paired = Read(few, ["x", "pair"]);
        Trial plain = Read(few, ["x"]);
        AnalysisOptions permuting = Options with { Permutations = 99 };
        double[] times = Bench.RaceWhole(15, () => paired.Analyze(permuting).OrThrow(), () => plain.Analyze(permuting).OrThrow());
        Estimate tested = paired.Analyze(permuting).OrThrow().Estimates[0];
        Bench.Check(
            "The permutation interval's end", tested.Interval.High, tested.Permutation.Value.Interval.High, tested.StandardError);
        Bench.Cost("The same test by `Trial.Analyze`", times[0], "without the pairs", times[1]);
        Console.WriteLine(
            $"\nReading and analyzing the 450 pairs peaks at {Child.Run(["pairs", many, "x", "pair"]).Megabytes:N0} MB.");
    }

    public static Analysis Analyze(string path, string[] covariates) => Read(path, covariates).Analyze(Options).OrThrow();

    private static Trial Read(string path, string[] covariates) =>
        TrialFile.Read(path, new TrialColumns("cluster", "arm", "y").WithCovariates(covariates)).OrThrow();

    private static string[] Command(string path, string covariates) =>
    [
        "analyze", path, "--cluster", "cluster", "--treatment", "arm", "--outcome", "y",
        "--covariates", covariates, "--threads", "1",
    ];

    private static void AsProcess(string work, string path, params string[] flags)
    {
        double[] times = Bench.RaceWhole(
            3,
            () => Programs.Crt([.. Command(path, "x,pair"), .. flags]),
            () => Programs.Crt([.. Command(path, "x"), .. flags]));
        Bench.Cost(work, times[0], "without the pairs", times[1]);
    }

    private static void AgainstNoTest(string path)
    {
        string[] analyze = Command(path, "x,pair");
        double[] times =
            Bench.RaceWhole(3, () => Programs.Crt([.. analyze, "--permutations", "99"]), () => Programs.Crt(analyze));
        Bench.Cost("The same", times[0], "without the permutations", times[1]);
    }

    /// <summary>Least squares on the cluster means, with an intercept for each pair, is the paired t test.</summary>
    private static void CheckAgainstPairedTest(string path)
    {
        Trial trial = Read(path, ["pair"]);
        int first = 0;
        double[] signedMeans = [.. trial.Clusters.Select(cluster =>
            (cluster.Treated ? 1 : -1) * trial.Outcome[first..(first += cluster.Size)].Average())];
        double[] differences = [.. signedMeans.Chunk(2).Select(pair => pair.Sum())];
        Estimate estimate = trial.Analyze(new() { Estimators = [Estimator.ClusterAncova1], Variance = Variance.Model })
            .OrThrow().Estimates[0];
        Bench.Check("The estimate within pairs", differences.Mean(), estimate.Value, 1e-9);
        Bench.Check("Its SE", Math.Sqrt(differences.Variance() / differences.Length), estimate.StandardError, 1e-9);
    }

    private static string Write(string path, int pairs)
    {
        var random = new Random(1);
        var normal = new Normal(random);
        List<string> lines = ["cluster,arm,pair,x,y"];
        for (int pair = 0; pair < pairs; pair++)
        {
            double shared = normal.Sample();
            for (int arm = 0; arm < 2; arm++)
            {
                double intercept = shared + 0.4 * normal.Sample();
                lines.AddRange(normal.Samples().Take(random.Next(ClusterSize / 2, 3 * ClusterSize / 2))
                    .Select(x => $"c{2 * pair + arm:D4},{arm},p{pair},{x:F3},{intercept + x + normal.Sample():F3}"));
            }
        }

        File.WriteAllLines(path, lines);
        return path;
    }
}
