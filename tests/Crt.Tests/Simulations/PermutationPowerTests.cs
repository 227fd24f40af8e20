using Crt.Kernels;

namespace Crt.Tests.Simulations;

public class PermutationPowerTests
{
    private const int Replicates = 16;

    /// <summary>Some clusters are empty and the arms vary, so only some of the lanes are exact.</summary>
    [Theory]
    [InlineData(AssignmentScheme.Bernoulli, Family.Gaussian), InlineData(AssignmentScheme.Stratified, Family.Gaussian)]
    [InlineData(AssignmentScheme.Complete, Family.Poisson)]
    public void A_simulated_test_goes_through_all_assignments_where_the_analysis_does(AssignmentScheme scheme, Family family)
    {
        var strata = scheme == AssignmentScheme.Stratified ? "s" : "";
        var definition = new ScenarioDefinition(8, "uniform_int(0, 9)", "y")
        {
            Scheme = scheme,
            Strata = strata,
            AnalysisStrata = strata,
            AssumedPi = "0.5",
        }
            .WithClusterVariable("s", "bernoulli(0.5)")
            .WithIndividualVariable("y", "poisson(5 + A + s)");
        var scenario = Scenario.Create(definition).OrThrow();
        var analysis = new AnalysisOptions
        {
            Estimators = [Estimator.IndividualUnadjusted],
            Family = family,
            Permutations = 55,
            Pi = 0.5,
        };
        var plan = new SimulationRun(scenario, new() { Analysis = analysis }, new Measure(0, 0)).Plan;
        var fits = new FitResult[Replicates];
        Backend.Simd.Simulate(new(scenario.Source.Program, plan, 1, Replicates), (_, results) => results.CopyTo(fits), default);

        int compared = 0;
        foreach (var (r, fit) in fits.Index().Where(each => each.Item.Status == FitStatus.Ok))
        {
            var test = Samples.Drawn(scenario, r + 1).Analyze(analysis).OrThrow().Estimates[0].Permutation.Value;
            var rejecting = fit[Field.PermutationP] * test.Assignments;
            Close.Absolute(test.Exact ? test.PValue * test.Assignments : Math.Round(rejecting), rejecting, 1e-9);
            compared += test.Exact ? 1 : 0;
        }

        Assert.InRange(compared, 3, Replicates);
    }
}
