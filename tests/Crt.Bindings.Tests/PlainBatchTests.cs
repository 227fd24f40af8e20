using Crt.Requests;

namespace Crt.Bindings.Tests;

/// <summary>The short way through a batch against the command's way.</summary>
public class PlainBatchTests
{
    private const int Trials = 40, Clusters = 10, Size = 5, Rows = Clusters * Size, LateRow = 35 * Rows + 7;

    private static readonly string[] Roles = ["fit_many", "cluster=site", "treatment=arm", "outcome=y", "covariates=x", "by=run"];

    [Theory]
    [InlineData("")]
    [InlineData("variance=model reml=TRUE")]
    [InlineData("estimator=all variance=cr2 level=0.9 threads=1")]
    [InlineData("estimator=cluster-ancova1 interval=normal pi=0.4 treated=0")]
    [InlineData("variance=kenward-roger reml=TRUE")]
    [InlineData("df=7")]
    public void A_plain_batch_gives_the_command_s_columns_and_notes(string options)
    {
        // One trial has a constant covariate, one too few clusters, and one its ids in falling order.
        var columns = Batch();
        columns["x"].AsSpan(3 * Rows, Rows).Fill(0.5);
        columns["arm"].AsSpan(9 * Rows, Rows).CopyTo(columns["site"].AsSpan(9 * Rows));
        columns["arm"].AsSpan(9 * Rows, Rows).Sort();
        columns["site"].AsSpan(9 * Rows, Rows).Sort();
        columns["site"].AsSpan(5 * Rows, Rows).Reverse();

        var (plain, full) = BothWays(columns, options.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        var expected = full();
        Assert.True(plain is not null, "The batch was not taken as plain. BatchResults may lack a new field of the results.");
        Assert.Equal(expected.Notes, plain.Notes);
        Assert.Equal(Outline(expected), Outline(plain));
        Assert.All(expected.Frames[0].Columns.Zip(plain.Frames[0].Columns), pair =>
        {
            Assert.Equal(pair.First.Texts, pair.Second.Texts);
            Assert.Equal(pair.First.Numbers, pair.Second.Numbers, (a, b) =>
                a.Equals(b) || (double.IsFinite(a) && Math.Abs(a - b) <= 1e-9 * (1 + Math.Abs(a))));
        });
    }

    [Theory]
    [InlineData("y", double.NaN), InlineData("x", double.NaN), InlineData("site", double.NaN), InlineData("run", double.NaN)]
    [InlineData("y", double.PositiveInfinity), InlineData("x", 1e200), InlineData("y", 999), InlineData("x", -99)]
    [InlineData("y", 99.9), InlineData("x", -999.99)]
    [InlineData("arm", 2), InlineData("arm", 0), InlineData("site", 9), InlineData("run", 2)]
    public void One_cell_that_a_data_rule_would_act_on_sends_the_batch_the_command_s_way(string column, double value)
    {
        var columns = Batch();
        columns[column][LateRow] = value;
        Assert.Null(BothWays(columns, []).Plain);
    }

    [Theory]
    [InlineData("y", 0.25), InlineData("arm", 1), InlineData("x", 1e-200)]
    public void So_does_a_trial_that_the_core_would_refuse(string column, double value)
    {
        var columns = Batch();
        columns[column].AsSpan(35 * Rows, Rows).Fill(value);
        Assert.Null(BothWays(columns, []).Plain);
    }

    [Theory]
    [InlineData("where=x<5"), InlineData("missing=0.5"), InlineData("permutations=20")]
    public void And_an_option_that_it_does_not_know_to_be_harmless(string option) =>
        Assert.Null(BothWays(Batch(), [option]).Plain);

    private static IEnumerable<(string, ValueKind)> Outline(Answer answer) =>
        answer.Frames[0].Columns.Select(column => (column.Name, column.Kind));

    private static (Answer? Plain, Func<Answer> Full) BothWays(Dictionary<string, double[]> columns, string[] options)
    {
        var table = new PinnedTable(columns);
        var question = new Question([.. Roles, .. options], [table.Given()]);
        var request = new AnalyzeRequest(question.Command);
        var backendOf = question.TakeThreads();
        var parsed = question.Parse();
        AnalyzeAnswer Analyzed(InputRecord record) => request.Answer(parsed, record, backendOf(parsed), new Runner(default));
        Answer Full() => Answer.OfBatch(Analyzed(question.Record()).Present(influence: false));
        return (PlainBatch.Fit(question, Analyzed, default), Full);
    }

    private static Dictionary<string, double[]> Batch()
    {
        var random = new Random(1);
        double[] Each(Func<int, double> value) => [.. Enumerable.Range(0, Trials * Rows).Select(value)];
        double[] effects = Each(_ => random.NextDouble());
        return new()
        {
            ["run"] = Each(row => row / Rows),
            ["site"] = Each(row => row / Size % Clusters),
            ["arm"] = Each(row => row / Size % 2),
            ["x"] = Each(_ => random.NextDouble()),
            ["y"] = Each(row => effects[row / Size] + 2 * random.NextDouble()),
        };
    }
}
