using System.Text.Json.Nodes;
using Crt.IO;

namespace Crt.Tests.Analyses;

/// <summary>Satterthwaite's and Kenward and Roger's tests, against lmerTest and pbkrtest.</summary>
public class ModelTestTests
{
    public static TheoryData<Variance> Methods => [Variance.Satterthwaite, Variance.KenwardRoger];

    [SkippableTheory, MemberData(nameof(Methods))]
    public void Real_trials_match(Variance method) =>
        Match(Needs.Shared("reference/models/model-tests.json"), Needs.Shared(""), method);

    /// <summary>They include a fit on the boundary, pairs as a covariate, and irregular strata.</summary>
    [Theory, MemberData(nameof(Methods))]
    public void Simulated_fixtures_match(Variance method) =>
        Match(Repository.Fixture("model-tests.json"), Repository.Fixture(""), method);

    [Theory, MemberData(nameof(Methods))]
    public void Clusters_of_one_get_the_t_test_of_least_squares(Variance method)
    {
        var data = Samples.Fixture().ToData();
        var trial = Trial.Create(data with { Clusters = [.. data.Clusters.Select((_, row) => $"{row}")] }).OrThrow();
        var expected = trial.Only(Estimator.IndividualAncova1, new() { Variance = Variance.Model });
        var actual = trial.Only(Estimator.MixedAncova1, new() { Variance = method });
        Close.Relative(expected.StandardError, actual.StandardError, 1e-12);
        Close.Relative(trial.Individuals - 4, actual.DegreesOfFreedom, 1e-12);
    }

    private static void Match(string path, string folder, Variance method)
    {
        var cases = JsonNode.Parse(File.ReadAllText(path))!.AsArray();
        Assert.NotEmpty(cases);
        foreach (var reference in cases.Select(node => node!))
        {
            var columns = new TrialColumns(reference.Text("cluster"), reference.Text("treatment"), reference.Text("outcome"))
                .WithCovariates(reference["covariates"]!.AsArray().Select(name => (string)name!));
            columns = reference["strata"] is { } strata ? columns with { Strata = (string)strata! } : columns;
            var trial = TrialFile.Read(Path.Combine(folder, reference.Text("file")), columns).OrThrow();
            foreach (var row in reference["results"]!.AsArray().Select(node => node!))
            {
                var what = $"{reference["file"]} {row["estimator"]}";
                var expected = row[Names.Of(method)]!;
                var se = (double)expected["se"]!;
                var estimate = trial.Only(Names.Parse<Estimator>(row.Text("estimator")).OrThrow(), new() { Variance = method });
                Close.Absolute((double)row["estimate"]!, estimate.Value, 1e-5 * se, what);
                Close.Relative(se, estimate.StandardError, 1e-5, what);
                Close.Absolute((double)expected["df"]!, estimate.DegreesOfFreedom, 1e-3, what);
                Assert.Equal((bool)row["boundary"]!, estimate.Components.Value.Boundary);
            }
        }
    }
}
