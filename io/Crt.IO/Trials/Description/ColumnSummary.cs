using System.Runtime.InteropServices;

namespace Crt.IO;

/// <summary>What a column holds, in memory that does not grow with its rows.</summary>
internal sealed class ColumnSummary(string name) : CellSink(name)
{
    /// <summary>The most different values that are counted.</summary>
    public const int MostValues = 100;

    private const int LongestWord = 200;

    private readonly HashSet<double> numbers = [];
    private readonly HashSet<string> words = [], amounts = [];

    /// <summary>The range of each form of number, since that of 1,234 depends on the decimal mark.</summary>
    private readonly Dictionary<NumberForm, Interval> ranges = [];
    private readonly ValueTally tally = new();
    private int numberCount, wordCount, timeCount, amountCount;
    private bool mixesSigns;

    public DecimalEvidence Decimals { get; } = new();

    public int Missing { get; private set; }

    /// <summary>How many different values it has; null if that is more than <see cref="MostValues"/>.</summary>
    public int? Different => numbers.Count + words.Count is <= MostValues and var count ? count : null;

    public string Type =>
        numberCount + wordCount == 0 ? "empty"
        : numberCount == 0 || AreBands ? "text"
        : wordCount > 0 || mixesSigns || (timeCount > 0 && timeCount < numberCount) ? "mixed"
        : Time == TimeUnit.Minutes ? "time"
        : Time != TimeUnit.None ? "date"
        : Labels.Count > 0 ? "labelled"
        : "number";

    /// <summary>The words that were met first.</summary>
    public IEnumerable<string> Words => AreBands ? words.Concat(amounts) : words;

    /// <summary>Whether its amounts are categories, as they are for <see cref="AmountCells"/>.</summary>
    private bool AreBands => wordCount > 0 && amounts.Count is > 0 and <= AmountCells.MostBands && amountCount == numberCount;

    /// <summary>
    /// The smallest and largest number, under a decimal mark. Null if there is none, or it depends on an unknown mark.
    /// </summary>
    public Interval? Range(DecimalMark mark)
    {
        if (ranges.Count == 0 || AreBands || (mark == DecimalMark.Detect && ranges.Keys.Any(IsEither)))
        {
            return null;
        }

        return new Interval(
            ranges.Min(range => Scaled(range.Key, range.Value.Low, mark)),
            ranges.Max(range => Scaled(range.Key, range.Value.High, mark)));
    }

    /// <summary>The numbers that look like codes for a missing value. Call it once, when the column is whole.</summary>
    public List<ValueCount> Suspects(DecimalMark mark)
    {
        if (Range(mark) is null)
        {
            return [];
        }

        // Numbers such as 1,234 were left out of the tally, since their value was not known then.
        foreach (NumberForm form in ranges.Keys.Where(IsEither))
        {
            tally.Add(Scaled(form, ranges[form].Low, mark));
            tally.Add(Scaled(form, ranges[form].High, mark));
        }

        return SuspectedCodes.In(tally);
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
        else if (Amount.Parse(text) is { } amount)
        {
            mixesSigns |= Sign.Length > 0 && Sign != amount.Sign;
            (Sign, Decimals.AreMoney) = (amount.Sign, amount.Sign != Amount.Percent);
            Decimals.ObserveForm(amount.Form, 0, text);
            Add(amount.Form, amount.Value);
            amountCount++;
            Remember(amounts, text.ToString());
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

    private static bool IsEither(NumberForm form) => form is NumberForm.EitherPoint or NumberForm.EitherComma;

    private static double Scaled(NumberForm form, double value, DecimalMark mark) =>
        form == (mark == DecimalMark.Comma ? NumberForm.EitherPoint : NumberForm.EitherComma)
            ? NumberText.AsThousands(value)
            : value;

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
        if (!IsEither(form))
        {
            tally.Add(value);
        }

        ref Interval range = ref CollectionsMarshal.GetValueRefOrAddDefault(ranges, form, out bool known);
        range = known
            ? new Interval(Math.Min(range.Low, value), Math.Max(range.High, value))
            : new Interval(value, value);
    }
}
