using Crt.IO;

namespace Crt.Props;

/// <summary>
/// What does not hold, each with a case that shows it: the paper's negative results, and its statements that fail as
/// written.
/// </summary>
public class Witnesses
{
    /// <summary>
    /// The supplement's example, Y = X - mean(X) + error, in clusters of 4, with the slope in one arm or in both.
    /// </summary>
    private static Limit[] CenteredOutcome(double controlSlope, double pi)
    {
        double[] slopes = [1, controlSlope, 1];
        IEnumerable<IEnumerable<double>> Matrix(Func<int, int, double> entry) =>
            Enumerable.Range(0, 3).Select(r => Enumerable.Range(0, 3).Select(c => entry(r, c)));
        var moments = PopulationMoments.Create(
            Matrix((r, c) => slopes[r] * slopes[c] + (r == c && r > 0 ? 1 : 0)),
            Matrix((r, c) => r + c == 0 ? 0 : -slopes[r] * slopes[c] / 4));
        return [.. moments.Bind(valid => valid.LimitsAt(4, pi)).OrThrow()];
    }

    [Fact]
    public void Adjustment_can_hurt()
    {
        var limits = CenteredOutcome(1, 0.5);
        Close.Relative(1, limits[(int)MixedUnadjusted].Variance, 1e-12);
        Assert.All([MixedAncova1, MixedAncova2, IndividualAncova1], estimator =>
            Assert.InRange(limits[(int)estimator].Variance, 1.5, 2));
    }

    [Fact]
    public void ANCOVA2_can_be_better_or_worse_than_ANCOVA1_at_unequal_allocation()
    {
        double Ratio(double pi) =>
            CenteredOutcome(0, pi)[(int)MixedAncova2].Variance / CenteredOutcome(0, pi)[(int)MixedAncova1].Variance;
        Assert.True(Ratio(0.3) > 1.05 && Ratio(0.7) < 0.95);
    }

    [Fact]
    public void The_model_based_variance_fails_at_unequal_allocation()
    {
        var limit = new Population([[1, 0], [0, 1]], [[1, 0], [0, 3]], 5, 0.2).Of(MixedUnadjusted);
        Assert.InRange(limit.ModelVariance / limit.Variance, 0.3, 0.4);
    }

    [Fact]
    public void The_model_based_variance_fails_for_ANCOVA2_even_at_equal_allocation()
    {
        var limit = new Population([[1, 0, 0], [0, 1, 0], [3, 0, 1]], [[1, 0, 0], [0, 1, 0], [3, 0, 1]], 5, 0.5).Of(MixedAncova2);
        Close.Relative(4.8, limit.ModelVariance, 1e-9);
        Close.Relative(4.8 + 9 * 1.2, limit.Variance, 1e-9);
    }

    [Fact]
    public void The_ordering_fails_with_variable_sizes()
    {
        var found = new ScenarioRecipe { Slope = 1, VariableSizes = true }
            .ToScenario(2)
            .Compare(MixedAncova1, IndividualAncova1, MixedAncova2, IndividualAncova2);
        MonteCarlo.Above(0, found[IndividualAncova1].Variance().Minus(found[MixedAncova1].Variance()), "individual less mixed");
        MonteCarlo.Above(0, found[IndividualAncova2].Variance().Minus(found[MixedAncova2].Variance()), "individual less mixed");

        found = ScenarioFile.Load("study2-2-text").OrThrow().Compare(MixedAncova2, ClusterAncova2);
        MonteCarlo.Above(0, found[ClusterAncova2].Variance().Minus(found[MixedAncova2].Variance()), "cluster less mixed");
    }

    [Fact]
    public void Informative_cluster_size_biases_the_mixed_model_for_either_estimand()
    {
        var scenario = ScenarioFile.Load(Repository.At("examples/scenarios/informative-size.toml")).OrThrow();
        var limit = scenario.Compare(MixedAncova1)[MixedAncova1].Estimate;
        MonteCarlo.Above(1.1, limit, "the limit, against the cluster-average effect of 1");
        MonteCarlo.Above(-1.5, limit with { Value = -limit.Value }, "the limit, against the individual-average effect of 1.6");
    }

    [Fact]
    public void As_written_Theorem1c_fails_where_tau2_is_0()
    {
        var limit = CenteredOutcome(1, 0.5)[(int)MixedUnadjusted];
        Assert.Equal(0, limit.Tau2.Value);
        Close.Relative(1.75, limit.ModelVariance / limit.Variance, 1e-12);
    }

    [Fact]
    public void As_written_Theorem2b_fails_since_its_sandwich_has_no_centering_term()
    {
        var scenario = ScenarioFile.Load("study2-1-text").Bind(loaded => loaded.WithClusters(MonteCarlo.Clusters)).OrThrow();
        Measure Coverage(Centering centering)
        {
            var analysis = new AnalysisOptions { Estimators = [MixedAncova2], Variance = Variance.Cr0, Centering = centering };
            return scenario.Simulate(MonteCarlo.Options() with { Analysis = analysis }).OrThrow().Results[0].RobustCoverage.Value;
        }

        MonteCarlo.Near(0.81, Coverage(Centering.Fixed), 0.01, "without the term");
        MonteCarlo.Near(0.95, Coverage(Centering.Estimated), 0.005, "with it");
    }

    /// <summary>
    /// With independent people, Y = X + error and clusters of 2: Var(Y+) = 4, Var(X+) = 2, q = 4, and the last term is
    /// 0.
    /// </summary>
    [Fact]
    public void As_written_the_supplement_s_formula_with_q_lacks_a_factor()
    {
        static double Formula(double factor) => (4 / 0.5 + 4 / 0.5 - factor * 4 * 2 * 4) / (2 * 2);
        Assert.True(Formula(1) < 0);
        var population = new Population([[1, 0, 0], [1, 1, 0], [1, 1, 0]], [[0, 0, 0], [0, 0, 0], [0, 0, 0]], 2, 0.5);
        Close.Relative(Formula(0.5 * 0.5), population.Of(IndividualAncova1).Variance, 1e-12);
    }
}
