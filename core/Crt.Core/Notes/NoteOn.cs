using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace Crt;

/// <summary>
/// The words of every note, in one file for each topic. A note has one factory, whose name gives its code:
/// <c>LowLevel</c> is <c>low-level</c>. Users' programs rely on the codes, which docs/notes.md lists.
/// </summary>
internal static partial class NoteOn
{
    private static readonly ConcurrentDictionary<string, string> Codes = new();

    public static Note FromCaller(string text) => Info(text);

    private static Note Warning(Phrase words, [CallerMemberName] string factory = "") =>
        new(CodeOf(factory), NoteSeverity.Warning, "") { Phrase = words };

    private static Note Info(Phrase words, [CallerMemberName] string factory = "") =>
        new(CodeOf(factory), NoteSeverity.Info, "") { Phrase = words };

    private static string CodeOf(string factory) => Codes.GetOrAdd(factory, name => Names.Words(name, "-"));
}
