using System.Text;

namespace Crt;

/// <summary>
/// The names of estimators, variances and the like on the command line and in files: <c>mixed-ancova1</c>.
/// </summary>
public static class Names
{
    /// <summary>
    /// The name of an enumeration's value. The estimator of a custom estimator's result is <c>custom</c>.
    /// </summary>
    public static string Of(Enum value) => value is CustomEstimator.Label ? "custom" : Words(value.ToString(), "-");

    /// <summary>The value with this name, in any letter case.</summary>
    public static Result<TEnum> Parse<TEnum>(string name) where TEnum : struct, Enum
    {
        TEnum[] values = Enum.GetValues<TEnum>();
        string[] names = Array.ConvertAll(values, value => Of(value));
        int found = Array.FindIndex(names, known => known.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase));
        if (found >= 0)
        {
            return values[found];
        }

        string kind = Words(typeof(TEnum).Name, " ");
        return new Problem(Cause.UnknownName, $"There is no {kind} '{name}'. {Spelling.Suggest(name, names)}");
    }

    /// <summary>Refuses a number that was cast to an enumeration, but is none of its members.</summary>
    internal static void RequireDefined(Enum value)
    {
        Type type = value.GetType();
        AnalysisOptions.Require(
            Enum.IsDefined(type, value),
            $"{value} is no {type.Name}. Choose from: {string.Join(", ", Enum.GetNames(type))}.");
    }

    /// <summary>"1 row", "2 rows".</summary>
    internal static string Count(long count, string noun) => Invariant($"{count:N0} {noun}{(count == 1 ? "" : "s")}");

    /// <summary>"a, b or c".</summary>
    internal static string Either(IEnumerable<string> names) => names.ToArray() is [_, .., var last] all
        ? $"{string.Join(", ", all[..^1])} or {last}"
        : string.Concat(names);

    /// <summary>The first few of a list, quoted.</summary>
    internal static string Some(IReadOnlyCollection<string> names, int most = 8) =>
        string.Join(", ", names.Take(most).Select(name => $"'{name}'"))
        + (names.Count > most ? Invariant($" and {names.Count - most:N0} more") : "");

    /// <summary>The words of a name such as AssignmentScheme, in lower case.</summary>
    internal static string Words(string identifier, string separator)
    {
        var name = new StringBuilder();
        foreach (char letter in identifier)
        {
            name.Append(char.IsUpper(letter) && name.Length > 0 ? separator : "").Append(char.ToLowerInvariant(letter));
        }

        return name.ToString();
    }
}
