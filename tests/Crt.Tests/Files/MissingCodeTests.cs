using System.Globalization;
using Crt.IO;
using MathNet.Numerics.Distributions;
using Xunit.Abstractions;
using static Crt.Tests.Files.Reading;

namespace Crt.Tests.Files;

public class MissingCodeTests(ITestOutputHelper output)
{
    private static readonly Dictionary<string, Func<Random, double>> Columns = new()
    {
        ["binary"] = random => Bernoulli.Sample(random, 0.3),
        ["five points"] = random => 1 + Binomial.Sample(random, 0.6, 4),
        ["seven points"] = random => 1 + Binomial.Sample(random, Beta.Sample(random, 3, 2), 6),
        ["centred scale"] = random => Binomial.Sample(random, 0.4, 4) - 2,
        ["nine points"] = random => 1 + Binomial.Sample(random, 0.5, 8),
        ["ages"] = random => Math.Round(Math.Clamp(Normal.Sample(random, 60, 15), 18, 105)),
        ["saturations"] = random => 100 - Math.Min(30, Poisson.Sample(random, Gamma.Sample(random, 3, 1))),
        ["changes"] = random => Math.Round(Normal.Sample(random, 2, 6)),
        ["measurements"] = random => Math.Round(LogNormal.Sample(random, 1, 0.6), 1),
        ["costs"] = random => Math.Round(LogNormal.Sample(random, 6, 1.2)),
        ["costs with zeros"] = random => Bernoulli.Sample(random, 0.6) * Math.Round(LogNormal.Sample(random, 4, 1.5)),
        ["rare counts"] = random => Poisson.Sample(random, Gamma.Sample(random, 0.3, 1)),
        ["counts"] = random => Poisson.Sample(random, Gamma.Sample(random, 0.7, 0.2)),
    };

    public static TheoryData<string> Kinds => [.. Columns.Keys];

    [Theory]
    [InlineData("binary", "9"), InlineData("binary", "7 8 9"), InlineData("binary", "-99 9 99"), InlineData("binary", "12")]
    [InlineData("five points", "8 9"), InlineData("five points", "-5 -2 -1"), InlineData("five points", "50")]
    [InlineData("seven points", "9"), InlineData("centred scale", "-9"), InlineData("ages", "555 666 777 888 999")]
    [InlineData("ages", "-3 -1"), InlineData("ages", "1000 2000"), InlineData("changes", "-99 99"), InlineData("measurements", "99.9")]
    [InlineData("costs", "-999 -888 -777 -666"), InlineData("costs", "999"), InlineData("costs", "-1234 9999999")]
    [InlineData("costs with zeros", "-2 -1"), InlineData("counts", "-9 -8 -2 -1")]
    [InlineData("rare counts", "66 77 88 99")]
    public void Codes_are_found_whatever_they_are_and_however_many(string kind, string listed)
    {
        double[] codes = [.. listed.Split(' ').Select(code => double.Parse(code, CultureInfo.InvariantCulture))];
        var random = new Random(5);
        var values = Draw(kind, random, 400);
        foreach (var (place, code) in codes.SelectMany(code => Enumerable.Repeat(code, 8)).Index())
        {
            values[7 * place] = code;
        }

        Assert.Equal(codes, SuspectedCodes.In(values).Select(suspect => suspect.Value));
    }

    /// <summary>
    /// The last two stand for a cluster-level column of 24 clusters. In shuffled rows, one cluster's 9 beside the others'
    /// 0 to 7 looks just like a code.
    /// </summary>
    [Theory, MemberData(nameof(Kinds))]
    public void Honest_columns_seldom_get_a_note(string kind)
    {
        const int Trials = 400;
        var random = new Random(11);
        (int, int, bool)[] layouts = [(30, 1, false), (200, 1, false), (1000, 1, false), (24, 20, false), (24, 20, true)];
        foreach (var (draws, repeats, shuffled) in layouts)
        {
            var alarms = Enumerable.Range(0, Trials).Count(_ =>
            {
                double[] values = [.. Draw(kind, random, draws).SelectMany(value => Enumerable.Repeat(value, repeats))];
                random.Shuffle(shuffled ? values : []);
                return SuspectedCodes.In(values).Count > 0;
            });
            output.WriteLine($"{kind}, {draws} x {repeats}{(shuffled ? " shuffled" : "")}: {alarms} of {Trials}");
            Assert.InRange(alarms, 0, (shuffled ? 0.14 : 0.04) * Trials);
        }
    }

    [SkippableFact]
    public void No_column_of_the_real_trials_gets_a_note() =>
        Assert.All(Directory.GetFiles(Needs.Shared("data"), "*.csv"), path =>
            Assert.Empty(Input.Read(path, input =>
                DescriptionPresentation.Of(path, FileDescription.Read(input, new TrialColumns("", "", ""))).Notes)));

    [Theory]
    [InlineData("b", "-99", "--family binomial"), InlineData("b", "9", "--family binomial")]
    [InlineData("k", "-1", "--family poisson"), InlineData("k", "999", "--family binomial --trials n")]
    [InlineData("k", "-8", "--family binomial --trials n"), InlineData("n", "-99", "--family binomial --trials n")]
    [InlineData("n", "-9", "--family poisson --exposure n"), InlineData("w", "-99", "--family binomial")]
    [InlineData("arm", "9", "--where arm!=NA"), InlineData("arm", "-99", "--treated 1 --control 0 --where arm!=NA")]
    [InlineData("s", "-99", "--strata s --where s!=NA")]
    public void A_refusal_that_a_code_causes_advises_what_cures_it(string column, string code, string model)
    {
        var cells = Cells
            .Plus("b", (_, r) => $"{r % 3 % 2}")
            .Plus("w", (_, r) => r % 3 == 0 ? "yes" : "no")
            .Plus("k", (_, r) => $"{r % 4}")
            .Plus("n", (_, r) => $"{5 + r % 3}")
            .Plus("s", (row, _) => $"{row[Site].Length}");
        cells = cells.With(Array.IndexOf(cells[0], column), (cell, line) => line % 40 == 0 ? code : cell);
        var options = $"--cluster site --treatment arm --outcome {(column is "b" or "w" ? column : "k")} {model}";
        var message = Assert.IsType<Refusal<AnalyzeRun>>(AnalyzeRun.Of(cells, options)).Problem.Message;
        Assert.Contains($"--missing {column}={code}", message, StringComparison.Ordinal);
        Assert.Equal(122, AnalyzeRun.Of(cells, $"{options} --missing {column}={code}").OrThrow().Trials[0].Outcome.Length);
    }

    [Fact]
    public void Counts_under_the_binomial_family_are_not_taken_for_codes()
    {
        var refusal = AnalyzeRun.Of(Cells.With(Y, (_, line) => $"{11 - line % 12}"), "--cluster site --treatment arm --outcome y --family binomial");
        refusal.Refused(Cause.InvalidOutcome, "add --trials");
    }

    [Fact]
    public void A_code_in_an_id_a_subgroup_or_a_condition_gets_a_note()
    {
        var cells = Cells
            .With(Site, (id, _) => id == "s1" ? "-99" : id[1..])
            .Plus("sex", (_, r) => r % 10 == 0 ? "9" : $"{1 + r % 2}")
            .Plus("age", (_, r) => r % 10 == 0 ? "999" : $"{20 + r % 40}");
        var notes = cells.Read(Samples.Columns.WithWhere("age>=18") with { Subgroup = "sex" }).OrThrow().Notes;
        Assert.All(["site=-99", "sex=9", "age=999"], advice => notes.Mentions($"--missing {advice}"));
    }

    private static double[] Draw(string kind, Random random, int count) =>
        [.. Enumerable.Range(0, count).Select(_ => Columns[kind](random))];
}
