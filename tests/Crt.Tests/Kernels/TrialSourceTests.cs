using Crt.Kernels;

namespace Crt.Tests.Kernels;

public class TrialSourceTests
{
    private const int Rows = 4000;

    [Fact]
    public void A_workspace_is_measured_for_the_trial_with_the_most_clusters_wherever_it_comes()
    {
        var settings = new FitSettings { Models = ModelList.Of(Estimator.MixedAncova1) };
        int Length(params TrialRows[] trials) =>
            TrialSource.Of(trials, new ReadOnlyMemory<double>[trials.Length], Family.Gaussian).WorkspaceLength(settings);
        Assert.Equal(Length(Trial(40)), Length(Trial(4), Trial(40), Trial(8)));
        Assert.True(Length(Trial(4)) < Length(Trial(40)));
    }

    [Fact]
    public void Below_the_limit_a_workspace_is_measured_as_if_no_rows_shared_a_cell()
    {
        var settings = new FitSettings { Models = ModelList.Of(Family.Binomial, Estimator.MixedAncova1) };
        var source = TrialSource.Of([Trial(4)], [default], Family.Binomial);
        var fit = source.Plan(settings, 0);
        Assert.Equal(4 * 2, source.MostRoom().Count);
        Assert.Equal(
            GeneralizedFamily.Plan(fit, fit.Length, source.MostRoom() with { Count = Rows, Longest = Rows }).Length,
            source.WorkspaceLength(settings));
    }

    /// <summary>Equal clusters, in each of which a covariate and the outcome alternate between 0 and 1.</summary>
    private static TrialRows Trial(int clusters)
    {
        double[] alternating = [.. Enumerable.Range(0, Rows).Select(row => row % 2.0)];
        int[] starts = [.. Enumerable.Range(0, clusters + 1).Select(i => i * Rows / clusters)];
        return new TrialRows(starts, new bool[clusters], default, [alternating, alternating]);
    }
}
