// Tests a home-made estimator, the difference in the arms' means, with the generators of Crt.FsCheck.
// Run it with: dotnet run --project examples/csharp
using Crt;
using Crt.Testing;
using FsCheck;
using FsCheck.Fluent;

static double DifferenceInMeans(TrialData data)
{
    double Mean(bool treated) => data.Outcome.Where((_, row) => data.Treated[row] == treated).Average();
    return Mean(true) - Mean(false);
}

static bool Matches(SmallTrial trial, Estimator estimator) =>
    Math.Abs(DifferenceInMeans(trial.Data) - trial.Trial.Analyze(AnalysisOptions.Default.WithEstimators(estimator)).OrThrow().Estimates[0].Value)
    < 1e-9;

Config seeded = Config.QuickThrowOnFailure.WithReplay(1, 3);

// It is least squares on individuals.
Check.One(seeded, Prop.ForAll(Arbitraries.Trials(), trial => Matches(trial, Estimator.IndividualUnadjusted)));

// In large trials it is within five standard errors of the truth, however wrong the working model.
Check.One(seeded.WithMaxTest(10), Prop.ForAll(Arbitraries.Scenarios(), recipe =>
{
    Scenario scenario = recipe.ToScenario(clusters: 500);
    Simulation truth = scenario.Simulate(new SimulationOptions { Replicates = 200 }).OrThrow();
    double error = DifferenceInMeans(scenario.Generate(seed: 2, replicate: 1).OrThrow().Data) - truth.Effect.Value;
    return Math.Abs(error) < 5 * truth.Results[0].EmpiricalSe.Value.Value;
}));

// It is not the mean of cluster means. This prints a trial that shows it, shrunk until little else is left.
Check.One(Config.Quick.WithReplay(1, 3), Prop.ForAll(Arbitraries.Trials(), trial => Matches(trial, Estimator.ClusterUnadjusted)));
