namespace Crt.IO;

/// <summary>
/// The values that mean "missing": the usual words, spreadsheets' error cells, and the user's codes and labels.
/// </summary>
internal sealed class MissingCodes(ImmutableArray<string> entries)
{
    private static readonly string[] ErrorCells = ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"];
    private static readonly HashSet<string> Usual =
        new(["", "NA", "N/A", "NaN", "NULL", ".", .. ErrorCells], StringComparer.OrdinalIgnoreCase);

    private readonly Code[] codes = [.. entries.SelectMany(Parse).Where(code => !IsUsual(code.Value.Text))];

    public static bool IsUsual(string word) => Usual.Contains(word);

    public static bool IsErrorCell(string text) => ErrorCells.Contains(text);

    /// <summary>The option that leaves out the rows with these values, ready to paste.</summary>
    public static Phrase Without(Column column, IEnumerable<string> values) =>
        Flags.Where.With($"{column.Name}!={CommaList.Join(values)}");

    /// <summary>
    /// Makes the user's codes missing in a column, and returns whether it may have lost a word by that.
    /// </summary>
    /// <param name="column">The column.</param>
    /// <param name="asked">The name by which it was asked for.</param>
    public bool Blank(Column column, string asked)
    {
        bool changed = false;
        foreach (Code code in codes.Where(code => code.AppliesTo(column, asked)))
        {
            code.HasColumn = true;
            if (code.Value.Find(column) is { } matches)
            {
                changed = code.Matched = true;
                foreach (ref double cell in column.Cells)
                {
                    cell = matches(cell) ? double.NaN : cell;
                }
            }
        }

        return changed && column.Words.Count > 0;
    }

    /// <summary>
    /// Once every file is read: refuses a column that none has, and notes each code that did nothing.
    /// </summary>
    public void Account(string files, string[] names, List<Note> notes)
    {
        foreach (Code code in codes.Where(code => !code.Matched))
        {
            if (code.Column.Length > 0 && !code.HasColumn && new Header(names).Find(code.Column).Length == 0)
            {
                throw Source.NoColumn(files, code.Column, names, $" It is named in {Flags.Missing}.");
            }

            notes.Add(NoteOn.UnmatchedCode(code.Value.Text, code.Column, code.HasColumn));
        }
    }

    /// <summary>In "a=1,2,b=3" a column holds until the next. A code such as "&lt;=LOD" names no column.</summary>
    private static IEnumerable<Code> Parse(string entry)
    {
        string column = "";
        foreach (string item in entry.Contains('=') ? CommaList.Split(entry) : [entry])
        {
            string[] parts = item.Split('=', 2, StringSplitOptions.TrimEntries);
            bool named = parts.Length == 2 && parts[0].Any(char.IsLetterOrDigit);
            column = named ? parts[0] : column;
            yield return new Code(column, new NamedValue(named ? parts[1] : item));
        }
    }

    /// <summary>A code for one column, or for every one if that is empty.</summary>
    private sealed record Code(string Column, NamedValue Value)
    {
        public bool HasColumn { get; set; }

        public bool Matched { get; set; }

        /// <summary>
        /// A cluster may well be number 9 or 99, so such a code marks an identifier as missing only if it names its
        /// column.
        /// </summary>
        public bool AppliesTo(Column column, string asked) =>
            column.Role != ColumnRole.Fingerprint
            && (Column.Length == 0
                ? !(column.Role == ColumnRole.Identifier && Value.Plain >= 0)
                : new Header([column.Name, asked]).Find(Column).Length > 0);
    }
}
