using System.Globalization;
using FsCheck;
using FsCheck.Fluent;

namespace Crt.Props;

/// <summary>Runs a property from a fixed seed. CRT_PROPS_DEPTH multiplies the cases, and CRT_PROPS_SEED picks others.</summary>
internal static class Law
{
    public static int Depth { get; } = Setting("CRT_PROPS_DEPTH");

    public static int Seed { get; } = Setting("CRT_PROPS_SEED");

    public static void Holds<T>(Arbitrary<T> inputs, int cases, Action<T> assertion) =>
        Holds(Prop.ForAll(inputs, assertion), cases);

    public static void Holds(Property property, int cases) =>
        Check.One(
            Config.QuickThrowOnFailure.WithMaxTest(cases * Depth)
                .WithReplay((ulong)Seed, 0x9E3779B97F4A7C15)
                .WithQuietOnSuccess(true),
            property);

    /// <summary>The same inputs and shrinks, each changed to meet a result's conditions.</summary>
    public static Arbitrary<T> With<T>(this Arbitrary<T> inputs, Func<T, T> change) =>
        Arb.From(
            inputs.Generator.Select(change),
            value => inputs.Shrinker(value).Select(change).Where(smaller => $"{smaller}" != $"{value}"));

    /// <summary>How many of some inputs meet a condition, to show that a conditional property is not empty.</summary>
    public static int Count<T>(Arbitrary<T> inputs, int cases, Func<T, bool> condition)
    {
        var met = 0;
        Holds(inputs, cases, input => met += condition(input) ? 1 : 0);
        return met / Depth;
    }

    private static int Setting(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } text ? int.Parse(text, CultureInfo.InvariantCulture) : 1;
}
