namespace Crt.IO;

/// <summary>The columns that are used, all of one length, on their way through the reading steps.</summary>
internal sealed record Frame(Dictionary<Wanted, Column> Columns, int Rows)
{
    private Frame? Origin { get; init; }

    private int[]? RowsInOrigin { get; init; }

    public Column this[Wanted wanted] => Columns[wanted];

    /// <summary>The frame before any row was left out.</summary>
    public Frame Whole() => Origin ?? this;

    public int RowInWhole(int row) => RowsInOrigin?[row] ?? row;

    public Frame Take(int[] rows) =>
        new(Columns.ToDictionary(entry => entry.Key, entry => entry.Value.Take(rows)), rows.Length)
        {
            Origin = Whole(),
            RowsInOrigin = Array.ConvertAll(rows, RowInWhole),
        };
}
