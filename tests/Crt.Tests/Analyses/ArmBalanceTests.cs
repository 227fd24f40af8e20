namespace Crt.Tests.Analyses;

public class ArmBalanceTests
{
    [Fact]
    public void The_standardized_difference_is_over_the_arms_pooled_SD()
    {
        // The controls have mean 2 and variance 2, and the treated mean 8 and variance 16.
        var data = TrialData.Of(["b", "a", "c", "a", "b"], [true, false, true, false, true], [1, 2, 3, 4, 5])
            .WithCovariate("x", [4, 1, 8, 3, 12]);
        var balance = Assert.Single(Trial.Create(data).OrThrow().Balance());
        Assert.Equal(("x", 2, 8), (balance.Name, balance.ControlMean, balance.TreatedMean));
        Close.Relative(2, balance.StandardizedDifference, 1e-14);
    }
}
