using System.Security.Cryptography;
using System.Text;

namespace Crt.Bindings;

/// <summary>
/// The caller's data, as one more source of cells: one table, or several that stand one under another.
/// </summary>
/// <param name="name">What messages and options call it.</param>
/// <param name="header">The columns that it has.</param>
/// <param name="ask">Gets the columns at these positions from the caller.</param>
/// <param name="lease">Held while the caller's memory is read.</param>
/// <param name="cancellation">Once this is cancelled and the lease is let go, that memory may be freed.</param>
internal sealed class GivenTable(
    string name, Header header, Func<int[], Piece[][]> ask, Lock lease, CancellationToken cancellation) : ICells
{
    private const int RowsBetweenChecks = 1 << 16;

    private readonly Dictionary<int, Piece[]> fetched = [];
    private bool isGrouped;

    public string Name => name;

    public Header Header => header;

    /// <summary>The tables that are left out, by their place from 0. The caller may have found some itself.</summary>
    public Dictionary<int, Problem> Unfit { get; } = [];

    /// <summary>Those of these columns that it has, apart from any trial.</summary>
    public IO.Source Read(Wanted[] wanted)
    {
        var source = new IO.Source(Name, new TrialColumns("", "", "")) { Wanted = wanted };
        Fill(source);
        return source;
    }

    /// <summary>How to read a column so that no cell is refused: as numbers if all are finite, or as words.</summary>
    public Wanted AsGiven(string column)
    {
        Piece[] pieces = header.Find(column) is [int position] ? Fetch([position])[0] : [];
        bool numbers = Borrowing(() => Array.TrueForAll(pieces, piece => piece.IsFiniteNumbers() || !piece.HasValue()));
        return new Wanted(column, numbers ? ColumnRole.Value : ColumnRole.Selector);
    }

    /// <summary>
    /// In place of a file's bytes: each column that was read, as its name and its cells, with a zero after each.
    /// </summary>
    public void AppendTo(IncrementalHash hash)
    {
        foreach ((int position, Piece[] pieces) in fetched.OrderBy(column => column.Key))
        {
            IEnumerable<string?> cells =
                pieces.SelectMany(piece => Enumerable.Range(0, piece.Rows).Select(piece.TextAt));
            string text = Borrowing(() => string.Join('\0', cells.Prepend(header.Names[position]).Append("")));
            hash.AppendData(Encoding.UTF8.GetBytes(text));
        }
    }

    public void Fill(IO.Source source)
    {
        TrialColumns options = source.Options;
        AnalysisOptions.Require(
            options.Sheet.Length == 0 && (options.Encoding.Length == 0 || !options.Joins.IsEmpty),
            $"{Flags.Sheet} and {Flags.Encoding} say how to read a file, and the data are not one. Leave them out.");
        source.Unit = "row";
        Piece[][] columns = Fetch(source.Locate(header));
        int[] lengths = columns.Length == 0 ? [] : Array.ConvertAll(columns[0], piece => piece.Rows);
        if (source.Groups is { } groups)
        {
            Piece[] by = header.Find(groups.By.Name) is [int position] ? fetched[position] : [];
            (isGrouped, groups.Names, groups.TableFaults) = (true, ListedNames(by), Unfit);
        }

        bool anyUnfit = Borrowing(() => FindUnfit(source, columns, lengths.Length));
        if (anyUnfit && (!isGrouped || Unfit.Count == lengths.Length))
        {
            throw new ProblemException(Unfit[Unfit.Keys.Min()]);
        }

        lengths = [.. lengths.Select((length, table) => Unfit.ContainsKey(table) ? 0 : length)];
        source.BeginRows(lengths.Sum(length => (long)length));
        Func<int, Place> placeOf = Places(name, lengths);
        for (int c = 0; c < columns.Length; c++)
        {
            var asked = (Column)source.Sinks[c];
            Piece[] typed = Borrowing(() =>
                columns[c].Where((piece, table) => lengths[table] > 0 && piece.HasValue()).ToArray());

            // A factor holds categories even where its levels are spelled as numbers.
            bool isFactor =
                asked.Role == ColumnRole.Value && Array.Exists(typed, piece => piece.Kind == ColumnKind.Categories);
            Column column = source.Restart(c, isFactor ? ColumnRole.Category : asked.Role, placeOf);
            column.Labels = StackedColumn.Labels(column, typed);
            foreach ((Piece piece, int rows) in columns[c].Zip(lengths).Where(table => table.Second > 0))
            {
                Add(column, piece, rows);
            }

            bool wasText = column is { Role: ColumnRole.Value, Words: [] }
                && typed.Any(piece => piece.Kind == ColumnKind.Text);
            source.NoteDetails.AddFound(wasText ? NoteOn.TextAsNumbers(column.Name) : null);
        }
    }

    /// <summary>A row of one of so many tables. The table and the row count from 0.</summary>
    private static Place PlaceIn(string name, int tables, int table, int row) =>
        new(tables > 1 ? Invariant($"table {table + 1} of {name}") : name, "row", row + 1);

    private static Func<int, Place> Places(string name, int[] lengths) => row =>
    {
        int table = 0;
        while (table < lengths.Length - 1 && row >= lengths[table])
        {
            row -= lengths[table++];
        }

        return PlaceIn(name, lengths.Length, table, row);
    };

    private static string? FaultOf(Piece piece, int expected) =>
        piece.Kind == ColumnKind.Unreadable ? piece.Words[0]
        : piece.Rows == expected ? null
        : Invariant($"has {piece.Rows:N0} values, and another has {expected:N0}. Give one for each row.");

    /// <summary>The names of a list's tables, or null if a column of the data tells the trials apart.</summary>
    private static string[]? ListedNames(Piece[] pieces)
    {
        if (pieces is not [{ Kind: ColumnKind.Constant }, ..])
        {
            return null;
        }

        string[] names = Array.ConvertAll(pieces, piece => piece.Words[0].Trim());
        Problem.Require(
            names.Distinct().Count() == names.Length && !Array.Exists(names, name => MissingCodes.IsUsual(name)),
            Cause.InvalidData,
            $"The trials' names must all differ, also as text, and none may be empty or NA. "
                + $"Rename them, or give a list without names.");
        return names;
    }

    /// <summary>Whether any table cannot be read, or not with the others.</summary>
    private bool FindUnfit(IO.Source source, Piece[][] columns, int tables)
    {
        void Refuse(int table, string fault) =>
            Unfit.TryAdd(table, new(Cause.InvalidData, $"In {PlaceIn(name, tables, table, 0).File}, {fault}"));
        (Column Column, Piece[] Pieces)[] used =
            [.. source.Sinks.Cast<Column>().Zip(columns).Where(pair => pair.First.Role != ColumnRole.Fingerprint)];
        for (int table = 0; table < tables; table++)
        {
            foreach ((Column column, Piece[] pieces) in used)
            {
                if (FaultOf(pieces[table], columns[0][table].Rows) is { } fault)
                {
                    Refuse(table, $"column '{column.Name}' {fault}");
                }
            }

            if (tables > 1 && columns[0][table].Rows == 0)
            {
                Refuse(table, "there are no rows.");
            }
        }

        foreach ((Column column, Piece[] pieces) in tables > 1 ? used : [])
        {
            var stacked = new StackedColumn(column, source.Options, (table, row) => PlaceIn(name, tables, table, row));
            stacked.AddMisfits(pieces, Unfit);
        }

        return Unfit.Count > 0;
    }

    private void Add(Column column, Piece piece, int rows)
    {
        if (FaultOf(piece, rows) is not null)
        {
            // Only a column that is watched, and not used, can still have a fault here.
            column.List.Add(double.NaN, rows);
        }
        else if (column.Role is ColumnRole.Value or ColumnRole.Fingerprint && Borrowing(piece.IsFiniteNumbers))
        {
            column.List.Add(double.NaN, rows, (start, cells) =>
            {
                lock (lease)
                {
                    cancellation.ThrowIfCancellationRequested();
                    piece.CopyTo(start, cells);
                }
            });
        }
        else
        {
            for (int start = 0; start < rows; start += RowsBetweenChecks)
            {
                Borrowing(() => piece.AddTo(column, start, Math.Min(rows, start + RowsBetweenChecks)));
            }
        }
    }

    /// <summary>Runs work that reads the caller's memory.</summary>
    private T Borrowing<T>(Func<T> work)
    {
        lock (lease)
        {
            cancellation.ThrowIfCancellationRequested();
            return work();
        }
    }

    private Piece[][] Fetch(int[] positions)
    {
        int[] lacking = [.. positions.Except(fetched.Keys)];
        foreach ((int position, Piece[] pieces) in lacking.Zip(lacking.Length > 0 ? ask(lacking) : []))
        {
            fetched[position] = pieces;
        }

        return Array.ConvertAll(positions, position => fetched[position]);
    }
}
