namespace Crt.Tests.Support;

/// <summary>Comparisons of doubles that a NaN, a null or an infinite tolerance fails.</summary>
internal static class Close
{
    public static void Absolute(double expected, double? actual, double tolerance, string what = "") =>
        Assert.True(
            double.IsFinite(tolerance) && Math.Abs(expected - (actual ?? double.NaN)) <= tolerance,
            $"{what}: expected {expected:R} within {tolerance:G3}, got {actual:R}");

    public static void Relative(double expected, double? actual, double tolerance, string what = "") =>
        Absolute(expected, actual, tolerance * Math.Abs(expected), what);
}
