namespace Crt.Bindings;

/// <summary>Stands where the command has a file, and gives the caller's columns instead wherever it has some.</summary>
/// <param name="Path">The name of one of the tables, or else of a file.</param>
/// <param name="Tables">The caller's data and the tables to join to them, if it has any.</param>
internal sealed record GivenRecord(string Path, GivenTable[] Tables) : InputRecord(Path, null)
{
    /// <summary>Picks what is read of the caller's data.</summary>
    public Func<GivenTable, ICells> CellsOf { get; init; } = table => table;

    public override T Read<T>(Func<ICells, T> read)
    {
        if (Named(Path) is not { } table)
        {
            return base.Read(read);
        }

        T value = read(CellsOf(table));
        if (Hash is not null)
        {
            table.AppendTo(Hash);
        }

        return value;
    }

    protected override Frame ReadJoined(string path, Func<ICells, Frame> read) =>
        Named(path) is { } table ? read(table) : base.ReadJoined(path, read);

    private GivenTable? Named(string name) => Array.Find(Tables, table => table.Name == name);
}
