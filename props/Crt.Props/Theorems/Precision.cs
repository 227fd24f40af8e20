using System.Collections.Immutable;

namespace Crt.Props;

public class Precision
{
    private const int Cases = 150;

    private static readonly FsCheck.Arbitrary<Population> Any = Arbitraries.Populations(),
        Equal = Any.With(population => population with { Pi = 0.5 });

    private static readonly FsCheck.Arbitrary<ScenarioRecipe> Varying =
        Arbitraries.Scenarios().With(recipe => recipe with { VariableSizes = true });

    /// <summary>Each arm's outcome is a line in x plus noise of the same size in both arms.</summary>
    [Fact]
    public void Proposition1a_ANCOVA1_equals_ANCOVA2_if_ANCOVA2_is_correct() => Law.Holds(Equal, Cases, population =>
    {
        var p = population.Covariates;
        ImmutableArray<ImmutableArray<int>> Linear(ImmutableArray<ImmutableArray<int>> rows)
        {
            int Loading(int y, int c) =>
                Enumerable.Range(0, p).Sum(x => population.WithinLoadings[y][x] * rows[x][c]) + (c == y ? rows[p][p] : 0);
            ImmutableArray<int> Outcome(int y) => [.. Enumerable.Range(0, p + 2).Select(c => Loading(y, c))];
            return [.. rows[..p], .. Enumerable.Range(p, 2).Select(Outcome)];
        }

        var (within, between) = (Linear(population.WithinLoadings), Linear(population.BetweenLoadings));
        AncovasAreEqual(population with { WithinLoadings = within, BetweenLoadings = between });
    });

    [Fact]
    public void Proposition1b_ANCOVA1_equals_ANCOVA2_with_cluster_level_covariates() => Law.Holds(Equal, Cases, population =>
    {
        var p = population.Covariates;
        var within = population.WithinLoadings.Select((row, r) => r < p ? ImmutableArray.CreateRange(row, _ => 0) : row);
        var between = population.BetweenLoadings.Select((row, r) => r < p ? population.WithinLoadings[r] : row);
        AncovasAreEqual(population with { WithinLoadings = [.. within], BetweenLoadings = [.. between] });
    });

    [Fact]
    public void Proposition1c_ANCOVA1_equals_ANCOVA2_with_independent_individuals() => Law.Holds(Equal, Cases, population =>
    {
        var zeros = population.BetweenLoadings.Select(row => ImmutableArray.CreateRange(row, _ => 0));
        AncovasAreEqual(population with { BetweenLoadings = [.. zeros] });
    });

    [Fact]
    public void Proposition2a_a_random_intercept_never_helps_ANCOVA1_at_equal_allocation() =>
        Law.Holds(Equal, Cases, population => Exact.NoWorse(population, MixedAncova1, IndividualAncova1));

    [Fact]
    public void Proposition2b_a_random_intercept_never_helps_ANCOVA2() =>
        Law.Holds(Any, Cases, population => Exact.NoWorse(population, MixedAncova2, IndividualAncova2));

    [Fact]
    public void Proposition3a_cluster_level_ANCOVA1_is_best_at_equal_allocation() =>
        Law.Holds(Equal, Cases, population =>
            Assert.All([MixedAncova1, IndividualAncova1], other => Exact.NoWorse(population, other, ClusterAncova1)));

    [Fact]
    public void Proposition3b_cluster_level_ANCOVA2_is_best_of_all() =>
        Law.Holds(Any, Cases, population =>
            Assert.All(AnalysisOptions.AllEstimators, other => Exact.NoWorse(population, other, ClusterAncova2)));

    [Fact]
    public void Figure2_ANCOVA1_equals_ANCOVA2_for_least_squares_at_equal_allocation() => Law.Holds(Equal, Cases, population =>
    {
        Exact.Equal(population, IndividualAncova1, IndividualAncova2);
        Exact.Equal(population, ClusterAncova1, ClusterAncova2);
    });

    [Fact]
    public void Figure2_its_arrows_are_often_strict()
    {
        static bool Falls(Population population, Estimator from, Estimator to) =>
            population.Of(to).Variance < 0.999 * population.Of(from).Variance;
        Assert.InRange(
            Law.Count(Any, 60, population =>
                Falls(population, MixedAncova2, IndividualAncova2) && Falls(population, IndividualAncova2, ClusterAncova2)),
            20,
            60);
        Assert.InRange(Law.Count(Any, 60, population => Falls(population, ClusterAncova1, ClusterAncova2)), 15, 60);
    }

    [Fact]
    public void Figure2_the_least_squares_comparisons_survive_variable_sizes() => Law.Holds(Varying, 10, recipe =>
    {
        var found = recipe.ToScenario(2).Compare(IndividualAncova1, IndividualAncova2, ClusterAncova1, ClusterAncova2);
        var individual = found[IndividualAncova1].Variance().Minus(found[IndividualAncova2].Variance());
        var cluster = found[ClusterAncova1].Variance().Minus(found[ClusterAncova2].Variance());
        Assert.True(cluster.Value > -MonteCarlo.Errors * cluster.Mcse, $"{cluster}");
        Measure[] vanishing = recipe.Pi == 0.5 ? [individual, cluster] : [];
        Assert.All(vanishing, gap => MonteCarlo.Near(0, gap, 0, "gap"));
    });

    [Fact]
    public void SupplementD_totals_ANCOVA2_is_at_least_as_precise_as_individual_ANCOVA2()
    {
        Law.Holds(Any, Cases, population => Exact.NoWorse(population, IndividualAncova2, TotalsAncova2));
        Law.Holds(Varying, 10, recipe =>
        {
            var found = recipe.ToScenario(2).Compare(IndividualAncova2, TotalsAncova2);
            var gap = found[IndividualAncova2].Variance().Minus(found[TotalsAncova2].Variance());
            Assert.True(gap.Value > -MonteCarlo.Errors * gap.Mcse, $"{gap}");
        });
    }

    private static void AncovasAreEqual(Population population) =>
        Exact.Equal(population, MixedAncova1, MixedAncova2, IndividualAncova1, ClusterAncova2);
}
