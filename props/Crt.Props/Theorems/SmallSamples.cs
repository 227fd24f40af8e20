using System.Numerics;
using FsCheck.Fluent;

namespace Crt.Props;

public class SmallSamples
{
    /// <summary>
    /// Under the sharp null the outcomes are fixed, so every assignment that the design allows can be tried as the
    /// observed one.
    /// </summary>
    [Fact]
    public void The_permutation_test_has_exact_level_under_the_sharp_null() => Law.Holds(Arbitraries.Trials(), 5, trial =>
    {
        var (data, ids) = (trial.Data, trial.Trial.Clusters.Take(8).Select(cluster => cluster.Id).ToList());
        var stratified = data.Outcome.Length % 2 == 0;
        data = data with
        {
            Outcome = [.. data.Outcome.Select((y, row) => ids.Contains(data.Clusters[row]) ? y : double.NaN)],
            Covariates = [.. data.Covariates.Take(1)],
            Strata = stratified ? [.. data.Clusters.Select(id => ids.IndexOf(id) < 4 ? "a" : "b")] : [],
        };
        bool IsAllowed(int mask) =>
            BitOperations.PopCount((uint)mask) == 4 && (!stratified || BitOperations.PopCount((uint)mask & 15) == 2);
        var assigned = Enumerable.Range(0, 1 << ids.Count)
            .Where(IsAllowed)
            .Select(mask => data.Clusters.Select(id => ids.Contains(id) && (mask >> ids.IndexOf(id) & 1) == 1))
            .Select(arms => Trial.Create(data with { Treated = [.. arms] }).OrThrow());
        var pValues = Trial.AnalyzeEach(assigned, new() { Estimators = [IndividualAncova1], Permutations = 100 })
            .Select(analysis => analysis.OrThrow().Estimates[0].Permutation.Value.PValue)
            .ToArray();
        Assert.All(pValues, level =>
            Close.Absolute(level, pValues.Average(p => p <= level + 1e-12 ? 1.0 : 0), 1e-12, "the share rejected"));
    });

    /// <summary>
    /// With 19 re-assignments the level is exactly 1 in 20, but for ties with the observed one, which only lower it.
    /// </summary>
    [Fact]
    public void The_Monte_Carlo_permutation_test_has_its_level_in_simulation() =>
        Law.Holds(Arbitraries.Scenarios().With(recipe => recipe with { Stratified = recipe.Slope >= 0, Pi = 0.5 }), 8, recipe =>
        {
            var analysis = new AnalysisOptions { Estimators = [MixedAncova1], Permutations = 19 };
            var options = MonteCarlo.Options() with { Replicates = 5000, Analysis = analysis };
            var run = new SimulationRun(recipe.ToScenario(20).UnderNull(), options, new Measure(0, 0));
            MonteCarlo.Near(0.05, run.Complete(_ => { }, default).Results[0].PermutationPower.Value, 0.001, "level");
        });

    /// <summary>Half the clusters have 2 people and the others more, and treatment adds its own amount in each kind.</summary>
    [Fact]
    public void Each_standardized_estimator_is_consistent_under_informative_size()
    {
        var designs =
            from large in Gen.Choose(6, 16)
            from small in Gen.Choose(-2, 2)
            from gap in Gen.Elements(-2, 2, 3)
            from pi in Gen.Elements(0.3, 0.5)
            from estimator in Gen.Elements(AnalysisOptions.AllEstimators.ToArray())
            select (LargeSize: large, SmallEffect: small, LargeEffect: small + gap, Pi: pi, Estimator: estimator);
        Law.Holds(designs.ToArbitrary(), 10, design =>
        {
            var size = $"2 + {design.LargeSize - 2} * large";
            var definition = new ScenarioDefinition(1000, size, "y") { Pi = "pi", Scheme = AssignmentScheme.Complete }
                .WithParameter("pi", design.Pi)
                .WithParameter("small", design.SmallEffect)
                .WithParameter("big", design.LargeEffect)
                .WithClusterVariable("large", "bernoulli(0.5)")
                .WithClusterVariable("g", "normal(0, 0.5)")
                .WithIndividualVariable("x", "normal(large, 1)")
                .WithIndividualVariable("y", "5 + A * (small + (big - small) * large) + sin(x) + g + normal(0, 2)")
                .WithCovariates("x");
            var scenario = Scenario.Create(definition).OrThrow();
            var inLarge = design.LargeSize / (design.LargeSize + 2.0);
            foreach (var (estimand, share) in new[] { (Estimand.ClusterAverage, 0.5), (Estimand.IndividualAverage, inLarge) })
            {
                var options = MonteCarlo.Options() with
                {
                    Replicates = 64,
                    Analysis = new() { Estimators = [design.Estimator], Estimand = estimand },
                };
                var truth = new Measure(design.SmallEffect + share * (design.LargeEffect - design.SmallEffect), 0);
                var result = new SimulationRun(scenario, options, truth).Complete(_ => { }, default).Results[0];
                MonteCarlo.Near(0, result.Bias.Value, 0.2 * result.EmpiricalSe.Value.Value, $"{estimand} bias");
                Assert.InRange(result.SizeTestPower.Value.Value, 0.5, 1);
            }
        });
    }
}
