namespace Crt.Tests.Simulations;

/// <summary>What a simulation scores and compares where its estimators are ratios, and the counts that it draws.</summary>
public sealed class LinkScaleTests
{
    private static readonly AnalysisOptions Logistic = new()
    {
        Family = Family.Binomial,
        Variance = Variance.Model,
        Estimators = [Estimator.IndividualUnadjusted, Estimator.GeeUnadjusted, Estimator.IndividualAncova1],
    };

    [Fact]
    public void Where_the_arm_does_nothing_every_true_ratio_is_exactly_one()
    {
        var results = Simulate(Prognostic(0), Logistic, 64).Results;
        Assert.All(results, result => Assert.Equal(new Measure(1, 0), result.Effect));
        Assert.Equal([true, true, false], results.Select(result => result.RelativeEfficiency.HasValue));
        var design = new TrialDesign(12, 20, 0.05, 0) { ControlRate = 0.3, R2Individual = 0.2 }.ToScenario().OrThrow();
        Assert.All(Simulate(design, Logistic, 64).Results, result => Assert.Equal(1, result.Effect.Value));
    }

    [Fact]
    public void Adjusting_raises_the_standard_error_of_an_odds_ratio_and_still_gains_efficiency()
    {
        var results = Simulate(Prognostic(0.8), Logistic, 2000).Results;
        double SquaredZ(Performance result) => Math.Pow(Math.Log(result.Effect.Value) / result.EmpiricalSe.Value.Value, 2);
        Assert.InRange(results[2].EmpiricalSe.Value.Value / results[0].EmpiricalSe.Value.Value, 1.1, 2);
        Assert.InRange(results[2].RelativeEfficiency.Value.Value, 1.2, 2);
        Close.Relative(SquaredZ(results[2]) / SquaredZ(results[0]), results[2].RelativeEfficiency.Value.Value, 1e-9);
    }

    [Fact]
    public void Against_a_margin_the_more_efficient_estimator_is_the_more_powerful()
    {
        var results = Simulate(Prognostic(0.15), Logistic.WithMargin(0.6, Alternative.Greater), 2000).Results;
        Assert.InRange(results[0].Power.Value.Value - results[2].Power.Value.Value, 0.05, 1);
        Assert.InRange(results[2].RelativeEfficiency.Value.Value, 0.4, 0.9);
    }

    /// <summary>Each covered 90% to 92% on the strata's plain degrees of freedom.</summary>
    [Theory]
    [InlineData(Family.Poisson, 30, "poisson(exp(-1.2 + 0.8 * s + g))")]
    [InlineData(Family.Binomial, 24, "bernoulli(logistic(-2.8 + 1.1 * s + g))")]
    public void Cr2_within_pairs_whose_means_differ_widely_covers(Family family, int clusters, string outcome)
    {
        var definition = new ScenarioDefinition(clusters, "uniform_int(30, 70)", "y")
        {
            Scheme = AssignmentScheme.Matched,
            Strata = "s",
            AnalysisStrata = "s",
        }
            .WithClusterVariable("s", "normal(0, 1)")
            .WithClusterVariable("g", "normal(0, 0.25)")
            .WithIndividualVariable("y", outcome);
        var options = new AnalysisOptions { Family = family, Estimators = [Estimator.GeeUnadjusted, Estimator.IndividualUnadjusted] };
        Assert.All(
            Simulate(Scenario.Create(definition).OrThrow(), options, 4000).Results,
            result => Assert.InRange(result.RobustCoverage.Value.Value, 0.935, 0.97));
    }

    [Fact]
    public void Dispersed_counts_have_the_variance_and_the_ICC_that_were_asked_for()
    {
        var design = new TrialDesign(2000, 30, 0.1, 0) { ControlMean = 2, Dispersion = 3 };
        var trial = Samples.Drawn(design.ToScenario().OrThrow());
        var components = trial.Only(Estimator.MixedUnadjusted).Components.Value;
        Close.Relative(2, trial.Outcome.Average(), 0.04);
        Close.Relative(3 * 2, components.Sigma2, 0.05);
        Close.Absolute(0.1, components.Icc, 0.012);
        (design with { Dispersion = 0.5 }).ToScenario().Refused(Cause.InvalidOption, "dispersion");
        (design with { ControlMean = 0 }).ToScenario().Refused(Cause.InvalidOption, "for a count");
    }

    [Fact]
    public void Power_says_that_counts_are_Poisson_unless_it_is_given_a_dispersion()
    {
        string[] design =
            "power --clusters 20 --cluster-size 10 --icc 0.02 --control-mean 2 --rate-ratio 0.8 --replicates 200".Split(' ');
        Assert.Contains("taken to be Poisson", Shell.Crt(design).Text(), StringComparison.Ordinal);
        Assert.DoesNotContain("Poisson", Shell.Crt([.. design, "--dispersion", "3"]).Text(), StringComparison.Ordinal);
    }

    private static Simulation Simulate(Scenario scenario, AnalysisOptions analysis, int replicates) =>
        scenario.Simulate(new() { Replicates = replicates, Analysis = analysis }).OrThrow();

    private static Scenario Prognostic(double logOddsRatio) => Scenario.Create(
        new ScenarioDefinition(20, "25", "y") { Scheme = AssignmentScheme.Complete }
            .WithParameter("b", logOddsRatio)
            .WithIndividualVariable("x", "normal(0, 1)")
            .WithIndividualVariable("y", "bernoulli(logistic(b * A + 2 * x))")
            .WithCovariates("x")).OrThrow();
}
