using Crt.IO;

namespace Crt.Perf;

/// <summary>The scenarios and trials that are timed.</summary>
internal static class Workloads
{
    public static Backend OneThread { get; } = Backend.Simd.WithThreads(1);

    public static Scenario Study(int clusters) => ScenarioFile.Load("study1-1").OrThrow().WithClusters(clusters).OrThrow();

    /// <summary>The same trial with a second covariate.</summary>
    public static Scenario TwoCovariates(int clusters) =>
        Scenario.Create(Study(clusters).Definition.WithIndividualVariable("z", "normal(0, 1)").WithCovariates("x", "z"))
            .OrThrow();

    /// <summary>The same trial with every cluster of one size.</summary>
    public static Scenario Sized(int clusters, int size) =>
        Scenario.Create(Study(clusters).Definition with { Size = $"{size}", Population = $"{size}" }).OrThrow();

    public static Trial[] Trials(Scenario scenario, int count) =>
        [.. Enumerable.Range(1, count)
            .Select(replicate => Trial.Create(scenario.Generate(1, replicate).OrThrow().Data).OrThrow())];

    /// <summary>Simulation on one thread.</summary>
    public static SimulationOptions Replicates(int count, Variance variance = Variance.Robust) =>
        new() { Replicates = count, Analysis = new() { Backend = OneThread, Variance = variance } };

    public static double SecondsPerReplicate(Scenario scenario, int replicates) =>
        SecondsPerReplicate(scenario, Replicates(replicates));

    public static double SecondsPerReplicate(Scenario scenario, SimulationOptions options) =>
        Bench.Seconds(() => scenario.Simulate(options).OrThrow()) / options.Replicates;
}
