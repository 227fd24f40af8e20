using System.Globalization;
using System.Runtime.CompilerServices;

namespace Crt.IO;

internal enum ColumnRole
{
    /// <summary>Numbers, unless the cells turn out to be words.</summary>
    Value,

    /// <summary>Words, in which letter case and the spelling of a number do not matter.</summary>
    Category,

    /// <summary>Words, exactly as written.</summary>
    Identifier,

    /// <summary>Words, any number of them, by which rows are picked.</summary>
    Selector,

    /// <summary>
    /// A hash of each cell, which tells only whether two cells are the same. Nothing in it is ever refused.
    /// </summary>
    Fingerprint,
}

/// <summary>A different text in a column, with the row where it first stands.</summary>
internal sealed record Word(string Text, int FirstRow);

/// <summary>
/// One column's cells, at eight bytes each: a number, a plain NaN if missing, or a NaN that carries a word's number.
/// </summary>
internal sealed class Column(string name, ColumnRole role, Func<int, Place> placeOf) : CellSink(name)
{
    private const long QuietNaN = 0x7FF8_0000_0000_0000;

    private readonly Dictionary<string, double>.AlternateLookup<ReadOnlySpan<char>> spellings =
        new Dictionary<string, double>().GetAlternateLookup<ReadOnlySpan<char>>();
    private readonly Dictionary<string, double> folded = [];
    private readonly Dictionary<double, double> spelledNumbers = [];
    private string lastSpelling = "\0";
    private double lastCell;
    private int amounts;

    public ColumnRole Role { get; } = role;

    public Func<int, Place> PlaceOf { get; } = placeOf;

    public CellList List { get; private init; } = new([]);

    public Span<double> Cells => List.All;

    public int Rows => List.Count;

    /// <summary>If set, it takes the fault of each infinite number, which is then missing and not refused.</summary>
    public Dictionary<int, Problem>? RowFaults { get; init; }

    public List<Word> Words { get; private init; } = [];

    public DecimalEvidence Decimals { get; } = new();

    public TimeEvidence Times { get; } = new();

    /// <summary>Why the numbers cannot be trusted. It matters only if they are used as numbers.</summary>
    public ProblemException? Doubt { get; set; }

    /// <summary>Whether some word is an <see cref="Amount"/> that may yet become a number.</summary>
    public bool HasAmounts => amounts > 0;

    /// <summary>Spellings that were taken for another, which differs only by case or outer spaces.</summary>
    public List<(string Spelling, string Word)> Merged { get; private init; } = [];

    public (string Text, Place Place)? FirstErrorCell { get; private set; }

    /// <summary>The number of a cell's word, or -1 if it is a number or missing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int WordOf(double cell)
    {
        long bits = BitConverter.DoubleToInt64Bits(cell);
        return bits >> 32 == QuietNaN >> 32 ? (int)bits - 1 : -1;
    }

    public static bool IsMissing(double cell) => double.IsNaN(cell) && WordOf(cell) < 0;

    /// <summary>A form in which letter case and runs of spaces do not count.</summary>
    public static string Fold(string text) =>
        string.Join(' ', text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)).ToUpperInvariant();

    /// <summary>As <see cref="Fold"/>, and with one spelling for each number.</summary>
    public static string CategoryKey(string text)
    {
        NumberForm form = NumberText.Parse(text.AsSpan().Trim(), out double value);
        bool isNumber = form is NumberForm.Plain or NumberForm.Point or NumberForm.Comma;
        return isNumber && Math.Abs(value) < 1e15 ? Spell(value) : Fold(text);
    }

    public static string Spell(double value) => (value + 0.0).ToString(CultureInfo.InvariantCulture);

    /// <summary>The number that a word spells, by which its value label is found; otherwise NaN.</summary>
    public static double CodeOf(Word word) =>
        NumberText.Parse(word.Text, out double value) == NumberForm.Plain ? value : double.NaN;

    /// <summary>A word's value label, or else the word.</summary>
    public string LabelOf(Word word) =>
        Labels.Count > 0 ? Labels.GetValueOrDefault(CodeOf(word), word.Text) : word.Text;

    /// <summary>The number of a row's word, or -1.</summary>
    public int WordAt(int row) => WordOf(Cells[row]);

    /// <summary>A cell's word or number; empty if it is missing.</summary>
    public string TextOf(double cell) =>
        WordOf(cell) >= 0 ? Words[WordOf(cell)].Text : double.IsNaN(cell) ? "" : Spell(cell);

    public ProblemException Fault(int row, Phrase message, Cause cause = Cause.InvalidData) =>
        PlaceOf(row).Fault(message, cause);

    /// <summary>
    /// These rows, with only the words that they use. Row -1 is missing, and <paramref name="absent"/> gives its place.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Column Take(int[] rows, Func<int, Place>? absent = null)
    {
        Func<int, Place> before = PlaceOf;
        Column taken = Empty(Role, row => rows[row] < 0 ? absent!(row) : before(rows[row]));
        double[] renumbered = new double[Words.Count];
        foreach (int row in rows)
        {
            double cell = row < 0 ? double.NaN : Cells[row];
            int word = WordOf(cell);
            if (word >= 0 && renumbered[word] == 0)
            {
                renumbered[word] = taken.NewWord(Words[word].Text);
            }

            taken.List.Add(word < 0 ? cell : renumbered[word]);
        }

        return taken;
    }

    /// <summary>The same cells, with numbers as words too.</summary>
    public Column AsCategories()
    {
        Column categories = Empty(ColumnRole.Category, PlaceOf);
        Array.ForEach(Cells.ToArray(), cell => categories.AddText(TextOf(cell)));
        return categories;
    }

    /// <summary>A column of words, with the date that each stands for in its place.</summary>
    public Column AsDates(TimeValue[] ofWord)
    {
        Column dates = Empty(Role, PlaceOf);
        dates.Time = Role == ColumnRole.Value ? TimeUnit.Days : TimeUnit.None;
        foreach (int word in this.Select(WordOf))
        {
            if (word < 0)
            {
                dates.AddMissing();
            }
            else
            {
                dates.AddTime(ofWord[word]);
            }
        }

        return dates;
    }

    /// <summary>The same cells as categories, under other words.</summary>
    public Column WithLevels(string[] levels) => new(Name, ColumnRole.Category, PlaceOf)
    {
        List = List,
        Words = [.. Words.Zip(levels, (word, level) => word with { Text = level })],
    };

    /// <summary>Other numbers in the place of these cells.</summary>
    public Column WithNumbers(IEnumerable<double> numbers, string? name = null) =>
        new(name ?? Name, ColumnRole.Value, PlaceOf) { List = new([.. numbers]) };

    public override void AddMissing() => List.Add(double.NaN);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public override void AddNumber(double value) =>
        List.Add(Role != ColumnRole.Value ? CellOf(value) : double.IsFinite(value) ? value : Infinite());

    public override void AddTime(TimeValue time)
    {
        if (Role != ColumnRole.Value)
        {
            AddText(time.ToString());
        }
        else
        {
            Times.Observe(Rows, time.Unit);
            List.Add(time.Number);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddText(ReadOnlySpan<char> text)
    {
        if (Role == ColumnRole.Value
            && NumberText.Parse(text.Trim(), out double value) is var form and not NumberForm.NotANumber)
        {
            Decimals.Observe(form, Rows, text);
            AddNumber(value);
        }
        else if (Role == ColumnRole.Value && TimeValue.Parse(text.Trim()) is { } time)
        {
            AddTime(time);
        }
        else
        {
            List.Add(CellOf(text));
        }
    }

    /// <summary>The cell that holds this word in the next row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double CellOf(ReadOnlySpan<char> word)
    {
        if (Role == ColumnRole.Fingerprint)
        {
            return Fingerprint(word.Trim());
        }

        if (!word.SequenceEqual(lastSpelling) && !spellings.TryGetValue(word, out lastSpelling!, out lastCell))
        {
            Learn(word);
        }

        return lastCell;
    }

    /// <summary>The same for a number as a word. Spelling it would be most of the work on an id.</summary>
    public double CellOf(double number) =>
        Role == ColumnRole.Fingerprint ? CellOf(Spell(number))
        : spelledNumbers.TryGetValue(number, out double cell) ? cell
        : spelledNumbers[number] = CellOf(Spell(number));

    /// <summary>
    /// The 52 high bits of the FNV-1a hash, which a double holds exactly, after a last round that spreads the last
    /// letter.
    /// </summary>
    private static double Fingerprint(ReadOnlySpan<char> text)
    {
        const ulong Prime = 0x100_0000_01B3;
        ulong hash = 0xCBF2_9CE4_8422_2325;
        foreach (char letter in text)
        {
            hash = (hash ^ letter) * Prime;
        }

        return text is [] or "NA" ? double.NaN : (hash * Prime) >> 12;
    }

    private Column Empty(ColumnRole newRole, Func<int, Place> places) =>
        new(Name, newRole, places)
        {
            Labels = Labels,
            Time = Time,
            Sign = Sign,
            Doubt = Doubt,
            Merged = [.. Merged],
            FirstErrorCell = FirstErrorCell,
        };

    private double NewWord(string text)
    {
        Words.Add(new Word(text, Rows));
        return BitConverter.Int64BitsToDouble(QuietNaN + Words.Count);
    }

    private void Learn(ReadOnlySpan<char> spelling)
    {
        if (spelling.Length > FileLimits.CellLength)
        {
            throw Fault(
                Rows,
                $"a cell of '{Name}' is longer than the limit of {FileLimits.CellLength:N0} characters.",
                Cause.LimitExceeded);
        }

        if (Role == ColumnRole.Value && Amount.Parse(spelling) is not null)
        {
            amounts++;
        }
        else if (Role is ColumnRole.Value or ColumnRole.Category && spellings.Dictionary.Count - amounts == FileLimits.Words)
        {
            throw Fault(
                Rows,
                Invariant($"column '{Name}' has more than the limit of {FileLimits.Words:N0} different categories ")
                    + $"or words, such as '{Words[^1].Text}'. Check that it is the right column.",
                Cause.LimitExceeded);
        }

        lastSpelling = spelling.ToString();
        string text = lastSpelling.Trim();
        string key = Role is ColumnRole.Identifier or ColumnRole.Selector ? text : CategoryKey(text);
        if (MissingCodes.IsUsual(text))
        {
            lastCell = double.NaN;
            FirstErrorCell ??= MissingCodes.IsErrorCell(text) ? (text, PlaceOf(Rows)) : null;
        }
        else if (folded.TryGetValue(key, out lastCell))
        {
            Merged.Add((lastSpelling, Words[WordOf(lastCell)].Text));
        }
        else
        {
            folded[key] = lastCell = NewWord(text);
        }

        spellings.Dictionary[lastSpelling] = lastCell;
    }

    private double Infinite()
    {
        ProblemException fault =
            Fault(Rows, $"'{Name}' is infinite. Correct the value, or leave it blank if it is missing.");
        (RowFaults ?? throw fault).TryAdd(Rows, fault.Problem);
        return double.NaN;
    }
}
