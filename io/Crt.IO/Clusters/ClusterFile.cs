namespace Crt.IO;

/// <summary>
/// Reads a list of clusters to randomize, in the formats and by the rules of <see cref="TrialFile"/>.
/// </summary>
public static class ClusterFile
{
    /// <summary>Reads a file, or standard input if the path is "-".</summary>
    public static Result<ClusterData> Read(string path, ClusterColumns columns) =>
        Result<ClusterData>.Catching(() => Input.Read(path, input => Load(input, columns)));

    internal static ClusterData Load(ICells cells, ClusterColumns columns)
    {
        CheckRoles(columns);
        var request = new TrialRequest(columns.AsTrialColumns(), "", isTrial: false);
        var log = new ReadingLog();
        Frame frame = new Gathering(request, log).Read(cells);
        Column clusters = frame[request.Cluster];
        ImmutableArray<string> ids = clusters.ShownIdentifiers("cluster id", log.Notes).Texts(..);
        RequireOneRowEach(clusters);
        RefuseTotals(clusters, ids);
        return new ClusterData(ids)
        {
            Balance = [.. request.Covariates.Select(wanted => Complete(frame[wanted], log.Notes))],
            Strata =
                request.Strata is { } strata ? frame[strata].ShownIdentifiers("stratum", log.Notes).Texts(..) : [],
            NoteDetails = [.. log.Notes.Distinct()],
        };
    }

    private static void CheckRoles(ClusterColumns columns)
    {
        bool IsBalanced(string name) => columns.Balance.Any(other => Column.Fold(other) == Column.Fold(name));
        AnalysisOptions.Require(
            !IsBalanced(columns.Cluster) && Column.Fold(columns.Strata) != Column.Fold(columns.Cluster),
            $"'{columns.Cluster}' holds the cluster ids, so it cannot be balanced or be the strata. "
                + $"Give each column one role.");
        foreach (string name in columns.Categorical)
        {
            AnalysisOptions.Require(
                IsBalanced(name),
                $"{Flags.Categorical} names '{name}', which is not balanced. Add it to {Flags.Balance} too.");
        }
    }

    private static void RequireOneRowEach(Column clusters)
    {
        for (int row = 0; row < clusters.Rows; row++)
        {
            Word cluster = clusters.Words[Column.WordOf(clusters.Cells[row])];
            if (cluster.FirstRow != row)
            {
                throw clusters.Fault(
                    row,
                    $"cluster '{cluster.Text}' is listed twice; it is on {clusters.PlaceOf(cluster.FirstRow)} too. "
                        + "Give one row for each cluster.");
            }
        }
    }

    private static void RefuseTotals(Column clusters, ImmutableArray<string> ids)
    {
        if (ids is [.., var last] && Column.Fold(last).TrimEnd(':') is "TOTAL" or "TOTALS" or "GRAND TOTAL" or "SUM")
        {
            throw clusters.Fault(
                ids.Length - 1,
                $"the last cluster is '{last}', which looks like a row of totals. Remove it, or rename the cluster.");
        }
    }

    /// <summary>Nothing is filled in, since the allocation would then rest on a value that nobody chose.</summary>
    private static Covariate Complete(Column column, List<Note> notes)
    {
        Covariate covariate = CovariateValues.Of(column, notes).AsCovariate(..);
        int gap = Enumerable.Range(0, column.Rows).FirstOrDefault(covariate.IsMissing, -1);
        if (gap >= 0)
        {
            double cell = column.Cells[gap];
            string found = Column.IsMissing(cell) ? "missing" : $"{Coding.Show(column, cell)}, which is no answer";
            throw column.Fault(
                gap,
                $"the balance column '{column.Name}' is {found}. "
                    + $"Fill it in, or leave the column out of {Flags.Balance}.");
        }

        return covariate;
    }
}
