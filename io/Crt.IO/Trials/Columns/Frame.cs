namespace Crt.IO;

/// <summary>The columns that are used, all of one length, on their way through the reading steps.</summary>
internal sealed record Frame(Dictionary<Wanted, Column> Columns, int Rows)
{
    public Column this[Wanted wanted] => Columns[wanted];

    public Frame Take(int[] rows) =>
        new(Columns.ToDictionary(entry => entry.Key, entry => entry.Value.Take(rows)), rows.Length);
}
