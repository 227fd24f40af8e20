using System.Text;
using System.Text.Json;
using Crt.IO;
using FsCheck;
using FsCheck.Fluent;

namespace Crt.Props;

/// <summary>A damaged input gives a result or a refusal in words: never another exception, and never a hang.</summary>
public class Damage
{
    private static readonly string[] Tokens =
    [
        "(", ")", ",", "^", "-", "/ 0", "1e308", "1e9", "0", "N", "A", "mean(", "next(", "gamma(", "poisson(",
        "\"", "\n", "[", "]", "=", ".", "\0", "null", "{}", "99999999999",
    ];

    [Theory]
    [InlineData("haven-8.dta"), InlineData("haven-14.dta"), InlineData("uneven.csv")]
    [InlineData("release-105.dta"), InlineData("release-108.dta"), InlineData("release-120.dta"), InlineData("release-121.dta")]
    public void A_damaged_data_file_is_read_or_refused(string name)
    {
        var isBrief = name.StartsWith("release", StringComparison.Ordinal);
        var columns = name.EndsWith(".csv", StringComparison.Ordinal) ? new TrialColumns("site", "arm", "y").WithCovariates("x")
            : isBrief ? new TrialColumns("site", "arm", "yy").WithCovariates("xx")
            : new TrialColumns("site", "arm", "yy").WithCovariates("xx", "coded", "region");
        Survives(
            File.ReadAllBytes(Repository.Fixture(name)),
            isBrief ? 500 : 1500,
            bytes => TrialFile.Read(new MemoryStream(bytes), name, columns).Bind(trial => trial.Analyze(Exact.All)),
            AreFinite);
    }

    [Theory]
    [InlineData("haven-14.dta"), InlineData("uneven.csv"), InlineData("uneven.xls")]
    public void A_damaged_data_file_is_described_or_refused(string name) =>
        Survives(
            File.ReadAllBytes(Repository.Fixture(name)),
            300,
            bytes => Result<Presentation>.Catching(() => Input.Read(new MemoryStream(bytes), name, input =>
                DescriptionPresentation.Of(name, FileDescription.Read(input, new TrialColumns("", "", ""))))),
            description => Assert.NotEmpty(description.Document.ToJsonString()));

    [Fact]
    public void A_damaged_condition_or_missing_code_is_applied_or_refused() =>
        Survives(
            "x>=-1.5 site!=s1,s2 z=0,NA y=99,-8"u8.ToArray(),
            500,
            bytes =>
            {
                var words = Encoding.UTF8.GetString(bytes).Split(' ');
                var columns = new TrialColumns("site", "arm", "y").WithWhere(words[..^1]).WithMissing(words[^1]);
                return TrialFile.Read(Repository.Fixture("uneven.csv"), columns);
            },
            trial => Assert.InRange(trial.Individuals, 2, 125));

    /// <summary>A file without tags that ends just before its value labels is a whole one, so the oldest has none here.</summary>
    [Theory]
    [InlineData("haven-14.dta"), InlineData("release-105.dta"), InlineData("release-120.dta"), InlineData("release-121.dta")]
    public void A_Stata_file_that_is_cut_anywhere_is_refused(string name)
    {
        var whole = File.ReadAllBytes(Repository.Fixture(name));
        var columns = new TrialColumns("site", "arm", "yy");
        Law.Holds(Gen.Choose(0, whole.Length - 1).ToArbitrary(), 500, length =>
            Assert.False(TrialFile.Read(new MemoryStream(whole[..length]), "cut", columns).IsSuccess));
    }

    [Theory]
    [InlineData("figure1"), InlineData("study2-2")]
    public void A_damaged_scenario_is_run_or_refused(string name)
    {
        var text = "effect = 0\n" + ScenarioFile.TextOf(name).Replace("effect = 0\n", "", StringComparison.Ordinal);
        Survives(
            Encoding.UTF8.GetBytes(text),
            1500,
            bytes => ScenarioFile.Parse(Encoding.UTF8.GetString(bytes), name).Bind(Briefly),
            simulation => Assert.All(simulation.Results, result => Assert.Equal(2, result.Replicates + result.Failed)));
    }

    [Fact]
    public void A_damaged_expression_is_run_or_refused()
    {
        var valid = "2 * A * exp(sin(x)) + next(x) - mean(x^2) / (1 + N) + (x >= 0.5) * gamma(2, 1) + poisson(3) - student_t(4)";
        var definition = new ScenarioDefinition(12, "uniform_int(2, 6)", "y") { Effect = "0" }
            .WithIndividualVariable("x", "normal(0, 1)");
        Survives(
            Encoding.UTF8.GetBytes(valid),
            2000,
            bytes => Scenario.Create(definition.WithIndividualVariable("y", Encoding.UTF8.GetString(bytes))).Bind(Briefly),
            simulation => Assert.All(simulation.Results, result =>
            {
                // Both replicates are accounted for, and a bias is absent only where one of them failed.
                Assert.Equal(2, result.Replicates + result.Failed);
                Assert.True(result.Replicates < 2 ? !result.Bias.HasValue : double.IsFinite(result.Bias.Value.Value));
            }));
    }

    [Fact]
    public void A_damaged_shard_is_refused_or_gives_the_same_results()
    {
        var whole = File.ReadAllBytes(Repository.Fixture("format-1/1.shard"));
        Survives(whole, 1500, Merge, results => Assert.Equal(Merge(whole).OrThrow(), results), leastAccepted: 0);
    }

    /// <summary>With its checksum made right again, so that the damage reaches the code behind that.</summary>
    [Fact]
    public void A_shard_with_damaged_content_is_merged_or_refused()
    {
        using var shard = JsonDocument.Parse(File.ReadAllBytes(Repository.Fixture("format-1/1.shard")));
        Survives(
            Encoding.UTF8.GetBytes(shard.RootElement.GetProperty("content").GetRawText()),
            2000,
            content => Merge(Encoding.UTF8.GetBytes(ShardFile.Wrap(Encoding.UTF8.GetString(content))), twice: true),
            Assert.NotEmpty);
    }

    private static Result<Simulation> Briefly(Scenario scenario) =>
        scenario.WithClusters(Math.Min(scenario.Clusters, 20))
            .Bind(small => small.Simulate(new() { Replicates = 2, Analysis = new() { Backend = Backend.Scalar } }));

    private static void AreFinite(Analysis analysis) =>
        Assert.All(analysis.Estimates, estimate =>
            Assert.True(double.IsFinite(estimate.Value + estimate.StandardError + estimate.PValue)));

    private static Result<string> Merge(byte[] bytes) => Merge(bytes, twice: false);

    /// <summary>
    /// With <paramref name="twice"/> it also stands in for the other shard, so that a changed run still meets itself.
    /// </summary>
    private static Result<string> Merge(byte[] bytes, bool twice) => Result<string>.Catching(() =>
    {
        var first = ShardFile.Parse(Encoding.UTF8.GetString(bytes), "damaged");
        var second = ShardFile.Read(Repository.Fixture("format-1/2.shard"));
        var merged = ShardMerge.Merge([first, twice ? second with { Run = first.Run } : second]);
        return SimulationPresentation.Of(merged.Cells, merged.Run).Document["results"]!.ToJsonString();
    });

    private static void Survives<T>(byte[] valid, int cases, Func<byte[], Result<T>> read, Action<T> check, int leastAccepted = 5)
    {
        var edits = from kind in Gen.Elements("cut", "set", "set", "set", "delete", "insert", "insert")
                    from at in Gen.Choose(0, valid.Length - 1)
                    from value in Gen.OneOf(Gen.Choose(0, 255), Gen.Elements(0, 127, 128, 255), Gen.Choose('0', '9'))
                    select (Kind: kind, At: at, Value: value);
        var lists = Arb.From(
            Gen.Choose(1, 3).SelectMany(edits.ArrayOf),
            list => list.Select((_, gone) => list.Where((_, other) => other != gone).ToArray()));
        var (accepted, refused) = (0, 0);
        Law.Holds(lists, cases, list =>
        {
            var bytes = list.OrderByDescending(edit => edit.At)
                .Aggregate(valid, (before, edit) => Edited(before, edit.Kind, edit.At, edit.Value));
            var reading = Task.Factory.StartNew(
                () => read(bytes), default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
            Assert.True(reading.Wait(TimeSpan.FromMinutes(1)), "it hangs");
            if (reading.Result is Success<T> success)
            {
                accepted++;
                check(success.Value);
            }
            else
            {
                refused++;
                Assert.Contains(' ', ((Refusal<T>)reading.Result).Problem.Message);
            }
        });
        Assert.True(accepted >= leastAccepted && refused >= 5, $"{accepted} were accepted and {refused} refused");
    }

    private static byte[] Edited(byte[] before, string kind, int at, int value) => kind switch
    {
        _ when at >= before.Length => before,
        "cut" => before[..at],
        "set" => [.. before[..at], (byte)value, .. before[(at + 1)..]],
        "delete" => [.. before[..at], .. before.Skip(at + 1 + value % 8)],
        _ => [.. before[..at], .. Encoding.UTF8.GetBytes(Tokens[value % Tokens.Length]), .. before[at..]],
    };
}
