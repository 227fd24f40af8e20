using System.Globalization;
using System.Text.RegularExpressions;

namespace Crt.Bindings.Tests;

public partial class FrameTests
{
    private const string Trial = "analyze cluster=site treatment=arm covariates=x";

    [Theory]
    [InlineData($"{Trial} outcome=y estimator=all permutations=200")]
    [InlineData($"{Trial} outcome=y subgroup=band")]
    [InlineData($"{Trial} outcome=y outcome=event alternative=less margin=0.5")]
    [InlineData($"{Trial} outcome=y estimand=cluster by=band")]
    [InlineData($"{Trial} outcome=event family=binomial estimator=gee-ancova1 estimator=mixed-ancova1 subgroup=band")]
    [InlineData("randomize cluster=row seed=1 balance=x,band candidates=500")]
    [InlineData("simulate scenario=study1-1 clusters=20,30 replicates=100")]
    [InlineData("power solve=clusters cluster_size=20 icc=0.05 effect=0.6 replicates=200")]
    public void Every_number_in_a_printed_table_is_in_a_frame(string arguments)
    {
        var answer = Ask(arguments);
        double[] held = [.. answer.Frames.SelectMany(frame => frame.Columns).SelectMany(NumbersIn)];
        var printed = answer.Lines.SkipWhile(line => line.Length > 0).SelectMany(line => Number().Matches(line)).ToArray();
        Assert.InRange(printed.Length, 8, int.MaxValue);

        // A share may be printed as a percentage, and a log ratio as the ratio.
        Assert.All(printed, number =>
        {
            var (shown, half) = (double.Parse(number.Value, CultureInfo.InvariantCulture), 0.5001 * Math.Pow(10, -number.Groups[1].Length));
            Assert.Contains(held, value => new[] { value, 100 * value, Math.Exp(value) }.Any(form => Math.Abs(form - shown) <= half));
        });
    }

    [Fact]
    public void What_JSON_must_write_as_null_is_infinite_in_a_frame()
    {
        var normal = Ask($"{Trial} outcome=y interval=normal subgroup=band");
        Assert.Equal([double.PositiveInfinity], Column(normal, "results", "df"));
        Assert.Equal([double.PositiveInfinity], Column(normal, "results", "df[1]"));
        Assert.Equal([double.PositiveInfinity, double.PositiveInfinity], Column(normal, "subgroups", "df"));

        var unbounded = Ask($"{Trial} outcome=y permutations=200 where=site<6");
        Assert.Equal([double.NegativeInfinity], Column(unbounded, "results", "permutationCiLow"));
        Assert.Equal([double.PositiveInfinity], Column(unbounded, "results", "permutationCiHigh"));
    }

    [Fact]
    public void The_heading_s_counts_and_a_simulation_s_failures_are_frames_too()
    {
        Assert.Equal([4, 3], Column(Ask($"{Trial} outcome=y where=site<7"), "arms", "clusters"));
        var simulated = Ask("simulate scenario=study1-1 clusters=4,6 replicates=200 estimator=mixed-unadjusted");
        Assert.Equal([4, 6], Column(simulated, "failures", "clusters").Distinct());
        Assert.Equal(Column(simulated, "results", "failed").Sum(), Column(simulated, "failures", "replicates").Sum());
    }

    private static IEnumerable<double> NumbersIn(ResultColumn column) => column.Numbers.Concat(
        column.Texts.Select(text => double.TryParse(text, CultureInfo.InvariantCulture, out var number) ? number : double.NaN));

    private static double[] Column(Answer answer, string frame, string column) =>
        answer.Frames.Single(own => own.Name == frame).Columns.Single(own => own.Name == column).Numbers;

    private static Answer Ask(string arguments)
    {
        var random = new Random(3);
        double[] Each(Func<int, double> value) => [.. Enumerable.Range(0, 240).Select(value)];
        var table = new PinnedTable(new()
        {
            ["row"] = Each(row => row),
            ["site"] = Each(row => row / 20),
            ["arm"] = Each(row => row / 20 % 2),
            ["band"] = Each(row => row % 2),
            ["x"] = Each(_ => random.NextDouble()),
            ["y"] = Each(row => row / 20 % 3 + 4 * random.NextDouble()),
            ["event"] = Each(_ => random.Next(2)),
        });
        var words = arguments.Split(' ');
        return words[0] is "analyze" or "randomize" ? table.Ask(words) : Questions.Ask(words, [], default);
    }

    /// <summary>A number that is a word of its own, and not a bound such as that of p &lt; 0.0001.</summary>
    [GeneratedRegex(@"(?<=^|[ (])-?\d+(?:\.(\d+))?(?=$|[ ,)%])")]
    private static partial Regex Number();
}
