using System.Runtime.CompilerServices;

namespace Crt;

/// <summary>
/// Checks what the rows of <see cref="Flags"/> need and exclude, and is what a row states that to. A row's rules are
/// about the options as they were given, or about the options of an analysis, from whichever host they came.
/// </summary>
internal sealed class OptionRules(Given? given, AnalysisOptions? options)
{
    public Given Given => given!;

    public AnalysisOptions Options => options!;

    public static void Check(Given given) =>
        new OptionRules(given, null).Apply(Flags.All.Where(given.Has).SelectMany(row => row.GivenRules));

    /// <summary>For the options that a .NET caller set in a record of its own. The empty text is no value.</summary>
    public static void Check(Commands command, params (OptionRow Row, string Value)[] set) =>
        _ = new Given(command, set.Where(option => option.Value.Length > 0));

    /// <param name="options">With what other options imply filled in.</param>
    /// <param name="also">An option that is set in the trial, not in the options.</param>
    public static void Check(AnalysisOptions options, OptionRow? also = null) => new OptionRules(null, options).Apply(
        Flags.All.Where(row => row == also || row.IsSet(options)).SelectMany(row => row.AnalysisRules));

    public bool Has(OptionRow row) => given?.Has(row) ?? row.IsSet(Options);

    /// <summary>It does not hold in a command that lacks the other option.</summary>
    public OptionRules Needs(OptionRow other, Phrase remedy) =>
        Needs(Has(other) || (given is not null && other.UseIn(given.Command) is null), $"{remedy}");

    public OptionRules Excludes(OptionRow other, Phrase remedy) => Needs(!Has(other), $"{remedy}");

    /// <summary>Refuses the estimators that meet a condition, in words that are made from their names.</summary>
    public OptionRules Excludes(Func<Estimator, bool> unsuited, Func<string, Phrase> remedy) =>
        Needs(!Options.Estimators.Any(unsuited), $"{remedy(Names.Some(Options.NamesWhere(unsuited)))}");

    public OptionRules Needs(bool holds, [InterpolatedStringHandlerArgument(nameof(holds))] ref UnmetMessage remedy)
    {
        AnalysisOptions.Require(holds, ref remedy);
        return this;
    }

    private void Apply(IEnumerable<Action<OptionRules>> rules) => rules.ToList().ForEach(rule => rule(this));
}
