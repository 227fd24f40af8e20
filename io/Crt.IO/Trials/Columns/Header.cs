namespace Crt.IO;

/// <summary>The names of a file's columns. An empty name marks a column that has none.</summary>
internal sealed record Header(string[] Names)
{
    /// <summary>For a header of two rows, what else each column may be called.</summary>
    public string[][] Aliases { get; init; } = [];

    public string[] EveryName => [.. Names, .. Aliases.SelectMany(names => names)];

    /// <summary>
    /// The columns of this name: those spelled exactly so, or else those that differ in case and spaces, or else by
    /// alias.
    /// </summary>
    public int[] Find(string name)
    {
        string key = Column.Fold(name);
        int[] Where(Func<int, bool> fits) =>
            [.. Enumerable.Range(0, Names.Length).Where(c => Names[c].Length > 0 && fits(c))];
        return Where(c => Names[c] == name.Trim()) is { Length: > 0 } exact ? exact
            : Where(c => Column.Fold(Names[c]) == key) is { Length: > 0 } alike ? alike
            : Where(c => c < Aliases.Length && Aliases[c].Any(alias => Column.Fold(alias) == key));
    }
}
