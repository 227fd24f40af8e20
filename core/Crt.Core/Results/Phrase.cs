using System.Globalization;
using System.Runtime.CompilerServices;

namespace Crt;

/// <summary>Who reads a message, and so how an option is spelled in it.</summary>
internal enum Host
{
    /// <summary>The command and the .NET API: <c>--variance cr2</c>.</summary>
    Command,

    /// <summary>R and Python: <c>`variance = "cr2"`</c>.</summary>
    Package,
}

/// <summary>
/// Words that may name options, made from an interpolated string or a sum of them. Numbers are written in the invariant
/// culture. Options and other phrases stay parts of it, until a host asks for its own spelling.
/// </summary>
[InterpolatedStringHandler]
internal class Phrase : IEquatable<Phrase>
{
    private readonly List<object>? parts;
    private string? inCommand, inPackage;

    public Phrase(int literalLength, int formattedCount) => parts = new(2 * formattedCount + Math.Sign(literalLength));

    public Phrase(string inCommand, string inPackage) => (this.inCommand, this.inPackage) = (inCommand, inPackage);

    public static implicit operator Phrase(string text) => new(text, text);

    public static Phrase operator +(Phrase first, Phrase second) => $"{first}{second}";

    /// <summary>The phrase if it applies, and otherwise no words.</summary>
    public static Phrase If(bool applies, Phrase phrase) => applies ? phrase : "";

    public static Phrase Join(string separator, IEnumerable<Phrase> phrases) =>
        phrases.DefaultIfEmpty("").Aggregate((joined, next) => $"{joined}{separator}{next}");

    public void AppendLiteral(string value) => parts!.Add(value);

    public void AppendFormatted<T>(T value, string? format = null) => parts!.Add(value switch
    {
        Phrase phrase => phrase,
        IFormattable => ((IFormattable)value).ToString(format, CultureInfo.InvariantCulture),
        _ => value?.ToString() ?? "",
    });

    public string For(Host host) => host == Host.Command ? inCommand ??= Joined(host) : inPackage ??= Joined(host);

    /// <summary>Without its full stop, for a sentence that adds its own.</summary>
    public Phrase WithoutStop() => new(For(Host.Command).TrimEnd('.'), For(Host.Package).TrimEnd('.'));

    public bool Equals(Phrase? other) => ToString() == other?.ToString();

    public override bool Equals(object? obj) => Equals(obj as Phrase);

    public override int GetHashCode() => ToString().GetHashCode(StringComparison.Ordinal);

    public override string ToString() => For(Host.Command);

    private string Joined(Host host) =>
        string.Concat(parts?.ConvertAll(part => part as string ?? ((Phrase)part).For(host)) ?? []);
}
