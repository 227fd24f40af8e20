using Crt.IO;
using MathNet.Numerics.Statistics;

namespace Crt.Tests.Analyses;

public class SubgroupTests
{
    [Theory]
    [InlineData("kind", "kind", ""), InlineData("band", "band", ""), InlineData("band within strata", "band", "region")]
    public void Effects_and_the_HTZ_test_are_clubSandwich_s(string name, string column, string strata)
    {
        var expected = PlanFixture.Values[name]!;
        var trial = PlanFixture.Read(Samples.Columns with { Subgroup = column, Strata = strata });
        var found = trial.Only(Estimator.MixedAncova1).Subgroups.Value;
        Assert.Equal(column == "kind" ? ["a", "b", "c"] : ["5", "10", "20", "40"], found.Effects.Select(effect => effect.Level));
        foreach (var (level, effect) in found.Effects.Index())
        {
            Close.Absolute(expected["estimate"].Numbers()[level], effect.Value, 1e-6);
            Close.Relative(expected["se"].Numbers()[level], effect.StandardError, 1e-5);
            Close.Relative(expected["df"].Numbers()[level], effect.DegreesOfFreedom, 1e-5);
        }

        Close.Relative(expected.Get("p")!.Value, found.InteractionP.Value, 1e-4);
    }

    [SkippableFact]
    public void Real_trials_match_the_reference()
    {
        foreach (var (entry, file, columns) in PlanFixture.Shared("subgroups"))
        {
            var trial = TrialFile.Read(file, columns with { Subgroup = entry.Text("subgroup") }).OrThrow();
            var found = trial.Only(Estimator.MixedAncova1).Subgroups.Value;
            Close.Relative(entry.Get("interactionP")!.Value, found.InteractionP.Value, 1e-4);
            Assert.Equal(2, found.Effects.Length);
            foreach (var (expected, effect) in entry["subgroups"]!.AsArray().Zip(found.Effects))
            {
                Close.Absolute(expected.Get("estimate")!.Value, effect.Value, 1e-4 * effect.StandardError);
                Close.Relative(expected.Get("se")!.Value, effect.StandardError, 1e-4);
                Close.Relative(expected.Get("df")!.Value, effect.DegreesOfFreedom, 1e-4);
            }
        }
    }

    /// <summary>Cluster means in different levels are independent, so the test is the two-way analysis of variance's.</summary>
    [Fact]
    public void The_model_based_test_is_the_F_test_of_the_interaction()
    {
        var trial = PlanFixture.Read(Samples.Columns with { Subgroup = "kind", Covariates = [] });
        var options = new AnalysisOptions { Variance = Variance.Model };
        var found = trial.Only(Estimator.ClusterUnadjusted, options).Subgroups.Value;
        var weights = found.Effects.Select(effect => Math.Pow(effect.StandardError, -2)).ToArray();
        var pooled = found.Effects.Zip(weights, (effect, weight) => weight * effect.Value).Sum() / weights.Sum();
        var f = found.Effects.Zip(weights, (effect, weight) => weight * Math.Pow(effect.Value - pooled, 2)).Sum() / 2;
        Close.Relative(1 - MathNet.Numerics.Distributions.FisherSnedecor.CDF(2, 26 - 6, f), found.InteractionP.Value, 1e-8);
    }

    [Fact]
    public void Rows_without_a_level_stay_in_the_overall_estimate_alone()
    {
        var data = PlanFixture.Read(Samples.Columns with { Subgroup = "band" }).ToData();
        var levels = data.Subgroup.Value.Values.Select(level => level == "40" ? "" : level);
        var analysis = data.WithSubgroup("band", levels).Analyze(new());
        var seen = data.Outcome.Zip(levels, (y, level) => level == "" ? double.NaN : y);
        var without = (data with { Outcome = [.. seen] }).Analyze(new());
        Assert.Equal(data.Analyze(new()).Estimates[0].Value, analysis.Estimates[0].Value);
        Close.Relative(
            without.Estimates[0].Subgroups.Value.InteractionP.Value,
            analysis.Estimates[0].Subgroups.Value.InteractionP.Value,
            1e-9);
        analysis.Notes.Mentions("leaves out", "without a value of 'band'");
    }

    /// <summary>With the pairs' intercepts, a level's effect on the cluster means is its own pairs' mean difference.</summary>
    [Theory]
    [InlineData(Variance.Cr2, 10), InlineData(Variance.Cr2, 16), InlineData(Variance.Jackknife, 16)]
    public void A_subgroup_made_of_whole_pairs_gives_each_level_its_paired_t_interval(Variance variance, int pairs)
    {
        var data = Paired(pairs, "normal(p, 1)");
        var half = data.Strata.Distinct().Index().ToDictionary(pair => pair.Item, pair => $"{pair.Index % 2}");
        var split = data.WithSubgroup("half", data.Strata.Select(pair => half[pair]));
        var options = new AnalysisOptions { Estimators = [Estimator.ClusterUnadjusted], Variance = variance };
        Assert.All(split.Analyze(options).Estimates[0].Subgroups.Value.Effects, effect =>
        {
            var differences = Enumerable.Range(0, data.Outcome.Length)
                .Where(row => half[data.Strata[row]] == effect.Level)
                .GroupBy(row => data.Strata[row], row => (data.Treated[row] ? 2 : -2) * data.Outcome[row])
                .Select(pair => pair.Average())
                .ToArray();
            Close.Absolute(differences.Average(), effect.Value, 1e-9);
            Close.Relative(differences.StandardDeviation() / Math.Sqrt(pairs / 2), effect.StandardError, 0.08);
            Close.Absolute((pairs / 2) - 1, effect.DegreesOfFreedom, 1e-6);
        });
    }

    /// <summary>The jackknife over pairs then comes near the analysis of variance of the pairs' differences.</summary>
    [Fact]
    public void Levels_made_of_whole_pairs_are_tested_on_all_the_pairs()
    {
        var data = Paired(15, "normal(p, 1)");
        var third = data.Strata.Distinct().Index().ToDictionary(pair => pair.Item, pair => pair.Index % 3);
        var outcome = data.Outcome.Select((y, row) => y + (data.Treated[row] ? 1.5 * third[data.Strata[row]] : 0));
        var split = (data with { Outcome = [.. outcome] }).WithSubgroup("third", data.Strata.Select(pair => $"{third[pair]}"));
        var found = split.Analyze(new() { Estimators = [Estimator.ClusterUnadjusted], Variance = Variance.Jackknife });
        Assert.InRange(found.Estimates[0].Subgroups.Value.InteractionP.Value, 0, 1e-4);
    }

    [Fact]
    public void A_pair_without_events_does_not_stop_a_logistic_model_s_subgroups()
    {
        var data = Paired(12, "bernoulli(0.4)");
        var emptied = data with { Outcome = [.. data.Outcome.Select((y, row) => data.Strata[row] == data.Strata[0] ? 0 : y)] };
        var analysis = emptied.WithSubgroup("sex", data.Outcome.Select((_, row) => $"{row % 2}"))
            .Analyze(new() { Family = Family.Binomial, Estimators = [Estimator.MixedUnadjusted, Estimator.GeeUnadjusted] });
        Assert.Equal(
            [11, 11, 11, 11],
            analysis.Estimates.SelectMany(found => found.Subgroups.Value.Effects).Select(effect => effect.DegreesOfFreedom));
        analysis.Notes.Mentions("leaves out whole strata");
    }

    [Fact]
    public void A_level_in_one_arm_is_named_and_the_others_are_reported()
    {
        var analysis = PlanFixture.Read(Samples.Columns with { Subgroup = "region" }).Analyze(new()).OrThrow();
        var subgroups = analysis.Estimates[0].Subgroups.Value;
        analysis.Notes.Mentions("Level 'isle'", "2 treated and 0 control");
        Assert.Equal(
            analysis.Trial.Subgroup.Value.Values.Distinct().Except(["isle"]).Order(StringComparer.Ordinal),
            subgroups.Effects.Select(effect => effect.Level));
        Assert.InRange(subgroups.InteractionP.Value, 0, 1);
    }

    /// <summary>Without covariates, each level's odds ratio is that of its own table.</summary>
    [Theory]
    [InlineData("a"), InlineData("c")]
    public void A_level_without_events_is_named_and_the_others_keep_their_odds_ratios(string empty)
    {
        var rows = FamilyTests.Binary(1);
        string[] levels = [.. rows.Outcome.Select((_, row) => $"{"abc"[row % 3]}")];
        var data = (rows with { Outcome = [.. rows.Outcome.Select((y, row) => levels[row] == empty && rows.Treated[row] ? 0 : y)] })
            .WithSubgroup("g", levels);
        double Odds(string level, bool arm)
        {
            double risk = data.Outcome.Where((_, row) => levels[row] == level && data.Treated[row] == arm).Average();
            return risk / (1 - risk);
        }

        var analysis = data.Analyze(
            new() { Family = Family.Binomial, Estimators = [Estimator.IndividualUnadjusted, Estimator.MixedAncova1] });
        analysis.Notes.Mentions($"Level '{empty}' of 'g'", "no events in the treated arm");
        Assert.All(analysis.Estimates, estimate => Assert.Equal(
            levels.Take(3).Except([empty]), estimate.Subgroups.Value.Effects.Select(effect => effect.Level)));
        Assert.All(analysis.Estimates[0].Subgroups.Value.Effects, effect =>
            Close.Relative(Odds(effect.Level, true) / Odds(effect.Level, false), effect.Value, 1e-6));
        Assert.True(analysis.Estimates[1].Subgroups.Value.InteractionP.HasValue);
    }

    /// <summary>On the variance's own degrees of freedom, five levels in twelve clusters reject 12% to 15%.</summary>
    [Theory]
    [InlineData(Variance.Jackknife), InlineData(Variance.Cr3)]
    public void The_test_of_many_levels_in_few_clusters_holds_its_level(Variance variance)
    {
        var scenario = Scenario.Create(new ScenarioDefinition(12, "20", "y") { Scheme = AssignmentScheme.Complete }
            .WithClusterVariable("g", "normal(0, 0.3)")
            .WithIndividualVariable("y", "g + normal(0, 1)")).OrThrow();
        var trials = Enumerable.Range(1, 500).Select(replicate => scenario.Generate(1, replicate).OrThrow().Data)
            .Select(data => Trial.Create(data.WithSubgroup("s", data.Outcome.Select((_, row) => $"{row % 5}"))).OrThrow());
        double rejected = Trial.AnalyzeEach(trials, new() { Variance = variance })
            .Average(each => each.OrThrow().Estimates[0].Subgroups.Value.InteractionP.Value >= 0.05 ? 0 : 1);
        Assert.InRange(rejected, 0.01, 0.08);
    }

    [Fact]
    public void What_cannot_be_estimated_is_refused_by_name()
    {
        Trial By(string column) => PlanFixture.Read(Samples.Columns with { Subgroup = column });
        By("x").Analyze(new()).Refused(Cause.LimitExceeded, "'x'", "Group its values");
        By("band").Analyze(AnalysisOptions.Default.WithEstimators(Estimator.ClusterAncova1))
            .Refused(Cause.InvalidOption, "varies within clusters");
        By("kind").Analyze(Samples.All).Refused(Cause.InvalidOption, "mixed-ancova2");
    }

    private static TrialData Paired(int pairs, string outcome)
    {
        var definition = new ScenarioDefinition(2 * pairs, "10", "y")
        {
            Effect = "0",
            Scheme = AssignmentScheme.Matched,
            Strata = "p",
            AnalysisStrata = "p",
        };
        var scenario = Scenario.Create(definition.WithClusterVariable("p", "normal(0, 1)").WithIndividualVariable("y", outcome));
        return scenario.OrThrow().Generate(1, 1).OrThrow().Data;
    }
}
