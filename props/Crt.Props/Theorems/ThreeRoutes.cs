namespace Crt.Props;

/// <summary>The calculator, the influence functions on a large draw, and plain simulation give the same limits.</summary>
public class ThreeRoutes
{
    [Fact]
    public void The_calculator_agrees_with_the_large_draw() => Law.Holds(Arbitraries.Populations(), 12, population =>
    {
        var drawn = population.ToScenario(2).Compare();
        foreach (var limit in population.Limits())
        {
            // A component or a slope is estimated about as well as the variance is, on the scale of the outcome.
            var found = drawn[limit.Estimator];
            var error = 2 * MonteCarlo.Errors * found.VarianceMcse / limit.Variance + 0.002;
            Assert.Equal((limit.Sigma2.HasValue, limit.Tau2.HasValue), (found.Limit.Sigma2.HasValue, found.Limit.Tau2.HasValue));
            var total = limit.Sigma2.Or(0) + limit.Tau2.Or(0);
            MonteCarlo.Near(limit.Variance, found.Variance(), 0.002 * limit.Variance, $"{limit.Estimator} variance");
            Close.Relative(limit.ModelVariance, found.Limit.ModelVariance, error, $"{limit.Estimator} model variance");
            Close.Absolute(limit.Sigma2.Or(0), found.Limit.Sigma2.Or(0), error * total, $"{limit.Estimator} sigma2");
            Close.Absolute(limit.Tau2.Or(0), found.Limit.Tau2.Or(0), error * total, $"{limit.Estimator} tau2");
            var slopes = found.Limit.Coefficients.Skip(2);
            Assert.Equal(limit.Coefficients.Select(slope => slope.Name), slopes.Select(slope => slope.Name));
            Assert.All(limit.Coefficients.Zip(slopes), pair =>
                Close.Absolute(pair.First.Value, pair.Second.Value, error * Math.Sqrt(limit.Variance), pair.First.Name));
        }
    });

    [Fact]
    public void The_calculator_agrees_with_simulation() =>
        Law.Holds(Arbitraries.Populations(), 10, population =>
            Assert.All(population.ToScenario(MonteCarlo.Clusters).Simulate(MonteCarlo.Options()).OrThrow().Results, result =>
                Spread(population.Of(result.Estimator).Variance, result)));

    [Fact]
    public void The_large_draw_agrees_with_simulation_under_variable_sizes_and_strata()
    {
        var recipes = Arbitraries.Scenarios()
            .With(recipe => recipe with { VariableSizes = true, Stratified = recipe.Slope >= 0 });
        Law.Holds(recipes, 8, recipe =>
        {
            var scenario = recipe.ToScenario(MonteCarlo.Clusters);
            var drawn = scenario.Compare();
            Assert.All(scenario.Simulate(MonteCarlo.Options([.. drawn.Keys])).OrThrow().Results, result =>
                Spread(drawn[result.Estimator].Limit.Variance, result));
        });
    }

    private static void Spread(double variance, Performance result) =>
        MonteCarlo.Near(
            Math.Sqrt(variance / MonteCarlo.Clusters),
            result.EmpiricalSe.Value,
            MonteCarlo.Finite * result.EmpiricalSe.Value.Value,
            $"{result.Estimator} SE");
}
