namespace Crt.IO;

/// <summary>A file's columns, read and understood: one trial, or one for each value of a grouping column.</summary>
internal sealed class TrialTable
{
    private readonly TrialData data;
    private readonly ImmutableArray<string> groups = [];

    public TrialTable(WantedColumns table)
    {
        if (table.Rows == 0)
        {
            throw new ProblemException(Cause.InvalidData, $"{table.File} has a header but no rows of data.");
        }

        int[] rows = [.. Enumerable.Range(0, table.Rows)];
        Column arms = table.Treatment;
        new ColumnValues(table, rows).RequireComplete(table.Cluster, "cluster id", rows);
        new ColumnValues(table, rows).RequireComplete(arms, "treatment", rows);
        (int treated, int control) = Coding.Arms(arms, table.Options);
        (Treated, Control) = (arms.LabelOf(arms.Words[treated]), arms.LabelOf(arms.Words[control]));
        table.Notes.Insert(0, $"In '{arms.Name}', {Coding.Show(arms, arms.Words[treated])} was taken as treated and {Coding.Show(arms, arms.Words[control])} as control.");
        RequireOneArmPerCluster(table);
        if (arms.Words.Count > 2)
        {
            rows = Array.FindAll(rows, row => Column.WordOf(arms.Cells[row]) is var arm && (arm == treated || arm == control));
            table.Notes.Add($"Left out {Names.Count(table.Rows - rows.Length, "row")} in other arms.");
        }

        var values = new ColumnValues(table, rows);
        data = new TrialData(
            values.Identifiers(table.Cluster, "cluster id"),
            values.Select(arms, cell => Column.WordOf(cell) == treated),
            values.Outcome())
        {
            Covariates = [.. table.Covariates.Select(values.Covariate)],
            Strata = table.Strata is null ? [] : values.Identifiers(table.Strata, "stratum"),
            OutcomeName = table.Outcome.Name,
            MissingCovariates = table.Options.MissingCovariates,
        };
        groups = table.By is null ? [] : values.Identifiers(table.By, "group");
        if (table.Options.MissingCovariates == MissingCovariates.Error && table.By is null)
        {
            int[] analyzed = [.. rows.Where((_, r) => !double.IsNaN(data.Outcome[r]))];
            Array.ForEach(table.Covariates, column => values.RequireComplete(column, "covariate", analyzed));
        }

        Notes = [.. table.Notes];
    }

    public string Treated { get; }

    public string Control { get; }

    /// <summary>What was assumed in reading, which holds for every group.</summary>
    public ImmutableArray<string> Notes { get; }

    public TrialData Whole() => data with { Notes = Notes };

    /// <summary>The groups in order of first appearance.</summary>
    public IEnumerable<(string Group, TrialData Data)> Groups() => Enumerable.Range(0, groups.Length).GroupBy(row => groups[row]).Select(rows =>
    {
        ImmutableArray<T> Pick<T>(ImmutableArray<T> column) => column.IsEmpty ? [] : [.. rows.Select(row => column[row])];
        return (rows.Key, data with
        {
            Clusters = Pick(data.Clusters),
            Treated = Pick(data.Treated),
            Outcome = Pick(data.Outcome),
            Strata = Pick(data.Strata),
            Covariates = [.. data.Covariates.Select<Covariate, Covariate>(covariate => covariate is NumericCovariate numeric
                ? numeric with { Values = Pick(numeric.Values) }
                : new CategoricalCovariate(covariate.Name, Pick(((CategoricalCovariate)covariate).Values)))],
        });
    });

    /// <summary>
    /// Checked here for a single trial so that the message has lines, and so that a cluster which strays into an arm
    /// that is left out is caught too. In a batch it is each trial's own failure.
    /// </summary>
    private static void RequireOneArmPerCluster(WantedColumns table)
    {
        Span<double> clusters = table.Cluster.Cells, arms = table.Treatment.Cells;
        for (int row = 0; table.By is null && row < clusters.Length; row++)
        {
            Word cluster = table.Cluster.Words[Column.WordOf(clusters[row])];
            int here = Column.WordOf(arms[row]), before = Column.WordOf(arms[cluster.FirstRow]);
            if (here != before)
            {
                throw table.Fault(row, $"the treatment '{table.Treatment.Name}' varies within cluster '{cluster.Text}': it is '{table.Treatment.Words[here].Text}' here and "
                    + $"'{table.Treatment.Words[before].Text}' on {table.Place(cluster.FirstRow)}. Correct it, or if the arms reuse cluster ids, make the ids distinct.", Cause.VariesWithinCluster);
            }
        }
    }
}
