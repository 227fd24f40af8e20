using System.Text.RegularExpressions;

namespace Crt.IO;

/// <summary>
/// Excel keeps dates, times and durations alike as days since its origin, and only a cell's format tells them apart.
/// </summary>
internal static partial class ExcelTimes
{
    /// <summary>The day that the library gives for 0, in a usual workbook and in one from an old Macintosh.</summary>
    private static readonly DateTime Origin = new(1899, 12, 31), MacOrigin = new(1904, 1, 1);

    /// <summary>
    /// A <see cref="TimeValue"/>; or a number for a negative one, which is no date and may be a missing code.
    /// </summary>
    public static object Of(object cell, string format) => cell switch
    {
        TimeSpan duration => TimeValue.Of(duration),
        DateTimeOffset written => IsClock(format) ? TimeValue.Of(written.TimeOfDay) : TimeValue.Of(written.DateTime),
        DateTime date when date < Origin => date.ToOADate(),
        DateTime date when date.Year <= MacOrigin.Year && IsClock(format) =>
            TimeValue.Of(date - (date < MacOrigin ? Origin : MacOrigin)),
        _ => TimeValue.Of((DateTime)cell),
    };

    /// <summary>Whether a format shows a time and no date.</summary>
    private static bool IsClock(string format)
    {
        ReadOnlySpan<char> codes = Literals().Replace(format, "");
        return codes.ContainsAny("hHsS") && !codes.ContainsAny("yYdD");
    }

    [GeneratedRegex("""\[[^\]]*\]|"[^"]*"|\\.""")]
    private static partial Regex Literals();
}
