using System.Globalization;

namespace Crt.IO;

/// <summary>A value as an option names it: a number, an amount, a word, an ISO date or a value label.</summary>
internal sealed class NamedValue(string text)
{
    private readonly bool isDay = TimeValue.IsDay(text.Trim());

    public string Text { get; } = text.Trim();

    /// <summary>Whether it is a number with a point for decimals, as options write them.</summary>
    public double? Plain =>
        double.TryParse(Text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && double.IsFinite(value)
            ? value
            : null;

    /// <summary>
    /// A number such as -9.9 also equals its nearest single-precision value, which is how Stata stores a float.
    /// </summary>
    public static bool Equal(double cell, double named) =>
        cell == named || (cell == (float)named && (named != Math.Floor(named) || Math.Abs(named) > 1e18));

    /// <summary>The number that it stands for in this column, if any.</summary>
    public double? NumberIn(Column column) =>
        Unlabelled(column) ?? LabelledCodes(column).Cast<double?>().FirstOrDefault();

    /// <summary>
    /// A test of the column's cells, or null if none passes. Labels are tried where no cell has the value itself.
    /// </summary>
    public Func<double, bool>? Find(Column column)
    {
        double[] own = Unlabelled(column) is { } number ? [number] : [];
        return Find(column, own) ?? (LabelledCodes(column) is { Length: > 0 } labelled ? Find(column, labelled) : null);
    }

    /// <summary>
    /// A date without a time stands for its whole day, so beside one a cell's time of day does not count.
    /// </summary>
    public double AsNamed(TimeValue cell)
    {
        double day = new TimeValue(1, TimeUnit.Days).In(cell.Unit);
        bool isDated = cell.Unit is TimeUnit.Days or TimeUnit.Milliseconds;
        return isDay && isDated ? Math.Floor(cell.Number / day) * day : cell.Number;
    }

    private static string Key(string text) => Column.Fold(text).Replace('\u2019', '\'');

    private static bool IsPadded(string text) => text is ['0', >= '0' and <= '9', ..];

    private static double? NumberOf(string word) =>
        NumberText.Parse(word, out double value) == NumberForm.NotANumber ? Amount.Parse(word)?.Certain : value;

    /// <summary>50% is 50 only among percentages, since a plain column may well hold it as 0.5.</summary>
    private double? Unlabelled(Column column) =>
        Plain
        ?? (Amount.Parse(Text) is { } amount && amount.Sign == column.Sign ? amount.Certain : null)
        ?? (TimeValue.Parse(Text) is { } time && time.Suits(column.Time) ? time.In(column.Time) : null);

    private double[] LabelledCodes(Column column) =>
        [.. column.Labels.Where(label => Key(label.Value) == Key(Text)).Select(label => label.Key)];

    private Func<double, bool>? Find(Column column, double[] numbers)
    {
        bool IsNamed(double value)
        {
            foreach (double number in numbers)
            {
                if (Equal(AsNamed(new TimeValue(value, column.Time)), number))
                {
                    return true;
                }
            }

            return false;
        }

        // Ids 01 and 1 are two, and long ones may round to one number; so the spelling decides where a word has it.
        string key = Key(Text);
        bool spelled = column.Words.Exists(word => word.Text == Text);
        bool SameNumber(string word) =>
            NumberOf(word) is { } value
            && IsNamed(value)
            && !(spelled && (IsPadded(word) || IsPadded(Text) || Math.Abs(value) >= 1e15));
        TimeValue? time = TimeValue.Parse(Text);
        bool SameTime(string word) =>
            time is { } named && TimeValue.Parse(word) is { } own && own with { Number = AsNamed(own) } == named;
        bool[] words =
            [.. column.Words.Select(word => Key(word.Text) == key || SameNumber(word.Text) || SameTime(word.Text))];
        bool Test(double cell) => Column.WordOf(cell) is >= 0 and var word ? words[word] : IsNamed(cell);
        foreach (double cell in column.Cells)
        {
            if (Test(cell))
            {
                return Test;
            }
        }

        return null;
    }
}
