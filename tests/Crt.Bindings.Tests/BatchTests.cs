namespace Crt.Bindings.Tests;

/// <summary>A batch's rows against each of its trials analyzed alone.</summary>
public class BatchTests
{
    private const int Trials = 60, Clusters = 10, Size = 5, Rows = Clusters * Size, Late = 55, LateRow = Late * Rows + 7;

    private static readonly string[] Roles = ["cluster=site", "treatment=arm", "outcome=y", "covariates=x"];

    /// <summary>R's NA once arithmetic has made it quiet. Its bits are those of a cell that holds a word.</summary>
    private static readonly double NA = BitConverter.Int64BitsToDouble(0x7FF8_0000_0000_07A2);

    [Theory]
    [InlineData("")]
    [InlineData("variance=model reml=TRUE")]
    [InlineData("estimator=all variance=cr2 level=0.9 threads=1")]
    [InlineData("estimator=cluster-ancova1 interval=normal pi=0.4 treated=0")]
    [InlineData("variance=kenward-roger reml=TRUE")]
    [InlineData("df=7 missing_covariates=drop")]
    [InlineData("where=x<0.9 permutations=20")]
    public void Each_row_is_that_of_its_trial_alone(string options)
    {
        // One trial has a constant covariate, one too few clusters, one its ids in falling order, and some lack values.
        var columns = Batch();
        columns["x"].AsSpan(3 * Rows, Rows).Fill(0.5);
        columns["arm"].AsSpan(9 * Rows, Rows).Sort();
        columns["arm"].AsSpan(9 * Rows, Rows).CopyTo(columns["site"].AsSpan(9 * Rows));
        columns["site"].AsSpan(5 * Rows, Rows).Reverse();
        for (int row = 30 * Rows; row < Trials * Rows; row += 11)
        {
            columns[row % 3 == 0 ? "x" : "y"][row] = row % 2 == 0 ? NA : double.NaN;
        }

        AssertAsAlone(columns, options.Split(' ', StringSplitOptions.RemoveEmptyEntries), refused: 9);
    }

    [Fact]
    public void The_trials_rows_may_be_in_any_order()
    {
        int[] order = [.. Enumerable.Range(0, Trials * Rows)];
        new Random(2).Shuffle(order.AsSpan(20 * Rows));
        AssertAsAlone(Batch().ToDictionary(column => column.Key, column => Array.ConvertAll(order, row => column.Value[row])), []);
    }

    [Theory]
    [InlineData("site", double.NaN), InlineData("y", double.PositiveInfinity), InlineData("x", 1e200)]
    [InlineData("arm", 2), InlineData("arm", 0), InlineData("site", 8)]
    public void A_bad_cell_is_the_fault_of_its_own_trial(string column, double value)
    {
        var columns = Batch();
        columns[column][LateRow] = value;
        AssertAsAlone(columns, [], refused: Late);
    }

    [Theory]
    [InlineData("y", 0.25), InlineData("arm", 1), InlineData("x", 1e-200)]
    public void So_is_a_column_that_the_core_refuses(string column, double value)
    {
        var columns = Batch();
        columns[column].AsSpan(Late * Rows, Rows).Fill(value);
        AssertAsAlone(columns, [], refused: Late);
    }

    [Theory]
    [InlineData("y", 999), InlineData("x", -99), InlineData("y", 99.9), InlineData("x", -999.99)]
    public void One_likely_code_among_all_the_trials_gets_a_warning(string column, double code)
    {
        var columns = Batch();
        Assert.DoesNotContain(Fit(columns, []).NoteDetails, note => note.Code == "suspected-code");
        columns[column][LateRow] = code;
        var warning = Assert.Single(Fit(columns, []).NoteDetails, note => note.Code == "suspected-code");
        Assert.StartsWith(FormattableString.Invariant($"'{column}' holds {code} in 1 row"), warning.Text, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(1, false), InlineData(2, true)]
    public void Ids_that_start_again_in_each_trial_are_repeated_visits_only_within_one(int visits, bool warned)
    {
        var columns = Batch();
        columns["id"] = [.. Enumerable.Range(0, Trials * Rows).Select(row => (double)(row % Rows / visits))];
        Assert.Equal(warned, Fit(columns, []).NoteDetails.Any(note => note.Code == "repeated-visits"));
    }

    private static Answer Fit(Dictionary<string, double[]> columns, string[] options) =>
        new PinnedTable(columns).Ask(["fit_many", "by=run", .. Roles, .. options]);

    /// <summary>Only the trial that is named has no estimate. Alone it is refused for the same cause.</summary>
    private static void AssertAsAlone(Dictionary<string, double[]> columns, string[] options, int refused = -1)
    {
        var batch = Fit(columns, options).Frames[0].Columns.ToDictionary(column => column.Name);
        Assert.Equal(columns["run"].Distinct().Select(run => $"{run}"), batch["group"].Texts.Distinct());
        for (int trial = 0; trial < Trials; trial++)
        {
            int[] places = [.. batch["group"].Texts.Index().Where(row => row.Item == $"{trial}").Select(row => row.Index)];
            var own = new PinnedTable(columns.Where(column => column.Key != "run").ToDictionary(
                column => column.Key, column => column.Value.Where((_, row) => columns["run"][row] == trial).ToArray()));
            Answer Alone() => own.Ask(["analyze", .. Roles, .. options]);
            if (trial == refused)
            {
                string cause = Names.Of(Assert.Throws<ProblemException>(Alone).Problem.Cause);
                Assert.Equal(cause, batch["status"].Texts[places[0]]);
                continue;
            }

            ResultColumn[] shared = Array.FindAll(Alone().Frames[0].Columns, column => batch.ContainsKey(column.Name));
            Assert.Superset(new HashSet<string> { "status", "estimate", "se", "df", "pValue" }, shared.Select(column => column.Name).ToHashSet());
            Assert.All(shared, alone =>
            {
                ResultColumn together = batch[alone.Name];
                Assert.Equal(alone.Texts, places.Take(alone.Texts.Length).Select(place => together.Texts[place]));
                Assert.Equal(alone.Numbers, places.Take(alone.Numbers.Length).Select(place => together.Numbers[place]), (a, b) =>
                    a.Equals(b) || (double.IsFinite(a) && Math.Abs(a - b) <= 1e-9 * (1 + Math.Abs(a))));
            });
        }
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
