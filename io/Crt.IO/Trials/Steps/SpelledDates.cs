using System.Globalization;
using System.Text.RegularExpressions;

namespace Crt.IO;

/// <summary>A column and a condition's values as dates, under one order of day and month.</summary>
/// <param name="Column">The cells.</param>
/// <param name="Operand">The values, in ISO form.</param>
/// <param name="DayFirst">Whether 01/02/2024 is taken to be in February.</param>
internal sealed record DateReading(Column Column, string Operand, bool DayFirst);

/// <summary>Reads dates as files and their programs spell them: 31/01/2024, 1/31/24 9:30, 31jan2024, Jan 31, 2024.</summary>
internal static partial class SpelledDates
{
    /// <summary>Over a longer span than this, a year of two digits may have been put in the wrong century.</summary>
    private const int LongestSpan = 50;

    private static readonly string[] Clocks = ["", " H:mm", " H:mm:ss", " h:mm tt", " h:mm:ss tt"];

    private static readonly string[] Plain =
        ["yyyy M d", "yyyy MMM d", "d MMM yyyy", "d MMMM yyyy", "MMM d yyyy", "MMMM d yyyy", "d MMM yy"];

    private static readonly string[] DayFirst = WithClocks("d M yyyy", "d M yy"), MonthFirst = WithClocks("M d yyyy", "M d yy");

    /// <summary>
    /// A reading for each order that fits every cell and value. There is none if they are not all dates, or if they are
    /// all ISO dates already.
    /// </summary>
    public static DateReading[] Readings(Column column, string operand)
    {
        bool holdsDates = column.Time is TimeUnit.Days or TimeUnit.Milliseconds;
        bool holdsWords = column.Words.Count > 0 && column.Different(1) is [];
        string[] words = holdsDates ? [] : [.. column.Words.Select(word => word.Text)];
        string[] values = Parse(operand, true) is null && Parse(operand, false) is null ? CommaList.Split(operand) : [operand];
        string[] texts = [.. values.Where(value => !MissingCodes.IsUsual(value)), .. words];
        if (!(holdsDates || holdsWords) || Array.TrueForAll(texts, text => TimeValue.Parse(text) is not null))
        {
            return [];
        }

        DateReading Under(bool dayFirst) => new(
            holdsDates ? column : column.AsDates([.. words.Select(word => Parse(word, dayFirst)!.Value)]),
            CommaList.Join(values.Select(value => InIsoForm(value, dayFirst))),
            dayFirst);
        bool[] orders = [true, false];
        return [.. orders.Where(dayFirst => AllFit(texts, dayFirst)).Select(Under)];
    }

    private static bool AllFit(string[] texts, bool dayFirst)
    {
        double[] days = [.. texts.Select(text => Parse(text, dayFirst)?.Number ?? double.NaN).TakeWhile(double.IsFinite)];
        return days.Length == texts.Length
            && (Array.TrueForAll(texts, FullYear().IsMatch) || days.Max() - days.Min() <= 365.25 * LongestSpan);
    }

    /// <summary>A midnight that was written stays a moment, and does not come to stand for its whole day.</summary>
    private static string InIsoForm(string value, bool dayFirst) =>
        Parse(value, dayFirst)?.ToString() is not { } iso ? value
        : value.Contains(':', StringComparison.Ordinal) && TimeValue.IsDay(iso) ? iso + "T00:00"
        : iso;

    private static TimeValue? Parse(string text, bool dayFirst) =>
        TimeValue.Parse(text) is { Unit: TimeUnit.Days } iso ? iso
        : DateTime.TryParseExact(
            Boundary().Replace(text, " "),
            dayFirst ? DayFirst : MonthFirst,
            CultureInfo.InvariantCulture,
            DateTimeStyles.None,
            out DateTime date) ? TimeValue.Of(date)
        : null;

    private static string[] WithClocks(params string[] ordered) =>
        [.. from clock in Clocks from day in ordered.Concat(Plain) select day + clock];

    /// <summary>What parts a date's fields: a mark, or the step between digits and letters.</summary>
    [GeneratedRegex(@"[-/.\s]+|,\s+|(?<=\d)(?=\p{L})|(?<=\p{L})(?=\d)")]
    private static partial Regex Boundary();

    [GeneratedRegex(@"\d{4}")]
    private static partial Regex FullYear();
}
