using MathNet.Numerics.Statistics;

namespace Crt.Tests.Analyses;

/// <summary>Against the textbook formulas, at the lambda that was found, so that the tolerance can be tight.</summary>
public class DenseTests
{
    [Fact]
    public void Satterthwaite_s_degrees_of_freedom_survive_a_leverage_of_nearly_1()
    {
        // Among the treated, one cluster all but alone determines the slope.
        var data = Samples.Fixture().ToData();
        var lone = data.Clusters[data.Treated.IndexOf(true)];
        var far = data.Clusters.Zip(data.Treated, (id, treated) => id == lone ? 1 : id[^1] % 5 * (treated ? 1e-4 : 1));
        var trial = Trial.Create((data with { Covariates = [] }).WithCovariate("far", far)).OrThrow();
        var estimate = trial.Only(Estimator.IndividualAncova2, new() { Variance = Variance.Cr2 });
        Close.Relative(new DenseModel(trial, 2).Sandwich(0, Variance.Cr2).Df, estimate.DegreesOfFreedom, 1e-5);
    }

    [Theory]
    [InlineData(0, false), InlineData(1, false), InlineData(2, false), InlineData(1, true), InlineData(2, true)]
    public void The_fit_and_the_sandwiches_match_dense_matrices(int adjustment, bool reml)
    {
        var trial = ManyCovariates();
        var options = new AnalysisOptions { Reml = reml, Centering = Centering.Fixed };
        var estimate = trial.Only((Estimator)adjustment, options.WithVariance(Variance.Model));
        var (components, dense) = (estimate.Components.Value, new DenseModel(trial, adjustment));
        var lambda = components.Tau2 / components.Sigma2;
        var fit = dense.At(lambda);
        Assert.True(lambda > 0);
        Assert.Equal(fit.Beta.Count, estimate.Coefficients.Length);
        Assert.All(fit.Beta.Zip(estimate.Coefficients), pair => Close.Absolute(pair.First, pair.Second.Value, 1e-10));
        Close.Relative(Math.Sqrt(components.Sigma2 * fit.Information.Inverse()[1, 1]), estimate.StandardError, 1e-10);
        Close.Relative(dense.LogLikelihood(lambda, reml), components.LogLikelihood, 1e-12);
        Assert.All([0.999, 1.001], factor => Assert.True(dense.LogLikelihood(factor * lambda, reml) < components.LogLikelihood));
        Estimate By(Variance variance) => trial.Only((Estimator)adjustment, options.WithVariance(variance));
        Assert.All([Variance.Cr0, Variance.Cr2, Variance.Cr3], kind =>
            Close.Relative(dense.Sandwich(lambda, kind).Se, By(kind).StandardError, 1e-9, $"{kind}"));
        double m = trial.Clusters.Length, n = trial.Individuals;
        var factor = m / (m - 1) * (n - 1) / (n - fit.Beta.Count);
        Close.Relative(dense.Sandwich(lambda, Variance.Cr0).Se * Math.Sqrt(factor), By(Variance.Cr1).StandardError, 1e-9);
        Assert.Equal(m - 1, By(Variance.Cr1).DegreesOfFreedom);
        Close.Relative(dense.Sandwich(lambda, Variance.Cr2).Df, By(Variance.Cr2).DegreesOfFreedom, 1e-9);
    }

    [Fact]
    public void Influence_values_and_centering_terms_follow_their_definitions()
    {
        var trial = Samples.Fixture();
        var estimate = trial.Only(Estimator.MixedAncova2, AnalysisOptions.Default.WithPi(0.4));
        var lambda = estimate.Components.Value.Tau2 / estimate.Components.Value.Sigma2;
        var fit = new DenseModel(trial, 2).At(lambda);
        var (m, starts) = (trial.Clusters.Length, trial.Rows.Starts.ToArray());
        var weights = trial.Clusters.Select(cluster => cluster.Size / (1 + cluster.Size * lambda)).ToArray();
        double Centered(int i) => trial.Covariates
            .Select((x, c) => fit.Beta[4 + c] * (x.Values[starts[i]..starts[i + 1]].Average() - x.Values.Average()))
            .Sum();
        var centering = trial.Clusters
            .Select((cluster, i) => (double)cluster.Size * m / trial.Individuals * Centered(i))
            .ToArray();
        double Contrast(Cluster cluster) => ((cluster.Treated ? 1 : 0) - 0.4) / 0.24;
        var influence = trial.Clusters
            .Select((cluster, i) => Contrast(cluster) * weights[i] * fit.Residuals[i].Mean() / weights.Mean() + centering[i])
            .ToArray();

        Assert.All(influence.Zip(estimate.Influence), pair => Close.Absolute(pair.First, pair.Second, 1e-9));
        Close.Relative(Math.Sqrt(influence.Variance() / (m - 6)), estimate.StandardError, 1e-10);
        Assert.Equal(
            ["(Intercept)", "treatment", "x", "z", "treatment:x", "treatment:z"],
            estimate.Coefficients.Select(coefficient => coefficient.Name));
        var unadjusted = trial.Only(Estimator.MixedUnadjusted, AnalysisOptions.Default.WithPi(0.4));
        var reduction = 1 - Math.Pow(estimate.StandardError / unadjusted.StandardError, 2);
        Close.Relative(reduction, estimate.VarianceReduction.Value, 1e-12);
    }

    [Fact]
    public void Totals_is_cluster_ancova2_on_the_scaled_totals()
    {
        var trial = Samples.Fixture();
        var starts = trial.Rows.Starts.ToArray();
        var u = trial.Clusters.Select(cluster => (double)cluster.Size * trial.Clusters.Length / trial.Individuals).ToArray();
        double[] Scaled(IReadOnlyList<double> values, double center) =>
            [.. u.Select((share, i) => share * (values.Take(starts[i]..starts[i + 1]).Average() - center))];
        var (ids, arms) = (trial.Clusters.Select(cluster => cluster.Id), trial.Clusters.Select(cluster => cluster.Treated));
        var totals = trial.Covariates.Aggregate(
            TrialData.Of(ids, arms, Scaled(trial.Outcome, 0)).WithCovariate("size", u.Select(share => share - 1)),
            (data, x) => data.WithCovariate(x.Name, Scaled(x.Values, x.Values.Average())));
        var expected = new DenseModel(Trial.Create(totals).OrThrow(), 2).At(0).Beta;
        Assert.All(expected.Zip(trial.Only(Estimator.TotalsAncova2).Coefficients), pair =>
            Close.Absolute(pair.First, pair.Second.Value, 1e-9));
        Assert.Equal(8, expected.Count);
    }

    [Fact]
    public void A_cluster_with_leverage_one_is_named_and_gets_the_pseudo_inverse()
    {
        var data = Samples.Fixture().ToData();
        var trial = Trial.Create(data.WithCovariate("alone", data.Clusters.Select(id => id == "s9" ? 1.0 : 0))).OrThrow();
        foreach (var variance in new[] { Variance.Cr2, Variance.Cr3 })
        {
            var options = AnalysisOptions.Default
                .WithEstimators(Estimator.IndividualAncova1, Estimator.MixedAncova1, Estimator.ClusterAncova1)
                .WithVariance(variance);
            var analysis = trial.Analyze(options).OrThrow();
            analysis.Notes.Mentions("'s9'", "leverage 1");
            Assert.All(analysis.Results, result => Assert.InRange(result.Result.OrThrow().StandardError, 0.1, 5));
        }

        Close.Relative(
            new DenseModel(trial, 1).Sandwich(0, Variance.Cr2).Se,
            trial.Only(Estimator.IndividualAncova1, new() { Variance = Variance.Cr2 }).StandardError,
            1e-9);
    }

    private static Trial ManyCovariates()
    {
        var names = Enumerable.Range(1, 7).Select(c => $"x{c}").ToArray();
        var clusters = new ScenarioDefinition(40, "uniform_int(1, 12)", "y").WithClusterVariable("g", "normal(0, 1)");
        var definition = names
            .Aggregate(clusters, (scenario, name) => scenario.WithIndividualVariable(name, "normal(5, 1) + 0.3 * g"))
            .WithIndividualVariable("y", "A * x1 + x2 - x7 + 2 * g + normal(0, 1)")
            .WithCovariates(names);
        return Samples.Drawn(Scenario.Create(definition).OrThrow());
    }
}
