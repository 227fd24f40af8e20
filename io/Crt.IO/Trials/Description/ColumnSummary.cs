using System.Runtime.InteropServices;

namespace Crt.IO;

/// <summary>What a column holds, in memory that does not grow with its rows.</summary>
internal sealed class ColumnSummary(string name) : CellSink(name)
{
    /// <summary>The most different values that are counted.</summary>
    public const int MostValues = 100;

    private const int LongestWord = 200;

    private readonly HashSet<double> numbers = [];
    private readonly HashSet<string> words = [];

    /// <summary>The range of each form of number, since that of 1,234 depends on the decimal mark.</summary>
    private readonly Dictionary<NumberForm, Interval> ranges = [];
    private int numberCount, wordCount, timeCount;

    public DecimalEvidence Decimals { get; } = new();

    public int Missing { get; private set; }

    /// <summary>How many different values it has; null if that is more than <see cref="MostValues"/>.</summary>
    public int? Different => numbers.Count + words.Count is <= MostValues and var count ? count : null;

    public string Type =>
        numberCount + wordCount == 0 ? "empty"
        : numberCount == 0 ? "text"
        : wordCount > 0 || (timeCount > 0 && timeCount < numberCount) ? "mixed"
        : Time == TimeUnit.Minutes ? "time"
        : Time != TimeUnit.None ? "date"
        : Labels.Count > 0 ? "labelled"
        : "number";

    /// <summary>The words that were met first.</summary>
    public IEnumerable<string> Words => words;

    /// <summary>
    /// The smallest and largest number, under a decimal mark. Null if there is none, or it depends on an unknown mark.
    /// </summary>
    public Interval? Range(DecimalMark mark)
    {
        bool ambiguous = ranges.ContainsKey(NumberForm.EitherPoint) || ranges.ContainsKey(NumberForm.EitherComma);
        if (ranges.Count == 0 || (mark == DecimalMark.Detect && ambiguous))
        {
            return null;
        }

        NumberForm thousands = mark == DecimalMark.Comma ? NumberForm.EitherPoint : NumberForm.EitherComma;
        double Scaled(NumberForm form, double value) => form == thousands ? Math.Round(1000 * value) : value;
        return new Interval(
            ranges.Min(range => Scaled(range.Key, range.Value.Low)),
            ranges.Max(range => Scaled(range.Key, range.Value.High)));
    }

    public override void AddMissing() => Missing++;

    public override void AddNumber(double value) => Add(NumberForm.Plain, value);

    public override void AddTime(TimeValue time)
    {
        Time = time.Unit;
        timeCount++;
        AddNumber(time.Number);
    }

    public override void AddText(ReadOnlySpan<char> text)
    {
        text = text.Trim();
        if (NumberText.Parse(text, out double value) is var form and not NumberForm.NotANumber)
        {
            Decimals.ObserveForm(form, 0, text);
            Add(form, value);
        }
        else if (TimeValue.Parse(text) is { } time)
        {
            AddTime(time);
        }
        else if (text[..Math.Min(text.Length, LongestWord)].ToString() is var word && MissingCodes.IsUsual(word))
        {
            Missing++;
        }
        else
        {
            wordCount++;
            Remember(words, word);
        }
    }

    private static void Remember<T>(HashSet<T> values, T value)
    {
        if (values.Count <= MostValues)
        {
            values.Add(value);
        }
    }

    private void Add(NumberForm form, double value)
    {
        numberCount++;
        Remember(numbers, value);
        ref Interval range = ref CollectionsMarshal.GetValueRefOrAddDefault(ranges, form, out bool known);
        range = known
            ? new Interval(Math.Min(range.Low, value), Math.Max(range.High, value))
            : new Interval(value, value);
    }
}
