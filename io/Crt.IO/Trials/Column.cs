using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Crt.IO;

internal enum ColumnRole
{
    /// <summary>Numbers, unless the cells turn out to be words.</summary>
    Value,

    /// <summary>Words, in which letter case and the spelling of a number do not matter.</summary>
    Category,

    /// <summary>Words, exactly as written.</summary>
    Identifier,
}

/// <summary>A different text in a column, with the row where it first stands.</summary>
internal sealed record Word(string Text, int FirstRow);

/// <summary>One column's cells, at eight bytes each: a number, a plain NaN if missing, or a NaN that carries a word's number.</summary>
internal sealed class Column
{
    private const long QuietNaN = 0x7FF8_0000_0000_0000;

    private readonly List<double> cells = [];
    private readonly WantedColumns table;
    private readonly Dictionary<string, double>.AlternateLookup<ReadOnlySpan<char>> spellings = new Dictionary<string, double>().GetAlternateLookup<
        ReadOnlySpan<char>
    >();
    private readonly Dictionary<string, double> folded = [];
    private string lastSpelling = "\0";
    private double lastCell;

    public Column(string name, ColumnRole role, WantedColumns table) => (Name, Role, this.table) = (name, role, table);

    public string Name { get; set; }

    public ColumnRole Role { get; }

    public Span<double> Cells => CollectionsMarshal.AsSpan(cells);

    public List<Word> Words { get; } = [];

    public DecimalEvidence Decimals { get; } = new();

    /// <summary>A Stata variable's value labels.</summary>
    public Dictionary<double, string> Labels { get; set; } = [];

    /// <summary>Spellings that were taken for another, which differs only by case or outer spaces.</summary>
    public List<(string Spelling, string Word)> Merged { get; } = [];

    public Word? FirstErrorCell { get; private set; }

    /// <summary>The number of a cell's word, or -1 if it is a number or missing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int WordOf(double cell) =>
        BitConverter.DoubleToInt64Bits(cell) >> 32 == QuietNaN >> 32 ? (int)BitConverter.DoubleToInt64Bits(cell) - 1 : -1;

    /// <summary>A form in which letter case and runs of spaces do not count.</summary>
    public static string Fold(string text) => string.Join(' ', text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)).ToUpperInvariant();

    /// <summary>As <see cref="Fold"/>, and with one spelling for each number.</summary>
    public static string CategoryKey(string text) =>
        NumberText.Parse(text.AsSpan().Trim(), out double value) is NumberForm.Plain or NumberForm.Point or NumberForm.Comma && Math.Abs(value) < 1e15
            ? Spell(value)
            : Fold(text);

    public static string Spell(double value) => (value + 0.0).ToString(CultureInfo.InvariantCulture);

    /// <summary>A word's value label, or else the word.</summary>
    public string LabelOf(Word word) =>
        Labels.Count > 0 && NumberText.Parse(word.Text, out double value) == NumberForm.Plain && Labels.TryGetValue(value, out string? label)
            ? label
            : word.Text;

    public void AddMissing() => cells.Add(double.NaN);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddNumber(double value)
    {
        if (Role != ColumnRole.Value)
        {
            AddText(Spell(value));
        }
        else
        {
            cells.Add(!double.IsFinite(value) ? throw Infinite() : table.Missing.Contains(value) ? double.NaN : value);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddText(ReadOnlySpan<char> text)
    {
        if (Role == ColumnRole.Value && NumberText.Parse(text.Trim(), out double value) is var form and not NumberForm.NotANumber)
        {
            Decimals.Observe(form, cells.Count, text);
            AddNumber(value);
            return;
        }

        if (!text.SequenceEqual(lastSpelling) && !spellings.TryGetValue(text, out lastSpelling!, out lastCell))
        {
            Learn(text);
        }

        cells.Add(lastCell);
    }

    private void Learn(ReadOnlySpan<char> spelling)
    {
        if (spelling.Length > FileLimits.CellLength)
        {
            throw table.Fault(
                cells.Count,
                Invariant($"a cell of '{Name}' is longer than the limit of {FileLimits.CellLength:N0} characters."),
                Cause.LimitExceeded);
        }

        if (Role != ColumnRole.Identifier && spellings.Dictionary.Count == FileLimits.Words)
        {
            throw table.Fault(cells.Count, Invariant(
                $"column '{Name}' has more than the limit of {FileLimits.Words:N0} different categories or words, such as '{Words[^1].Text}'. Check that it is the right column."), Cause.LimitExceeded);
        }

        lastSpelling = spelling.ToString();
        string text = lastSpelling.Trim(), key = Role == ColumnRole.Identifier ? text : CategoryKey(text);

        // A cluster may well be number 9 or 99, so only a negative code can mark an identifier as missing.
        if (
            table.Missing.Contains(text)
            || (
                NumberText.Parse(text, out double code) != NumberForm.NotANumber
                && (Role != ColumnRole.Identifier || code < 0)
                && table.Missing.Contains(code)))
        {
            lastCell = double.NaN;
            FirstErrorCell ??= MissingCodes.IsErrorCell(text) ? new Word(text, cells.Count) : null;
        }
        else if (folded.TryGetValue(key, out lastCell))
        {
            Merged.Add((lastSpelling, Words[WordOf(lastCell)].Text));
        }
        else
        {
            Words.Add(new Word(text, cells.Count));
            folded[key] = lastCell = BitConverter.Int64BitsToDouble(QuietNaN + Words.Count);
        }

        spellings.Dictionary[lastSpelling] = lastCell;
    }

    private ProblemException Infinite() => table.Fault(cells.Count, $"'{Name}' is infinite. Correct the value, or leave it blank if it is missing.");
}
