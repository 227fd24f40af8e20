using System.Text.Json.Nodes;
using Crt.IO;
using MathNet.Numerics.Distributions;

namespace Crt.Perf;

/// <summary>What one option adds to an everyday job.</summary>
internal static class JobSpeed
{
    private const string Search =
        "power --solve clusters --cluster-size 30 --size-cv 0.3 --icc 0.03 --control-rate 0.3 --odds-ratio 0.6";

    public static void Run(Bench bench)
    {
        Bench.CostTable("Everyday jobs on one thread. Commands are timed as whole processes.");
        Searches("A search for the clusters, `--family binomial`", "--family binomial", "`--variance cr2`", "--variance cr2");
        const string Adjusted = "--family binomial --r2-individual 0.2 --estimator";
        Searches("The same with a covariate, mixed model", $"{Adjusted} mixed-ancova1", "GEE", $"{Adjusted} gee-ancova1");
        Weighting();
        string analyze = $"analyze {Write(bench.At("levels.csv"))} --cluster cluster --treatment arm";
        Subgroups("linear", $"{analyze} --outcome y");
        Subgroups("logistic mixed model", $"{analyze} --outcome event --family binomial");
        string gee = $"{analyze} --outcome event --family binomial --estimator gee-ancova1";
        Subgroups("logistic GEE", gee);
        MeanIntervals($"{gee} --covariates x,level");
        Custom(200);
        Custom(20);
    }

    /// <summary>Two commands' times, and the first of each one's results.</summary>
    private static (double[] Times, JsonNode[] Results) Race(int rounds, params string[] commands)
    {
        var results = new JsonNode[commands.Length];
        Action Running(string command, int place) => () => results[place] =
            JsonNode.Parse(Programs.Crt([.. command.Split(' '), "--threads", "1", "--format", "json"]))!["results"]![0]!;
        return (Bench.RaceWhole(rounds, [.. commands.Select(Running)]), results);
    }

    private static void Searches(string work, string flags, string simpler, string itsFlags)
    {
        (double[] times, JsonNode[] found) = Race(2, $"{Search} {flags}", $"{Search} {itsFlags}");
        Bench.Check("The number of clusters", (double)found[1]["clusters"]!, (double)found[0]["clusters"]!, 4);
        Bench.Cost(work, times[0], simpler, times[1]);
    }

    private static void Subgroups(string model, string analyze)
    {
        (double[] times, JsonNode[] found) =
            Race(3, $"{analyze} --covariates x --subgroup level", $"{analyze} --covariates x,level");
        JsonArray levels = found[0]["subgroups"]!.AsArray();
        Bench.Check("The number of levels", 12, levels.Count, 0);
        double mean = levels.Average(level => (double)level!["estimate"]!);
        Bench.Check("The levels' mean effect", (double)found[1]["estimate"]!, mean, 0.5 * (double)found[1]["se"]!);
        Bench.Cost($"`analyze --subgroup` with 12 levels, {model}", times[0], "that column as a covariate", times[1]);
    }

    private static void MeanIntervals(string analyze)
    {
        (double[] times, JsonNode[] found) = Race(3, analyze, $"{analyze} --skip-mean-intervals");
        Bench.Check("The GEE's standard error", (double)found[1]["se"]!, (double)found[0]["se"]!, 1e-12);
        Bench.Cost("`analyze` with a logistic GEE", times[0], "`--skip-mean-intervals`", times[1]);
    }

    private static void Weighting()
    {
        Scenario scenario = ScenarioFile.Load("examples/scenarios/missing-outcomes.toml").OrThrow();
        SimulationOptions plain = Workloads.Replicates(4000);
        SimulationOptions weighted = plain with { Analysis = plain.Analysis with { MissingOutcomes = MissingOutcomes.Weight } };
        Measure bias = scenario.Simulate(weighted).OrThrow().Results[^1].Bias.Value;
        Bench.Check("The weighted estimate's bias", 0, bias.Value, 0.01 + 4 * bias.Mcse);
        plain = plain with { Analysis = plain.Analysis with { Estimand = Estimand.ClusterAverage } };
        Replicates("A replicate with `--missing-outcomes weight`", weighted, "`--estimand cluster`", plain, scenario);
    }

    private static void Custom(int clusters)
    {
        Scenario scenario = Workloads.Study(clusters);
        SimulationOptions plain = Workloads.Replicates(2_000_000 / clusters);
        SimulationOptions custom = plain with { CustomEstimators = [new CustomEstimator("idle", _ => new CustomFit(0, 1, 10))] };
        Bench.Check("Its replicates", custom.Replicates, scenario.Simulate(custom).OrThrow().Results[^1].Replicates, 0);
        Replicates($"A replicate of {clusters} clusters with an estimator that does nothing", custom, "without it", plain, scenario);
    }

    private static void Replicates(
        string work, SimulationOptions options, string simpler, SimulationOptions itsOptions, Scenario scenario)
    {
        double[] times = Bench.Race(
            5, () => Workloads.SecondsPerReplicate(scenario, options), () => Workloads.SecondsPerReplicate(scenario, itsOptions));
        Bench.Cost(work, times[0], simpler, times[1]);
    }

    /// <summary>A trial of 100 clusters of 100, with the same effect in each of 12 levels that vary within them.</summary>
    private static string Write(string path)
    {
        var random = new Random(1);
        var normal = new Normal(random);
        IEnumerable<string> RowsOf(int cluster, double intercept) => normal.Samples().Take(100).Select(x =>
        {
            double y = intercept + 0.3 * (cluster % 2) + 0.5 * x + normal.Sample();
            return $"{cluster},{cluster % 2},level{random.Next(12)},{x:F3},{y:F3},{(y > 0.5 ? 1 : 0)}";
        });
        File.WriteAllLines(
            path,
            ["cluster,arm,level,x,y,event", .. Enumerable.Range(0, 100).SelectMany(i => RowsOf(i, 0.3 * normal.Sample()))]);
        return path;
    }
}
