using Crt.Kernels;

namespace Crt.Tests.Kernels;

/// <summary>A fit's result as a value.</summary>
public class FitResultTests
{
    [Fact]
    public void Results_are_equal_by_their_numbers_even_where_those_are_NaN()
    {
        FitResult[] a = new FitResult[2], b = new FitResult[2];
        Fit(a, default);
        Fit(b, default);
        Assert.True(double.IsNaN(a[1].Tau2));
        Assert.True(a[1].Equals((object)b[1]) && a[0] == b[0] && a[0] != a[1] && a[0] != default);
        Assert.Equal(a[1].GetHashCode(), b[1].GetHashCode());
        Assert.StartsWith("6 (SE ", $"{a[0]}", StringComparison.Ordinal);
    }

    [Fact]
    public void An_unfilled_or_cancelled_result_does_not_pass_for_a_fit()
    {
        var results = new FitResult[2];
        Fit(results, default);
        Assert.ThrowsAny<OperationCanceledException>(() => Fit(results, new CancellationToken(canceled: true)));
        Assert.All([.. results, default], result =>
            Assert.Equal((FitStatus.NotFitted, double.NaN, double.NaN), (result.Status, result.Estimate, result.StandardError)));
    }

    [Theory]
    [InlineData(Variance.Robust), InlineData(Variance.Cr2), InlineData(Variance.Jackknife)]
    public void A_trial_alone_and_in_a_batch_gives_the_same_bits(Variance variance)
    {
        var options = Samples.All with { Variance = variance };
        Trial[] trials = [Samples.Fixture(), Samples.Fixture("balanced"), Samples.Drawn(Samples.Scenario("uneven-sizes", 70))];
        trials = [.. trials, Samples.Drawn(Samples.Scenario("uneven-sizes", 12))];
        Assert.All(trials.Zip(Trial.AnalyzeEach(trials, options)), pair =>
            Assert.Equal(
                pair.First.Analyze(options).OrThrow().Estimates.AsEnumerable(),
                pair.Second.OrThrow().Estimates.AsEnumerable()));
    }

    private static void Fit(FitResult[] results, CancellationToken cancellation)
    {
        var batch = new TrialBatch
        {
            TrialStarts = [0, 4],
            ClusterStarts = [0, 2, 4, 6, 8],
            Treated = [false, false, true, true],
            Outcome = [1, 3, 3, 5, 6, 8, 9, 13],
        };
        BatchFit.Run(batch, [Estimator.MixedUnadjusted, Estimator.ClusterUnadjusted], new FitOptions(), results, cancellation);
    }
}
