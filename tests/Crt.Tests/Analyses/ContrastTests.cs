namespace Crt.Tests.Analyses;

/// <summary>A contrast of one fit's coefficients, against the fit in which it is the coefficient of treatment.</summary>
public class ContrastTests
{
    public static TheoryData<Family, Estimator, Variance> Methods => new()
    {
        { Family.Gaussian, Estimator.MixedAncova1, Variance.Cr2 },
        { Family.Gaussian, Estimator.MixedAncova1, Variance.ModelDf },
        { Family.Gaussian, Estimator.MixedAncova1, Variance.Jackknife },
        { Family.Gaussian, Estimator.IndividualAncova1, Variance.Cr3 },
        { Family.Gaussian, Estimator.GeeAncova1, Variance.Cr0 },
        { Family.Binomial, Estimator.IndividualAncova1, Variance.Cr1 },
        { Family.Binomial, Estimator.MixedAncova1, Variance.Model },
        { Family.Binomial, Estimator.MixedAncova1, Variance.Jackknife },
        { Family.Binomial, Estimator.GeeAncova1, Variance.Cr2 },
    };

    [Theory, MemberData(nameof(Methods))]
    public void Each_level_has_the_inference_of_a_fit_with_it_as_the_reference(Family family, Estimator estimator, Variance variance)
    {
        // Twenty regions are absorbed in the linear models.
        var trial = Trial.Create(Data(80, family).WithCategories("region", Rows(80).Select(row => $"r{row / 12 / 4}"))).OrThrow();
        var options = new AnalysisOptions { Family = family, Variance = variance, Estimators = [estimator] };
        var found = trial.Only(estimator, options).Subgroups.Value.Effects;
        Assert.Equal(3, found.Length);
        foreach (var (level, effect) in found.Index())
        {
            var alone = (new SubgroupModel(trial).Against(level, adjusted: true, variance) with { FurtherEffects = 0 })
                .Only(estimator, options);
            Close.Relative(alone.Value, effect.Value, 1e-6);
            Close.Relative(alone.StandardError, effect.StandardError, 1e-5);
            Close.Relative(alone.DegreesOfFreedom, effect.DegreesOfFreedom, 1e-5);
        }
    }

    [Theory]
    [InlineData(Family.Gaussian, 0), InlineData(Family.Gaussian, 2), InlineData(Family.Binomial, 0), InlineData(Family.Binomial, 1)]
    public void A_level_whose_effect_a_covariate_repeats_is_named_and_the_others_are_reported(Family family, int level)
    {
        var data = Data(24, family);
        var copy = Rows(24).Select(row => data.Treated[row] && row % 3 == level ? 1.0 : 0);
        var analysis = Trial.Create(data.WithCovariate("copy", copy)).OrThrow().Analyze(new() { Family = family }).OrThrow();
        Assert.Equal(
            Enumerable.Range(0, 3).Where(other => other != level).Select(other => $"{other}"),
            analysis.Estimates[0].Subgroups.Value.Effects.Select(effect => effect.Level));
        Assert.StartsWith(
            $"Level '{level}'",
            analysis.NoteDetails.Single(note => note.Code == "subgroup-not-estimated").Text,
            StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(0), InlineData(2)]
    public void A_level_that_one_refit_cannot_do_without_costs_the_others_nothing(int level)
    {
        var data = Data(24, Family.Binomial);
        double Outcome(int row) => !data.Treated[row] || row % 3 != level ? data.Outcome[row] : row / 12 == 1 && row % 2 == 0 ? 1 : 0;
        var trial = Trial.Create(data with { Outcome = [.. Rows(24).Select(Outcome)] }).OrThrow();
        var found = trial.Only(Estimator.MixedAncova1, new() { Family = Family.Binomial }).Subgroups.Value;
        Assert.Equal(2, found.Effects.Length);
        Assert.DoesNotContain($"{level}", found.Effects.Select(effect => effect.Level));
        Assert.InRange(found.InteractionP.Value, 0, 1);
    }

    private static IEnumerable<int> Rows(int clusters) => Enumerable.Range(0, 12 * clusters);

    /// <summary>Clusters of 12 in alternate arms, with three levels in each.</summary>
    private static TrialData Data(int clusters, Family family)
    {
        var random = new Random(5);
        var intercepts = Enumerable.Range(0, clusters).Select(_ => 2 * random.NextDouble() - 1).ToArray();
        var x = Rows(clusters).Select(_ => random.NextDouble()).ToArray();
        double Outcome(int row) => intercepts[row / 12] + x[row] + 0.3 * (row / 12 % 2) * (row % 3) + 4 * random.NextDouble() - 2.5;
        return new TrialData(
            [.. Rows(clusters).Select(row => $"{row / 12}")],
            [.. Rows(clusters).Select(row => row / 12 % 2 == 1)],
            [.. Rows(clusters).Select(Outcome).Select(y => family == Family.Gaussian ? y : y > 0 ? 1 : 0)])
        {
            Subgroup = new CategoricalCovariate("level", [.. Rows(clusters).Select(row => $"{row % 3}")]),
        }.WithCovariate("x", x);
    }
}
