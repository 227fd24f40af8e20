namespace Crt.Props;

public class Robustness
{
    private static readonly FsCheck.Arbitrary<ScenarioRecipe> Stratified =
        Arbitraries.Scenarios().With(recipe => recipe with { Stratified = true });

    [Fact]
    public void Theorem1ab_ANCOVA1_is_consistent_and_normal_with_a_valid_robust_variance() =>
        Law.Holds(Arbitraries.Scenarios(), 12, recipe => MonteCarlo.IsValid(
            recipe.ToScenario(MonteCarlo.Clusters), MixedUnadjusted, MixedAncova1, IndividualAncova1, ClusterAncova1));

    [Fact]
    public void Theorem1c_the_model_based_variance_of_ANCOVA1_is_valid_at_equal_allocation() =>
        Law.Holds(Arbitraries.Scenarios().With(recipe => recipe with { Pi = 0.5 }), 12, recipe =>
        {
            var found = recipe.ToScenario(2).Compare(MixedAncova1)[MixedAncova1];
            Assert.True(found.Limit.Tau2.Value > 0);
            MonteCarlo.Near(found.Limit.ModelVariance, found.Variance(), 0.002 * found.Limit.Variance, "variance");
        });

    [Fact]
    public void Theorem1c_holds_exactly_where_tau2_is_inside_its_range_and_is_conservative_at_0()
    {
        var equal = Arbitraries.Populations().With(population => population with { Pi = 0.5 });
        Law.Holds(equal, 150, population => Assert.All([population.Of(MixedUnadjusted), population.Of(MixedAncova1)], limit =>
            Assert.InRange(
                limit.ModelVariance / limit.Variance,
                1 - Exact.Rounding,
                limit.Tau2.Value > 0 ? 1 + Exact.Rounding : double.MaxValue)));
        Assert.InRange(Law.Count(equal, 50, population => population.Of(MixedAncova1).Tau2.Value > 0), 25, 50);
    }

    [Fact]
    public void Theorem2_ANCOVA2_is_consistent_and_normal_with_a_valid_robust_variance() =>
        Law.Holds(Arbitraries.Scenarios(), 12, recipe => MonteCarlo.IsValid(
            recipe.ToScenario(MonteCarlo.Clusters), MixedAncova2, IndividualAncova2, ClusterAncova2, TotalsAncova2));

    [Fact]
    public void Theorem3a_both_stay_valid_under_stratified_randomization() =>
        Law.Holds(Stratified, 12, recipe =>
            MonteCarlo.IsValid(recipe.ToScenario(MonteCarlo.Clusters), MixedAncova1, MixedAncova2));

    [Fact]
    public void Theorem3b_stratification_loses_no_precision() => Law.Holds(Stratified, 10, recipe =>
        Assert.All(Gains(recipe, MixedAncova1, MixedAncova2), gain =>
            Assert.True(gain.Value > -MonteCarlo.Errors * gain.Mcse, $"{gain}")));

    [Fact]
    public void Theorem3b_stratification_gains_where_the_model_leaves_the_strata_out() =>
        Assert.All(Gains(new ScenarioRecipe { Stratum = 1, Stratified = true }, MixedAncova1, MixedAncova2), gain =>
            MonteCarlo.Above(0, gain, "gain"));

    [Fact]
    public void Theorem3c_adjusting_for_the_strata_leaves_nothing_to_gain() =>
        Law.Holds(Stratified.With(recipe => recipe with { AdjustsForStratum = true }), 10, recipe =>
            Assert.All(recipe.Pi == 0.5 ? Gains(recipe, MixedAncova1, MixedAncova2) : Gains(recipe, MixedAncova2), gain =>
                MonteCarlo.Near(0, gain, 0, "gain")));

    [Fact]
    public void Theorem3c_needs_equal_allocation_for_ANCOVA1()
    {
        var recipe = new ScenarioRecipe { Stratum = 2, Pi = 0.3, Stratified = true, AdjustsForStratum = true };
        MonteCarlo.Above(0, Gains(recipe, MixedAncova1)[0], "gain");
    }

    /// <summary>The asymptotic variance under simple randomization less that under stratified.</summary>
    private static Measure[] Gains(ScenarioRecipe stratified, params Estimator[] estimators)
    {
        var (simple, within) = (
            (stratified with { Stratified = false }).ToScenario(2).Compare(estimators),
            stratified.ToScenario(2).Compare(estimators));
        return Array.ConvertAll(estimators, estimator => simple[estimator].Variance().Minus(within[estimator].Variance()));
    }
}
