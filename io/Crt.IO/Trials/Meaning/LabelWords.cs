using System.Text.RegularExpressions;

namespace Crt.IO;

/// <summary>What the words of a label say: yes or no, no answer at all, or an arm.</summary>
internal static partial class LabelWords
{
    /// <summary>
    /// How surely a label names an arm: it holds a word for the arm, begins with one, or is nothing else.
    /// </summary>
    public const int Hint = 1, Clear = 2, Exact = 3;

    private static readonly string[] No = ["0", "FALSE", "F", "NO", "N"], Yes = ["1", "TRUE", "T", "YES", "Y"];
    private static readonly string[] Treated = ["INTERVENTION", "TREATMENT", "TREATED", "ACTIVE", "EXPERIMENTAL"];
    private static readonly string[] Control =
    [
        "CONTROL", "CONTROLS", "CTRL", "PLACEBO", "UNTREATED", "COMPARISON", "COMPARATOR",
        "USUAL", "STANDARD", "WAITLIST", "WAIT", "WAITING", "SHAM", "TAU",
    ];
    private static readonly string[] Negations = ["NO", "NOT", "NON", "WITHOUT", "DELAYED"];
    private static readonly string[] Fillers =
        ["GROUP", "ARM", "CONDITION", "CLUSTER", "CLUSTERS", "THE", "OF", "CARE", "PRACTICE", "LIST"];
    private static readonly string[] ControlPhrases =
    [
        "C", "TREATMENT AS USUAL", "AS USUAL", "USUAL TREATMENT", "STANDARD TREATMENT",
        "ACTIVE CONTROL", "ACTIVE COMPARATOR",
    ];

    /// <summary>1 for a yes and -1 for a no, also as "1. Yes" or "No, never"; otherwise 0.</summary>
    public static int YesOrNo(string label)
    {
        string[] words = Words(label);
        string key = words.Length == 0 ? Column.CategoryKey(label) : string.Join(' ', words);
        return IsNonAnswer(label) ? 0
            : Yes.Contains(key) || words is ["YES", ..] ? 1
            : No.Contains(key) || (words is ["NO", ..] && NoAndMore().IsMatch(label)) ? -1
            : 0;
    }

    public static bool IsNonAnswer(string label) => NonAnswer().IsMatch(string.Join(' ', Words(label)));

    /// <summary>
    /// Positive for the treated arm and negative for the control, by <see cref="Hint"/>, <see cref="Clear"/> or
    /// <see cref="Exact"/>. Words that the <paramref name="other"/> arm's label has too, such as "schools", say
    /// nothing.
    /// </summary>
    public static int Arm(string label, string other)
    {
        string[] shared = [.. Words(other).Except([.. Treated, .. Control, .. Negations])];
        string[] words = [.. Words(label).Where(word => !Fillers.Contains(word) && !shared.Contains(word))];
        string phrase = Words(label).Length == 0 ? Column.CategoryKey(label) : string.Join(' ', words);
        if (Yes.Contains(phrase) || No.Contains(phrase) || ControlPhrases.Contains(phrase))
        {
            return Yes.Contains(phrase) ? Exact : -Exact;
        }

        // "No treatment" is a control. "Intervention plus usual care" and "not control" are left to the user.
        bool negated = words.Any(Negations.Contains), control = words.Any(Control.Contains);
        if (control && (negated || words.Any(Treated.Contains)))
        {
            return 0;
        }

        string[] marks = control ? Control : negated ? [.. Negations, .. Treated] : Treated;
        int strength = !words.Any(marks.Contains) ? 0
            : words.All(marks.Contains) ? Exact
            : (negated ? Negations : marks).Contains(words[0]) ? Clear
            : Hint;
        return control || negated ? -strength : strength;
    }

    /// <summary>In capitals, without numbers, punctuation or apostrophes.</summary>
    private static string[] Words(string label)
    {
        string withoutApostrophes = string.Concat(label.Where(letter => letter is not ('\'' or '\u2019' or '`')));
        return [.. Letters().Matches(withoutApostrophes).Select(word => word.Value.ToUpperInvariant())];
    }

    [GeneratedRegex(@"\p{L}+")]
    private static partial Regex Letters();

    [GeneratedRegex(@"\bno\s*[,(:-]", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex NoAndMore();

    [GeneratedRegex(
        @"\b((DONT|DOESNT|DIDNT|DO NOT|DOES NOT|DID NOT|CANT|CANNOT) (KNOW|ANSWER|REMEMBER|RECALL|SAY|RESPOND|APPLY)"
        + @"|NOT (ASKED|ANSWERED|APPLICABLE|AVAILABLE|KNOWN|SURE|STATED"
        + @"|RECORDED|REPORTED|MEASURED|ASSESSED|COLLECTED|ASCERTAINED)"
        + @"|NO (ANSWER|DATA|INFORMATION)|NON ?RESPONSE|(PREFERS?|RATHER) NOT|DECLINED? TO|LOST TO FOLLOW"
        + @"|NO SABE|NO RESPONDE|NE SAIT PAS|NÃO SABE|KEINE ANGABE)\b"
        + @"|^(REFUSED?|REFUSAL|MISSING|UNKNOWN|DK)\b"
        + @"|^(DECLINED|UNSURE|SKIP|SKIPPED|INAPPLICABLE|NO RESPONSE|(LEGITIMATE|VALID) SKIP"
        + @"|SYSTEM MISSING|NA|N A|D K)$")]
    private static partial Regex NonAnswer();
}
