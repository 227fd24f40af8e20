using FsCheck.Fluent;

namespace Crt.Props;

public class AwkwardDesigns
{
    private const int Replicates = 2000, Readers = 20;

    /// <summary>Where coverage is clearly below 93.5%, most of that design's trials must say that it may be.</summary>
    [Fact]
    public void The_recommended_interval_covers_or_a_note_warns() => Law.Holds(Designs(), 30, CoversOrWarns);

    /// <summary>The search above seldom meets a design that fails, so here is one, to show that the law is not empty.</summary>
    [Fact]
    public void Skewed_costs_in_a_small_arm_cover_too_little_and_are_warned_of()
    {
        var design = new AwkwardDesign { Clusters = 20, Pi = 0.25, TreatedSpread = 3, Skewed = true };
        Assert.InRange(Coverage(design).Value, 0.88, 0.925);
        Assert.InRange(ShareWarned(design), 0.75, 1);
    }

    [Fact]
    public void Renaming_levels_changes_nothing() => Assert.InRange(Law.Count(Designs(), 40, IsAnalyzedAlikeRenamed), 20, 40);

    /// <summary>Asserts that two namings give the same answer, and says whether that was an analysis or a refusal.</summary>
    private static bool IsAnalyzedAlikeRenamed(AwkwardDesign design)
    {
        var data = design.ToScenario().Generate(Law.Seed, 1).OrThrow().Data;
        var clusters = data.Clusters.Distinct().ToList();
        int District(string id) => clusters.IndexOf(id) < 2 ? 2 : clusters.IndexOf(id) % 2;

        // Both factors have a rare level, which is often in one arm only.
        Analysis? Named(Func<int, string> name) =>
            Trial.Create((data with { Strata = [.. data.Strata.Select(stratum => name(data.Strata.IndexOf(stratum)))] })
                .WithCategories("trade", data.Outcome.Select((_, row) => name(row % 41 == 0 ? 2 : row % 2)))
                .WithCategories("district", data.Clusters.Select(id => name(District(id)))))
            .Bind(trial => trial.Analyze(new() { Estimators = AnalysisOptions.AllEstimators, Variance = Variance.Cr2 }))
            .Match<Analysis?>(analysis => analysis, _ => null);
        var (before, after) = (Named(level => $"a{level:D4}"), Named(level => $"b{9999 - level:D4}"));
        Assert.Equal(
            before?.Estimates.Select(estimate => estimate.Estimator),
            after?.Estimates.Select(estimate => estimate.Estimator));
        foreach (var (a, b) in (before?.Estimates ?? []).Zip(after?.Estimates ?? []))
        {
            Close.Absolute(a.Value, b.Value, 1e-6 * a.StandardError, $"{a.Estimator}");
            Close.Relative(a.StandardError, b.StandardError, 1e-6, $"{a.Estimator} SE");
            Close.Relative(a.DegreesOfFreedom, b.DegreesOfFreedom, 1e-5, $"{a.Estimator} df");
        }

        return before is not null;
    }

    /// <summary>Ten covariates make cr2 slow, so they are kept to the smaller trials, where they matter.</summary>
    private static FsCheck.Arbitrary<AwkwardDesign> Designs() => Arbitraries.AwkwardDesigns().With(design =>
        design with { IndividualCovariates = Math.Min(design.IndividualCovariates, design.Clusters <= 12 ? 10 : 3) });

    private static void CoversOrWarns(AwkwardDesign design)
    {
        var coverage = Coverage(design);
        Assert.True(coverage.Value + 2 * coverage.Mcse >= 0.935 || ShareWarned(design) >= 0.5, $"covers {coverage}");
    }

    private static Measure Coverage(AwkwardDesign design) =>
        design.ToScenario()
            .Simulate(new() { Replicates = Replicates, Seed = Law.Seed, Analysis = new() { Variance = Variance.Cr2 } })
            .OrThrow()
            .Results[0]
            .RobustCoverage.Value;

    private static double ShareWarned(AwkwardDesign design) =>
        Enumerable.Range(1, Readers)
            .Select(replicate => design.ToScenario().Generate(Law.Seed, replicate).Bind(drawn => Trial.Create(drawn.Data)))
            .Select(trial => trial.Bind(valid => valid.Analyze(new() { Variance = Variance.Cr2 })))
            .OfType<Success<Analysis>>()
            .Select(analysis => analysis.Value.Notes)
            .Average(notes => notes.Any(note => note.Contains("can cover less", StringComparison.Ordinal)) ? 1 : 0);
}
