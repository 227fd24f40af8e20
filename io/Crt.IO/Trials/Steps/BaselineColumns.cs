namespace Crt.IO;

/// <summary>
/// The covariates and the subgroup of the individuals analyzed. The core fills a cluster-level one from the rows that
/// it is given; where those are only a part of the file, the whole file says what is cluster-level, and gives values.
/// </summary>
internal sealed class BaselineColumns(Frame frame, TrialRequest request, Selection people, List<string> notes)
{
    private readonly List<string> individualLevel = [];
    private readonly Lazy<ClusterScopes> scopes = new(() => new ClusterScopes(frame, request));

    /// <summary>Those read so far that have blanks, and that the whole file shows to vary within clusters.</summary>
    public ImmutableArray<string> IndividualLevel => [.. individualLevel];

    private ClusterScopes Scopes => scopes.Value;

    private bool IsWholeFile => frame.Rows == frame.Whole().Rows && request.By is null && people.Visits is null;

    public Column Covariate(Wanted wanted) => Filled(wanted, isSubgroup: false);

    public Column Subgroup(Wanted wanted) => Filled(wanted, isSubgroup: true);

    private Column Filled(Wanted wanted, bool isSubgroup)
    {
        Column own = people.Covariate(frame[wanted]);
        if (IsWholeFile || !(own.Select(Column.IsMissing).Contains(true) || new NonAnswers(own).Any))
        {
            return own;
        }

        Column whole = frame.Whole()[wanted];
        var nonAnswers = new NonAnswers(whole);
        bool losesNonAnswers = CovariateValues.LosesNonAnswers(whole, nonAnswers, isSubgroup);
        bool IsValue(double cell) => !Column.IsMissing(cell) && !(losesNonAnswers && nonAnswers.Has(cell));
        int[] given = Array.FindAll(Scopes.Rows, row => IsValue(whole.Cells[row]));
        (int, double) ValueOf(int row) => (whole.WordAt(row), whole.Cells[row]);
        foreach (ClusterScope scope in Scopes.All)
        {
            if (ClusterCovariates.Sources(given, scope.ClusterOf, ValueOf) is { } sources)
            {
                Func<int, bool> mayTake = scope.SpansGroups ? InGroupsThatHaveIt(whole.Name, given) : _ => true;
                int SourceOf(int row) => mayTake(row) ? sources.GetValueOrDefault(scope.ClusterOf(row), -1) : -1;
                return Spread(own, whole, scope, SourceOf);
            }
        }

        // Among separate trials it may still be cluster-level in some, which the core finds for each.
        if (!Scopes.AreSeparateTrials)
        {
            individualLevel.Add(whole.Name);
        }

        return own;
    }

    /// <summary>A group without any value may be another trial, which has the same ids and did not record it.</summary>
    private Func<int, bool> InGroupsThatHaveIt(string name, int[] given)
    {
        HashSet<int> having = [.. given.Select(Scopes.GroupOf)];
        bool MayTake(int row) => having.Contains(Scopes.GroupOf(row)) || having.Contains(-1) || Scopes.GroupOf(row) < 0;
        Column groups = Scopes.Groups!;
        string[] without =
        [
            .. Enumerable.Range(0, frame.Rows)
                .Select(frame.RowInWhole)
                .Where(row => !MayTake(row))
                .Select(row => groups.TextOf(groups.Cells[row]))
                .Distinct(),
        ];
        if (without.Length > 0 && given.Length > 0)
        {
            notes.Add($"'{name}' has no value where '{groups.Name}' is {Names.Some(without, 4)}, "
                + "and got none from the other groups, which may be other trials. "
                + "If they share their clusters, give it in a file of clusters, with --join.");
        }

        return MayTake;
    }

    /// <param name="own">The individuals' own cells.</param>
    /// <param name="whole">Every row's.</param>
    /// <param name="scope">Which rows share a value.</param>
    /// <param name="sourceOf">The row that has the value for a row, or -1.</param>
    private Column Spread(Column own, Column whole, ClusterScope scope, Func<int, int> sourceOf)
    {
        int[] rows = new int[own.Cells.Length];
        int filled = 0;
        bool crossed = false;
        for (int place = 0; place < rows.Length; place++)
        {
            (int ownRow, int anyRow) = people.CovariateRow(place);
            int row = frame.RowInWhole(anyRow);
            bool isBlank = Column.IsMissing(own.Cells[place]);
            rows[place] = !isBlank ? row : ownRow >= 0 || scope.SpansVisits ? sourceOf(row) : -1;
            if (isBlank && rows[place] >= 0)
            {
                filled++;
                crossed |= !frame.Keeps(rows[place]) || Scopes.GroupOf(rows[place]) != Scopes.GroupOf(row);
            }
        }

        if (filled == 0)
        {
            return own;
        }

        string shared = crossed
            ? " Some got it from a row with the same cluster id that is in another group or was left out."
            : "";
        notes.Add(ClusterCovariates.Note(own.Name, filled) + shared);
        return whole.Take(rows, own.PlaceOf);
    }
}
