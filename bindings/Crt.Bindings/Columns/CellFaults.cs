namespace Crt.Bindings;

/// <summary>What is wrong with some of a batch's cells, kept so that the others can still be read.</summary>
internal sealed class CellFaults
{
    /// <summary>The tables that were left out, by their place from 0.</summary>
    public Dictionary<int, Problem> OfTables { get; } = [];

    /// <summary>The rows in which a cell was left blank, by their place among all that were read.</summary>
    public Dictionary<int, Problem> OfRows { get; } = [];
}
