using System.Globalization;

namespace Crt.IO;

/// <summary>What the numbers of a column of dates or times count. The origin is Stata's, 1 January 1960.</summary>
internal enum TimeUnit
{
    None,

    /// <summary>Dates, with any time of day as a fraction.</summary>
    Days,

    /// <summary>Durations, and times of day since midnight.</summary>
    Minutes,

    /// <summary>Stata's clock times.</summary>
    Milliseconds,
}

/// <summary>A date, a time of day or a duration, as a number.</summary>
internal readonly record struct TimeValue(double Number, TimeUnit Unit)
{
    private static readonly DateTime Origin = new(1960, 1, 1);

    private static readonly string[] IsoForms =
    [
        "yyyy-MM-dd",
        "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK",
        "yyyy-MM-dd HH:mm:ss.FFFFFFFK",
        "yyyy-MM-dd'T'HH:mmK",
        "yyyy-MM-dd HH:mmK",
    ];

    public static TimeValue Of(DateTime date) => new((date - Origin).TotalDays, TimeUnit.Days);

    public static TimeValue Of(TimeSpan duration) => new(duration.TotalMinutes, TimeUnit.Minutes);

    /// <summary>
    /// An ISO date, with or without a time, or h:mm:ss. A date such as 01/02/2024 could be either of two.
    /// </summary>
    public static TimeValue? Parse(ReadOnlySpan<char> text)
    {
        if (text is [>= '0' and <= '9', _, _, _, '-', _, _, '-', _, _, ..])
        {
            const DateTimeStyles InUtc = DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal;
            return DateTime.TryParseExact(text, IsoForms, CultureInfo.InvariantCulture, InUtc, out DateTime date)
                ? Of(date)
                : null;
        }

        return text is [.. var hours, ':', _, _, ':', _, _]
            && ushort.TryParse(hours, NumberStyles.None, CultureInfo.InvariantCulture, out ushort whole)
            && TimeSpan.TryParseExact(text[^5..], @"mm\:ss", CultureInfo.InvariantCulture, out TimeSpan rest)
            ? Of(TimeSpan.FromHours(whole) + rest)
            : null;
    }

    /// <summary>Whether it is a date without a time.</summary>
    public static bool IsDay(string text) => text.Length == IsoForms[0].Length && Parse(text)?.Unit == TimeUnit.Days;

    /// <summary>What a column in this unit holds, and how it was read.</summary>
    public static string Explain(TimeUnit unit) => unit switch
    {
        TimeUnit.Days => "dates, which were read as days since 1 January 1960",
        TimeUnit.Minutes => "times or durations, which were read as minutes",
        TimeUnit.Milliseconds => "clock times, which were read as milliseconds since 1 January 1960",
        _ => "numbers",
    };

    /// <summary>Whether it can be compared with a column of that unit, as a date cannot with durations.</summary>
    public bool Suits(TimeUnit unit) => unit == Unit || (Unit, unit) is (TimeUnit.Days, TimeUnit.Milliseconds);

    /// <summary>The number that stands for this time in a column of that unit.</summary>
    public double In(TimeUnit unit) => Unit == TimeUnit.Days && unit == TimeUnit.Milliseconds
        ? Math.Round(Number * TimeSpan.MillisecondsPerDay)
        : Number;

    /// <summary>In the form that <see cref="Parse"/> reads, or as a plain number beyond the calendar.</summary>
    public override string ToString()
    {
        double seconds = Math.Round(
            Unit == TimeUnit.Days ? Number * 86_400 : Unit == TimeUnit.Minutes ? Number * 60 : Number / 1000);
        if (Unit == TimeUnit.None || !(Math.Abs(seconds) < 5e10))
        {
            return Column.Spell(Number);
        }

        TimeSpan span = TimeSpan.FromSeconds(seconds);
        return Unit == TimeUnit.Minutes
            ? Invariant($"{(seconds < 0 ? "-" : "")}{(long)span.Duration().TotalHours:00}:{span:mm\\:ss}")
            : (Origin + span).ToString(seconds % 86_400 == 0 ? "yyyy-MM-dd" : "s", CultureInfo.InvariantCulture);
    }
}
