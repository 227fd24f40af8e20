using System.Runtime.InteropServices;
using Crt.IO;

namespace Crt.Bindings.Tests;

/// <summary>Columns of numbers as a binding would give them.</summary>
internal sealed unsafe class PinnedTable(Dictionary<string, double[]> columns)
{
    private readonly double[][] pinned = [.. columns.Values.Select(Pin)];

    public GivenTable Given() =>
        new("data", new Header([.. columns.Keys]), positions => Array.ConvertAll(positions, PiecesAt), new(), default);

    public Answer Ask(params string[] arguments)
    {
        Answer answer = Questions.Ask(arguments, [Given()], default);
        GC.KeepAlive(pinned);
        return answer;
    }

    private static double[] Pin(double[] values)
    {
        var copy = GC.AllocateArray<double>(values.Length, pinned: true);
        values.CopyTo(copy, 0);
        return copy;
    }

    private Piece[] PiecesAt(int position)
    {
        var values = (void*)Marshal.UnsafeAddrOfPinnedArrayElement(pinned[position], 0);
        return [new Piece(new NativeColumn { Kind = ColumnKind.Doubles, Rows = pinned[position].Length, Values = values }, [])];
    }
}
