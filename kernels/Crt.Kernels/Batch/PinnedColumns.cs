using System.Buffers;
using System.Runtime.Intrinsics.X86;

namespace Crt.Kernels;

/// <summary>A read position in each lane's columns, and the turning of their next rows into lanes.</summary>
/// <param name="read">Which of a trial's columns are read.</param>
internal sealed unsafe class PinnedColumns<T>(int[] read) : IDisposable
    where T : unmanaged, ILane<T>
{
    /// <summary>In doubles. The CPU's own prefetcher cannot follow a stream for every lane and column.</summary>
    private const int Lookahead = 32;

    private readonly MemoryHandle[] handles = new MemoryHandle[read.Length * T.Width];
    private readonly nint[] columns = new nint[read.Length * T.Width];
    private readonly nint[] positions = new nint[T.Width];

    /// <summary>The rows that can still be read in each lane.</summary>
    private T left;

    /// <summary>Takes a lane's columns, which have one length, from a row on.</summary>
    public void Pin(int lane, ReadOnlyMemory<double>[] given, int start)
    {
        for (int v = 0; v < read.Length; v++)
        {
            handles[v * T.Width + lane] = given[read[v]].Pin();
            columns[v * T.Width + lane] = (nint)handles[v * T.Width + lane].Pointer;
        }

        positions[lane] = start;
        left.Lane(lane) = given[0].Length - start;
    }

    /// <summary>
    /// Moves each lane's next cluster into <paramref name="tile"/>. Past its own size a lane gets whatever rows come
    /// next, which the summary masks: a block of the same length for all lanes is turned with a few shuffles.
    /// </summary>
    [MethodImpl(Stage)]
    public void Take(ref T sizes, int rows, ref T tile, int stride)
    {
        ref nint position = ref positions[0];
        bool nearEnd = T.Any(Less(left, (rows + T.Width - 1) & -T.Width));
        left -= sizes;
        for (int v = 0; v < read.Length; v++)
        {
            ref nint column = ref columns[v * T.Width];
            ref T target = ref Unsafe.Add(ref tile, v * stride);
            for (int row = 0; !nearEnd && row < rows; row += T.Width)
            {
                ref T square = ref Unsafe.Add(ref target, row);
                ReadFour(ref square, ref column, ref position, row, 0);
                ReadFour(ref square, ref column, ref position, row, 4);
                T.Transpose(ref square);
            }

            for (int lane = 0; nearEnd && lane < T.Width; lane++)
            {
                double* source = (double*)Unsafe.Add(ref column, lane) + Unsafe.Add(ref position, lane);
                for (int row = 0; row < sizes.Lane(lane); row++)
                {
                    Unsafe.Add(ref target, row).Lane(lane) = source[row];
                }
            }
        }

        for (int lane = 0; lane < T.Width; lane++)
        {
            Unsafe.Add(ref position, lane) += double.ConvertToIntegerNative<int>(sizes.Lane(lane));
        }
    }

    /// <summary>Written out, since the JIT does not unroll a loop over eight lanes.</summary>
    [MethodImpl(Inline)]
    private static void ReadFour(ref T square, ref nint column, ref nint position, nint row, int first)
    {
        Read(ref square, ref column, ref position, row, first);
        Read(ref square, ref column, ref position, row, first + 1);
        Read(ref square, ref column, ref position, row, first + 2);
        Read(ref square, ref column, ref position, row, first + 3);
    }

    [MethodImpl(Inline)]
    private static void Read(ref T square, ref nint column, ref nint position, nint row, int lane)
    {
        if (lane < T.Width)
        {
            double* source = (double*)Unsafe.Add(ref column, lane) + (Unsafe.Add(ref position, lane) + row);
            Unsafe.Add(ref square, lane) = Unsafe.ReadUnaligned<T>(source);
            if (Sse.IsSupported)
            {
                Sse.Prefetch0(source + Lookahead);
            }
        }
    }

    public void Dispose()
    {
        foreach (ref MemoryHandle handle in handles.AsSpan())
        {
            handle.Dispose();
        }
    }
}
