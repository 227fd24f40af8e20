namespace Crt.IO;

/// <summary>The columns that a reader is to fill, and where each row came from.</summary>
internal sealed class WantedColumns
{
    private readonly List<int> places = [];

    public WantedColumns(string file, TrialColumns options, string by)
    {
        (File, Options) = (file, options);
        Missing = new MissingCodes(options.Missing);
        foreach (string name in options.Categorical)
        {
            AnalysisOptions.Require(
                options.Covariates.Any(covariate => Same(covariate, name)),
                $"--categorical names '{name}', which is not a covariate. Add it to --covariates too.");
        }

        Cluster = new Column(options.Cluster, ColumnRole.Identifier, this);
        Treatment = new Column(options.Treatment, ColumnRole.Category, this);
        Outcome = new Column(options.Outcome, options.Event.Length > 0 ? ColumnRole.Category : ColumnRole.Value, this);
        Covariates =
        [
            .. options.Covariates.Select(name => new Column(
                name,
                options.Categorical.Any(coded => Same(coded, name)) ? ColumnRole.Category : ColumnRole.Value,
                this)),
        ];
        Strata = options.Strata.Length > 0 ? new Column(options.Strata, ColumnRole.Identifier, this) : null;
        By = by.Length > 0 ? new Column(by, ColumnRole.Identifier, this) : null;
        All = [Cluster, Treatment, Outcome, .. Covariates, .. new[] { Strata, By }.OfType<Column>()];
        Limits.Require(Covariates.Length <= Limits.Covariates, $"There are {Covariates.Length} covariates; the limit is {Limits.Covariates}.");
    }

    /// <summary>The file's name, and its sheet once that is chosen.</summary>
    public string File { get; set; }

    /// <summary>What the file calls a row's place: a line, a row or an observation.</summary>
    public string Unit { get; set; } = "line";

    /// <summary>Whether a lone point between digits may separate thousands, as it may where fields end in semicolons.</summary>
    public bool PointMayGroup { get; set; }

    public TrialColumns Options { get; }

    public MissingCodes Missing { get; }

    public Column Cluster { get; }

    public Column Treatment { get; }

    public Column Outcome { get; }

    public Column[] Covariates { get; }

    public Column? Strata { get; }

    public Column? By { get; }

    public Column[] All { get; }

    public List<string> Notes { get; } = [];

    public int Rows => places.Count;

    /// <summary>How many of the wanted names a row of cells holds, which is how the header is found.</summary>
    public int Matches(string[] cells) => All.Count(column => Array.Exists(cells, cell => Same(cell, column.Name)));

    /// <summary>Which of some rows is the header: the first with the most wanted names, then with the most cells.</summary>
    public int FindHeader(List<string[]> rows) =>
        Enumerable.Range(0, rows.Count).DefaultIfEmpty(-1).MaxBy(row => row < 0 ? 0 : Likeness(rows[row]));

    public long Likeness(string[] cells) => ((long)Matches(cells) << 32) + cells.Count(cell => cell.Length > 0);

    /// <summary>Finds each column of <see cref="All"/> in the header.</summary>
    public int[] Locate(string[] header)
    {
        Limits.Require(
            header.Length <= FileLimits.Columns,
            $"{File} has {header.Length:N0} columns; the limit is {FileLimits.Columns:N0}. Save only those that are needed.");
        int[] positions = Array.ConvertAll(All, column => Locate(header, column));
        for (int c = 0; c < 3 + Covariates.Length; c++)
        {
            AnalysisOptions.Require(
                Array.IndexOf(positions, positions[c]) == c,
                $"Column '{All[c].Name}' is named twice among the cluster, the treatment, the outcome and the covariates. Give each column one role.");
        }

        return positions;
    }

    public void BeginRow(int place)
    {
        if (places.Count == FileLimits.Rows || (places.Count + 1L) * All.Length > Limits.Cells)
        {
            RequireRows(places.Count + 1L);
        }

        places.Add(place);
    }

    public void RequireRows(long rows) => Limits.Require(rows <= FileLimits.Rows && rows * All.Length <= Limits.Cells,
        $"{File} is past the limit of {FileLimits.Rows:N0} rows, or of {Limits.Cells:N0} values in the columns used. Split it.");

    public string Place(int row) => Invariant($"{Unit} {places[row]}");

    public ProblemException Fault(int row, string message, Cause cause = Cause.InvalidData) => new(cause, $"{File}, {Place(row)}: {message}");

    private static bool Same(string a, string b) => Column.Fold(a) == Column.Fold(b);

    private int Locate(string[] header, Column column)
    {
        int[] alike = [.. Enumerable.Range(0, header.Length).Where(c => header[c].Length > 0 && Same(header[c], column.Name))];
        int[] exact = Array.FindAll(alike, c => header[c] == column.Name.Trim());
        int[] found = exact.Length > 0 ? exact : alike;
        if (found.Length != 1)
        {
            throw found.Length == 0
                ? new ProblemException(
                    Cause.UnknownName,
                    $"{File} has no column '{column.Name}'. {Spelling.Suggest(column.Name, header.Where(name => name.Length > 0))}")
                : new ProblemException(
                    Cause.Ambiguous,
                    Invariant($"{File} has more than one column '{column.Name}': numbers {found[0] + 1} and {found[1] + 1}. Rename one."));
        }

        column.Name = header[found[0]];
        return found[0];
    }
}
