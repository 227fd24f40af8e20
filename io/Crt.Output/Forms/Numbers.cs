using System.Globalization;

namespace Crt.Output;

/// <summary>Numbers for tables, in no locale. One that does not apply, or is not finite, is empty.</summary>
internal static class Numbers
{
    public static double? OrNull(this Maybe<double> value) => value.HasValue ? value.Value : null;

    public static T? OrNull<T>(this Maybe<T> value) where T : class => value.HasValue ? value.Value : null;

    public static string Exact(double value) => value.ToString(CultureInfo.InvariantCulture);

    /// <summary>A fixed number of decimals, with no sign on a zero.</summary>
    public static string Fixed(double? value, int decimals)
    {
        if (value is not { } known || !double.IsFinite(known))
        {
            return "";
        }

        double shown = Math.Abs(known) < 0.5 * Math.Pow(10, -decimals) ? 0 : known;
        return shown.ToString(Invariant($"F{decimals}"), CultureInfo.InvariantCulture);
    }

    /// <summary>As many decimals as give <paramref name="scale"/>, usually a standard error, three digits.</summary>
    public static string Like(double? value, double? scale) =>
        value is not { } known || !double.IsFinite(known) ? ""
        : scale is > 1e-5 and < 1e9 ? Fixed(known, Math.Max(0, 2 - (int)Math.Floor(Math.Log10(scale.Value))))
        : known.ToString("G4", CultureInfo.InvariantCulture);

    public static string Short(double? value) =>
        value == 0 ? "0" : Like(value, value is { } known ? Math.Abs(known) : null);

    public static string Percent(double? share, int decimals = 1) =>
        share is null or double.NaN ? "" : Fixed(100 * share, decimals) + "%";

    public static string PValue(double? p) => p < 0.0001 ? "<0.0001" : Fixed(p, p < 0.01 ? 4 : 3);

    public static string Range(Interval? interval, Func<double, string> show) =>
        interval is (var low, var high) && show(low) + show(high) != "" ? $"({show(low)}, {show(high)})" : "";
}
