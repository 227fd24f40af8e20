namespace Crt.Props;

public class Optimality
{
    /// <summary>0, then ratios from 1e-3 to 1e4 in steps of 8%.</summary>
    private static readonly double[] Grid = [0, .. Enumerable.Range(0, 210).Select(step => 1e-3 * Math.Pow(1.08, step))];

    [Fact]
    public void Woodbury_equals_the_dense_inverse() => Law.Holds(Arbitraries.Trials(), 100, trial =>
    {
        foreach (var (reml, adjustment) in new[] { (false, 0), (true, 1), (false, 2), (true, 2) })
        {
            var options = new AnalysisOptions { Estimators = [(Estimator)adjustment], Reml = reml, Centering = Centering.Fixed };
            Estimate By(Variance variance) => trial.Data.Estimates(options.WithVariance(variance))[0];
            var estimate = By(Variance.Model);
            var (components, dense) = (estimate.Components.Value, new DenseModel(trial.Trial, adjustment));
            var lambda = components.Tau2 / components.Sigma2;
            var fit = dense.At(lambda);
            Assert.All(fit.Beta.Zip(estimate.Coefficients), pair =>
                Close.Absolute(pair.First, pair.Second.Value, Exact.Rounding, pair.Second.Name));
            var sigma2 = fit.Rss / (trial.Trial.Individuals - (reml ? dense.Columns : 0));
            var se = Math.Sqrt(components.Sigma2 * fit.Information.Inverse()[1, 1]);
            Close.Relative(sigma2, components.Sigma2, Exact.Rounding, "sigma2");
            Close.Relative(se, estimate.StandardError, Exact.Rounding, "SE");
            Close.Absolute(dense.LogLikelihood(lambda, reml), components.LogLikelihood, Exact.Rounding, "log-likelihood");
            Assert.All([Variance.Cr0, Variance.Cr2], kind =>
                Close.Relative(dense.Sandwich(lambda, kind).Se, By(kind).StandardError, 10 * Exact.Rounding, $"{kind}"));
        }
    });

    /// <summary>At the boundary the score for tau² need only point outwards.</summary>
    [Fact]
    public void The_scores_vanish_at_the_fit() => Law.Holds(Arbitraries.Trials(), 150, trial =>
        Assert.All(trial.Data.Estimates(Exact.All)[..3], estimate =>
        {
            var components = estimate.Components.Value;
            double[] beta = [.. estimate.Coefficients.Select(coefficient => coefficient.Value)];
            var scores = new DenseModel(trial.Trial, (int)estimate.Estimator).Scores(beta, components.Sigma2, components.Tau2);
            Close.Absolute(0, scores.Beta, Exact.Rounding, "beta");
            Close.Absolute(0, scores.Sigma2, Exact.Rounding, "sigma2");
            Close.Absolute(0, components.Boundary ? Math.Max(0, scores.Tau2) : scores.Tau2, Exact.Rounding, "tau2");
        }));

    [Fact]
    public void No_point_of_a_fine_grid_beats_the_fit_on_data_with_two_modes()
    {
        var (firstWins, lastWins) = (0, 0);
        Law.Holds(Arbitraries.TwoModeTrials(), 100, trial => Assert.All([false, true], reml =>
        {
            var dense = new DenseModel(trial.Trial, 1);
            var heights = Array.ConvertAll(Grid, lambda => dense.LogLikelihood(lambda, reml));
            var fit = trial.Data.Estimates(new() { Reml = reml })[0].Components.Value;
            Assert.True(
                heights.Aggregate(Math.Max) <= fit.LogLikelihood + Exact.Rounding,
                $"the grid reaches {heights.Max()}, and the fit {fit.LogLikelihood}");

            var peaks = Enumerable.Range(0, Grid.Length - 1)
                .Where(g => heights[g] > heights[g + 1] && (g == 0 || heights[g] > heights[g - 1]))
                .ToArray();
            firstWins += peaks.Length > 1 && heights[peaks[0]] > heights[peaks[^1]] ? 1 : 0;
            lastWins += peaks.Length > 1 && heights[peaks[0]] < heights[peaks[^1]] ? 1 : 0;
        }));
        Assert.True(
            firstWins >= 10 && lastWins >= 10,
            $"too few trials had two modes: the first won in {firstWins}, the last in {lastWins}");
    }
}
