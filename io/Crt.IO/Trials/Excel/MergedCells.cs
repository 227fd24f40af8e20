using ExcelDataReader;

namespace Crt.IO;

/// <summary>
/// A file keeps the value of merged cells in the first alone. This gives it to the others, as the rows go by.
/// </summary>
/// <param name="merges">The merged cells below the header.</param>
/// <param name="positions">The columns that are read.</param>
internal sealed class MergedCells(IEnumerable<CellRange> merges, int[] positions)
{
    private readonly Queue<CellRange> waiting = new(merges.OrderBy(merge => merge.FromRow));
    private readonly (int LastRow, object? Value)[] current = [.. positions.Select(_ => (-1, (object?)null))];

    /// <summary>Takes in the merges that start on this row, whose cells <paramref name="read"/> gives.</summary>
    public void Enter(int row, Func<int, object?> read)
    {
        while (waiting.TryPeek(out CellRange? merge) && merge.FromRow <= row)
        {
            waiting.Dequeue();
            for (int c = 0; c < positions.Length; c++)
            {
                if (merge.FromColumn <= positions[c] && positions[c] <= merge.ToColumn)
                {
                    current[c] = (merge.ToRow, read(merge.FromColumn));
                }
            }
        }
    }

    /// <summary>The value that a merge gives to the c-th column that is read, if any.</summary>
    public object? ValueAt(int row, int c) => row <= current[c].LastRow ? current[c].Value : null;
}
