using System.Runtime.InteropServices;

namespace Crt.Bindings;

/// <summary>
/// Cuts the caller's columns into trials, and gives up on any that a data rule would change or refuse.
/// </summary>
internal sealed class PlainTrials
{
    private readonly Piece[] clusters, arms;
    private readonly PlainNumbers outcome;
    private readonly PlainNumbers[] covariates;
    private readonly string? treated, control;
    private readonly List<(int Table, int Start, int End)> spans = [];

    private PlainTrials(Piece[] clusters, Piece[] arms, Piece[] groups, PlainNumbers[] numbers, TrialData first)
    {
        (this.clusters, this.arms, outcome, covariates) = (clusters, arms, numbers[0], numbers[1..]);
        treated = arms[0].TextAt(first.Treated.IndexOf(true));
        control = arms[0].TextAt(first.Treated.IndexOf(false));
        for (int table = 0; table < groups.Length; table++)
        {
            for (int start = 0; start < groups[table].Rows; start = spans[^1].End)
            {
                spans.Add((table, start, groups[table].RunEnd(start, groups[table].Rows)));
            }
        }

        Groups = [.. spans.Select(span => groups[span.Table].TextAt(span.Start) ?? "")];
    }

    /// <summary>Each trial's name.</summary>
    public string[] Groups { get; }

    /// <param name="question">Names the columns.</param>
    /// <param name="first">The first trial, as the data rules read it.</param>
    public static PlainTrials? Of(Question question, TrialData first)
    {
        Piece[] Named(string name) => question.Table!.Known(name) ?? [];
        Piece[] Given(string option) => Named(question.Values[option].First());
        (Piece[] clusters, Piece[] arms, Piece[] groups) = (Given("cluster"), Given("treatment"), Given("by"));
        string[] names = [first.OutcomeName, .. first.Covariates.Select(covariate => covariate.Name)];
        Piece[][] numbers = Array.ConvertAll(names, Named);
        bool Aligned(Piece[] column) =>
            column.Length > 0 && column.Select(piece => piece.Rows).SequenceEqual(groups.Select(piece => piece.Rows));
        if (Array.Exists(groups, piece => piece.Rows == 0)
            || !new[] { clusters, arms, groups }.All(column => Aligned(column) && ArePlainIds(column))
            || !numbers.All(column => Aligned(column) && Array.TrueForAll(column, piece => piece.IsBareNumbers)))
        {
            return null;
        }

        PlainNumbers[] values = [.. names.Zip(numbers, (name, column) => new PlainNumbers(name, column))];
        var trials = new PlainTrials(clusters, arms, groups, values, first);
        HashSet<string> different = [.. trials.Groups];
        return different.Count == trials.Groups.Length && !different.Contains("") ? trials : null;
    }

    /// <summary>One trial, or null if it is not plain. Several threads may call it at once.</summary>
    public Trial? Read(int trial)
    {
        (int table, int start, int end) = spans[trial];
        var columns = new NumericCovariate[covariates.Length];
        for (int c = 0; c < columns.Length; c++)
        {
            if (covariates[c].Read(table, start, end) is not { } covariate)
            {
                return null;
            }

            columns[c] = covariate;
        }

        return outcome.Read(table, start, end) is { } outcomes
            && outcomes.Values.AsSpan().ContainsAnyExcept(outcomes.Values[0])
            && Clusters(clusters[table], arms[table], start, end) is { } units
            ? GroupedRows.Of([.. units], outcomes, ImmutableCollectionsMarshal.AsImmutableArray(columns))
            : null;
    }

    /// <summary>Once every trial is read: whether some numbers look like codes for a missing value.</summary>
    public bool HasSuspectedCodes() =>
        outcome.HasSuspectedCodes() || Array.Exists(covariates, column => column.HasSuspectedCodes());

    /// <summary>
    /// Bare numbers, or else words of which none would be taken as missing, trimmed, merged or remarked on.
    /// </summary>
    private static bool ArePlainIds(Piece[] pieces)
    {
        if (Array.TrueForAll(pieces, piece => piece.IsBareNumbers))
        {
            return true;
        }

        var words = new Column("", ColumnRole.Identifier, _ => default);
        foreach (string[] own in pieces.Select(piece => piece.Words).Distinct())
        {
            bool repeats = own.Length > 1 && own.Distinct().Count() < own.Length;
            if (repeats || Array.Exists(own, word => MissingCodes.IsUsual(word) || word != word.Trim()))
            {
                return false;
            }

            Array.ForEach(own, word => words.AddText(word));
        }

        List<string> notes = [];
        Lookalikes.Note(words, "ids", notes);
        return notes.Count == 0 && Array.TrueForAll(pieces, piece => piece.HasWords);
    }

    /// <summary>Null unless each cluster's rows are together and in one arm, and both arms are there.</summary>
    private List<Cluster>? Clusters(Piece ids, Piece arm, int start, int end)
    {
        var found = new List<Cluster>(64);
        (double last, bool rising, int treatedClusters) = (double.NegativeInfinity, true, 0);
        for (int row = start; row < end;)
        {
            string? given = arm.TextAt(row);
            bool isTreated = given == treated;
            if (!isTreated && given != control)
            {
                return null;
            }

            // A cluster that runs on into the other arm is found twice, and so is not together.
            for (int armEnd = arm.RunEnd(row, end); row < armEnd; row += found[^1].Size)
            {
                double number = ids.NumberAt(row);
                if (ids.TextOf(number) is not { } id)
                {
                    return null;
                }

                (rising, last) = (rising && number > last, number);
                treatedClusters += isTreated ? 1 : 0;
                found.Add(new Cluster(id, isTreated, ids.RunEnd(row, armEnd) - row, ""));
            }
        }

        bool together = rising || found.DistinctBy(cluster => cluster.Id).Count() == found.Count;
        return together && treatedClusters > 0 && treatedClusters < found.Count ? found : null;
    }
}
