using System.Text.Json.Nodes;
using Crt.IO;

namespace Crt.Perf;

/// <summary>From a file to its analysis.</summary>
internal static class FileSpeed
{
    private const string Tassh = "../shared/data/tassh.csv";

    public static TrialColumns Columns { get; } = new TrialColumns("cluster", "arm", "y").WithCovariates("x", "z");

    public static void Run(Bench bench)
    {
        string million = Write(bench.At("million.csv"), 20_000), tenMillion = Write(bench.At("ten-million.csv"), 200_000);
        string[] analyze =
            ["analyze", million, "--cluster", "cluster", "--treatment", "arm", "--outcome", "y", "--covariates", "x,z"];
        double[] times = Bench.Race(
            3,
            () => Bench.Seconds(() => Programs.Crt(analyze)),
            () => Bench.Seconds(() => Programs.Crt([.. analyze, "--variance", "cr2"])));

        Bench.Table("`crt analyze`, as a whole process");
        Bench.Row("50 clusters of 20,000 rows, `--variance cr2`", times[1], "the default variance", times[0]);
        if (Programs.HasR)
        {
            string[] read = ["-e", "cat(system.time(read.csv(commandArgs(TRUE)))[['elapsed']])", million];
            Bench.Row(
                "A million rows",
                times[0],
                "R's `read.csv` call alone",
                Bench.Race(2, () => Programs.Numbers(Programs.Run("Rscript", read))[0])[0]);
            if (Programs.HasFile(Tassh))
            {
                RealTrial();
            }
        }

        Scaling.Table("Reading and analyzing a CSV file");
        Scaling.Row("rows, from a million", 1, ["read", million], ["read", tenMillion]);
    }

    private static void RealTrial()
    {
        string theirs = "";
        string[] analyze =
        [
            "analyze",
            Tassh,
            "--cluster",
            "Site_Number",
            "--treatment",
            "Tx_or_Ctrl",
            "--outcome",
            "SBP_12_Months",
            "--covariates",
            "SBP,DBP,Age,Rural_Urban",
            "--estimator",
            "all",
        ];
        double[] times = Bench.Race(
            3,
            () => Bench.Seconds(() => Programs.Crt(analyze)),
            () => Bench.Seconds(() => theirs = Programs.Run("Rscript", ["perf/Comparisons/tassh.R", Tassh])));
        string ours = Programs.Crt([.. analyze, "--format", "json"]);
        double worst = Programs
            .Numbers(theirs)
            .Zip(JsonNode.Parse(ours)!["results"]!.AsArray(), (estimate, result) =>
                Math.Abs(estimate - (double)result!["estimate"]!))
            .Aggregate(Math.Max);
        Bench.Row(
            "TASSH, all ten estimators",
            worst < 1e-4 ? times[0] : throw new InvalidOperationException("R gives other answers."),
            "an R script, three mixed models",
            times[1]);
    }

    /// <summary>50 clusters, with values as short as a real file's.</summary>
    private static string Write(string path, int clusterSize)
    {
        var random = new Random(1);
        File.WriteAllLines(
            path,
            Enumerable
                .Range(0, 50 * clusterSize)
                .Select(row => row / clusterSize)
                .Select(cluster =>
                    $"site{cluster},{cluster % 2},{100 * random.NextDouble():F1},{random.Next(18, 90)},{cluster % 7 + 50 * random.NextDouble():F3}")
                .Prepend("cluster,arm,x,z,y"));
        return path;
    }
}
