namespace Crt.IO;

/// <summary>A column that is asked for by name, and how its cells are to be kept.</summary>
internal sealed record Wanted(string Name, ColumnRole Role);

/// <summary>
/// One file or sheet as it is read: the columns that a reader is to fill, and where each row came from.
/// </summary>
/// <param name="file">Its name in messages.</param>
/// <param name="options">How to read it.</param>
internal sealed class Source(string file, TrialColumns options)
{
    private readonly List<int> places = [];
    private string[]? soughtKeys;
    private int unlisted;

    /// <summary>The file's name, and its sheet once that is chosen.</summary>
    public string File { get; set; } = file;

    /// <summary>What the file calls a row's place: a line, a row or an observation.</summary>
    public string Unit { get; set; } = "line";

    /// <summary>
    /// Whether a lone point between digits may separate thousands, as it may where fields end in semicolons.
    /// </summary>
    public bool PointMayGroup { get; set; }

    public TrialColumns Options { get; } = options;

    /// <summary>The columns to keep, if the file has them.</summary>
    public Wanted[] Wanted { get; init; } = [];

    /// <summary>Those of them without which the file is refused.</summary>
    public Wanted[] Required { get; init; } = [];

    /// <summary>Those of them by which the header and the sheet are recognized.</summary>
    public Wanted[] Sought { get; init; } = [];

    /// <summary>Further columns to keep, chosen once the header is known.</summary>
    public Func<string[], IEnumerable<Wanted>> Watch { get; init; } = _ => [];

    /// <summary>How the user names this file's sheet.</summary>
    public Phrase SheetOption { get; init; } = Flags.Sheet.With("NAME");

    /// <summary>Whether every column is summed up, and none is kept.</summary>
    public bool IsDescribed { get; init; }

    /// <summary>Set where the file holds several trials, so that a fault is only its own trial's.</summary>
    public GroupReading? Groups { get; init; }

    public Header Header { get; private set; } = new([]);

    public CellSink[] Sinks { get; private set; } = [];

    public Dictionary<Wanted, Column> Found { get; } = [];

    public List<Note> NoteDetails { get; } = [];

    public int Rows => places.Count + unlisted;

    public Place LastPlace => new(File, Unit, places[^1]);

    /// <summary>A name that goes on with a unit, as 'y (kg)' does, is a better guess for 'y' than 'x' is.</summary>
    public static ProblemException NoColumn(string files, string name, IEnumerable<string> names, Phrase? remark = null)
    {
        string[] known = [.. names.Where(other => other.Length > 0)];
        bool GoesOn(string other) => other.StartsWith(name + " ", StringComparison.OrdinalIgnoreCase);
        string advice = Array.FindAll(known, GoesOn) is [var longer]
            ? $"Did you mean '{longer}'?"
            : Spelling.Suggest(name, known);
        return new ProblemException(Cause.UnknownName, $"{files} has no column '{name}'. {advice}{remark}");
    }

    /// <summary>How many of the sought names a row of cells holds, which is how the header is found.</summary>
    public int Matches(string[] cells)
    {
        soughtKeys ??= [.. Sought.Select(column => Column.Fold(column.Name)).Where(key => key.Length > 0).Distinct()];
        return soughtKeys.Intersect(cells.Select(Column.Fold)).Count();
    }

    public long Likeness(string[] cells) => ((long)Matches(cells) << 32) + Filled(cells);

    /// <summary>
    /// Which of some rows is the header: the first with the most sought names, then with the most cells. Where none has
    /// any, it is the first that is more than half as full as the fullest, which passes over a title.
    /// </summary>
    public int FindHeader(List<string[]> rows)
    {
        int best = Enumerable.Range(0, rows.Count).DefaultIfEmpty(-1).MaxBy(row => row < 0 ? 0 : Likeness(rows[row]));
        return best < 0 || Matches(rows[best]) > 0 ? best : rows.FindIndex(row => 2 * Filled(row) > Filled(rows[best]));
    }

    /// <summary>Makes the <see cref="Sinks"/>, and returns the position of each in the header.</summary>
    /// <param name="header">The file's columns.</param>
    /// <param name="remark">What to add if a required one is not among them.</param>
    public int[] Locate(Header header, Phrase? remark = null)
    {
        Limits.Require(
            header.Names.Length <= FileLimits.Columns,
            $"{File} has {header.Names.Length:N0} columns; the limit is {FileLimits.Columns:N0}. "
                + $"Save only those that are needed.");
        Header = header;
        if (IsDescribed)
        {
            int[] named = [.. Enumerable.Range(0, header.Names.Length).Where(c => header.Names[c].Length > 0)];
            Sinks = [.. named.Select(c => new ColumnSummary(header.Names[c]))];
            return named;
        }

        List<int> positions = [];
        Func<int, Place> placeOf = Places(File, Unit, places);
        foreach (Wanted wanted in Wanted.Concat(Watch(header.Names)).Distinct())
        {
            int[] found = header.Find(wanted.Name);
            if (found is [int position])
            {
                positions.Add(position);
                Found[wanted] = new(header.Names[position], wanted.Role, placeOf) { RowFaults = Groups?.RowFaults };
            }
            else if (found.Length > 1 && wanted.Role != ColumnRole.Fingerprint)
            {
                throw Twice(wanted.Name, found);
            }
            else if (Required.Contains(wanted))
            {
                throw NoColumn(File, wanted.Name, header.Names, remark);
            }
        }

        Sinks = [.. Found.Values];
        return [.. positions];
    }

    public void BeginRow(int place)
    {
        if (places.Count == FileLimits.Rows || (places.Count + 1L) * Found.Count > Limits.Cells)
        {
            RequireRows(places.Count + 1L);
        }

        places.Add(place);
    }

    /// <summary>Counts rows that come column by column, and whose places the reader knows itself.</summary>
    public void BeginRows(long count)
    {
        RequireRows(Rows + count);
        unlisted += (int)count;
    }

    /// <summary>Starts a column anew, for a reader that learns more about it after <see cref="Locate"/>.</summary>
    public Column Restart(int sink, ColumnRole role, Func<int, Place> placeOf)
    {
        (Wanted wanted, Column located) = Found.First(entry => entry.Value == Sinks[sink]);
        Sinks[sink] = Found[wanted] = new Column(located.Name, role, placeOf) { RowFaults = Groups?.RowFaults };
        return Found[wanted];
    }

    public void RequireRows(long rows) => Limits.Require(
        rows <= FileLimits.Rows && rows * Found.Count <= Limits.Cells,
        $"{File} is past the limit of {FileLimits.Rows:N0} rows, "
            + $"or of {Limits.Cells:N0} values in the columns used. Split it.");

    /// <summary>The columns once they are full, with their decimal marks, missing codes and units settled.</summary>
    public Frame Finish(MissingCodes missing)
    {
        Problem.Require(Rows > 0, Cause.InvalidData, $"{File} has a header but no rows of data.");
        foreach ((Wanted wanted, Column column) in Found.Where(entry => entry.Value.HasAmounts))
        {
            // A word that means missing must not make categories of the amounts beside it.
            missing.Blank(column, wanted.Name);
            AmountCells.Convert(column);
        }

        (bool, bool) decimals = DecimalEvidence.Shown(Found.Values.Select(column => column.Decimals));
        var columns = new Dictionary<Wanted, Column>();
        foreach ((Wanted wanted, Column column) in Found)
        {
            column.Doubt ??= column.Decimals.Settle(column, this, decimals);
            bool lostWords = missing.Blank(column, wanted.Name) || column.HasAmounts;
            column.Doubt ??= column.Times.Settle(column);
            columns[wanted] = lostWords ? column.Take([.. Enumerable.Range(0, Rows)]) : column;
        }

        return new Frame(columns, Rows);
    }

    private static int Filled(string[] cells) => cells.Count(cell => cell.Length > 0);

    /// <summary>Static, so that a column's places do not keep the other columns alive.</summary>
    private static Func<int, Place> Places(string file, string unit, List<int> numbers) =>
        row => new Place(file, unit, numbers[row]);

    private ProblemException Twice(string name, int[] found)
    {
        string[] names = [.. found.Select(c => Header.Names[c]).Distinct()];
        return new ProblemException(
            Cause.Ambiguous,
            Invariant($"{File} has more than one column '{name}': numbers {found[0] + 1} and {found[1] + 1}. ")
                + (names.Length > 1 ? $"Name one of {Names.Some(names)}." : "Rename one."));
    }
}
