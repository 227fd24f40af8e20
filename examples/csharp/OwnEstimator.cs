// Scores a home-made estimator beside the built-in ones, and tests it with the properties of Crt.FsCheck.
// Run it with: dotnet run --project examples/csharp
using Crt;
using Crt.Testing;
using FsCheck;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

// A generator, for what the scenario language cannot say: here each person's error carries over to the next.
static TrialData Draw(DesignPoint design, long seed, int replicate)
{
    Random random = Scenario.RandomFor(seed, replicate);
    List<(string Cluster, bool Treated, double Outcome)> rows = [];
    for (int cluster = 0; cluster < design.Clusters; cluster++)
    {
        bool treated = cluster < design.Pi * design.Clusters;
        double error = Normal.Sample(random, 0, 1);
        for (int person = 0; person < design.ClusterSize; person++)
        {
            rows.Add(($"site {cluster}", treated, (treated ? design.Effect : 0) + error));
            error = 0.6 * error + Normal.Sample(random, 0, 0.8);
        }
    }

    return TrialData.Of(rows.Select(row => row.Cluster), rows.Select(row => row.Treated), rows.Select(row => row.Outcome));
}

// The difference in means, with the variance of two independent samples.
static CustomFit TwoSamples(IEnumerable<(bool Treated, double Value)> units)
{
    ILookup<bool, double> arms = units.ToLookup(unit => unit.Treated, unit => unit.Value);
    double variance = arms.Sum(arm => arm.Variance() / arm.Count());
    return new CustomFit(arms[true].Mean() - arms[false].Mean(), Math.Sqrt(variance), arms.Sum(arm => arm.Count() - 1));
}

// A sound estimator takes the clusters' means as its units.
static CustomFit OnClusters(Trial trial)
{
    TrialData rows = trial.ToData();
    return TwoSamples(rows.Clusters.Zip(rows.Treated, rows.Outcome)
        .GroupBy(row => (Cluster: row.First, Treated: row.Second), row => row.Third)
        .Select(cluster => (cluster.Key.Treated, cluster.Average())));
}

// A flawed one takes the individuals, as if they were independent.
static CustomFit OnIndividuals(Trial trial) => TwoSamples(trial.ToData().Treated.Zip(trial.Outcome));

Scenario scenario = Scenario.FromGenerator("carry-over", new DesignPoint(Clusters: 20, ClusterSize: 10, Effect: 0.5), Draw).OrThrow();
SimulationOptions options = new SimulationOptions { Replicates = 1000 }
    .WithCustomEstimator("on-clusters", OnClusters)
    .WithCustomEstimator("on-individuals", OnIndividuals);
foreach (Performance result in scenario.Simulate(options).OrThrow().Results)
{
    Console.WriteLine($"{result.Name}: covers {result.RobustCoverage.Value.Value:P1}, power {result.Power.Value.Value:P1}");
}

Config seeded = Config.QuickThrowOnFailure.WithReplay(1, 3);
Check.One("The invariances, on clusters", seeded, EstimatorProperties.Invariances(OnClusters));
Check.One("Consistency, on clusters", seeded.WithMaxTest(2), EstimatorProperties.Consistency(OnClusters));
Check.One("Coverage, on clusters", seeded.WithMaxTest(2), EstimatorProperties.Coverage(OnClusters));

// This one fails, and is shrunk to a scenario with nothing but a random intercept.
Check.One("Coverage, on individuals", Config.Quick.WithReplay(1, 3), EstimatorProperties.Coverage(OnIndividuals));
