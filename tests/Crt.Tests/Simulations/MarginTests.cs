namespace Crt.Tests.Simulations;

/// <summary>One-sided tests of equal clusters' means, which are t tests. The expected values are R's power.t.test.</summary>
public class MarginTests
{
    private static readonly AnalysisOptions TTest =
        AnalysisOptions.Default.WithEstimators(Estimator.ClusterUnadjusted).WithVariance(Variance.Cr2);

    /// <summary>A cluster's mean has variance 0.1 + 0.9 / 10.</summary>
    private static Scenario Design(double effect) => new TrialDesign(40, 10, 0.1, effect).ToScenario().OrThrow();

    [Theory]
    [InlineData(-0.3, Alternative.Greater), InlineData(0.3, Alternative.Less)]
    public void Non_inferiority_has_the_power_of_the_distance_from_the_margin(double margin, Alternative side)
    {
        var found = Design(0).Power(new() { Analysis = TTest.WithMargin(margin, side) }).OrThrow()[0];
        Close.Absolute(0.5641, found.Power.Value.Value, 0.015);
        Close.Absolute(0.025, found.TypeOneError.Value.Value, 0.005);
        Close.Absolute(0.5857, found.FormulaPower.Value, 1e-3);
        Assert.Equal(Calibration.Nominal, found.Calibration.Value);
    }

    [Fact]
    public void A_search_goes_from_the_margin()
    {
        var options = new SimulationOptions { Replicates = 4000, Analysis = TTest.WithMargin(-0.3, Alternative.Greater) };
        Close.Absolute(2 * 34.1, Design(0).Solve(Unknown.Clusters, 0.8, options).OrThrow()[0].Value, 4);
        Close.Absolute(0.3963 - 0.3, Design(0).Solve(Unknown.Effect, 0.8, options).OrThrow()[0].Value, 0.01);
        Design(-0.5).Solve(Unknown.Clusters, 0.8, options).Refused(Cause.InvalidOption, "above -0.3");
    }

    [Fact]
    public void Fixed_degrees_of_freedom_set_the_critical_value()
    {
        // A t on 38 degrees of freedom is within the quantile for 5, 2.5706, with probability 0.9858.
        var result = Design(0).Simulate(new() { Analysis = TTest.WithDegreesOfFreedom(5) }).OrThrow().Results[0];
        Close.Absolute(0.9858, result.RobustCoverage.Value.Value, 0.004);
    }
}
