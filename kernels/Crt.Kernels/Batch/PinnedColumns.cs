using System.Buffers;

namespace Crt.Kernels;

/// <summary>A read position in each lane's copy of each column, and the turning of their next rows into lanes.</summary>
internal sealed unsafe class PinnedColumns(int count) : IDisposable
{
    private readonly MemoryHandle[] handles = new MemoryHandle[count];
    private readonly nint[] positions = new nint[count];
    private readonly nint[] ends = new nint[count];

    public void Pin(int index, ReadOnlyMemory<double> column)
    {
        handles[index] = column.Pin();
        positions[index] = (nint)handles[index].Pointer;
        ends[index] = positions[index] + (nint)column.Length * sizeof(double);
    }

    /// <summary>
    /// Moves each lane's next cluster into <paramref name="target"/>. Past its own size a lane gets whatever rows come
    /// next, which the summary masks: a block of the same length for all lanes is turned with a few shuffles.
    /// </summary>
    [MethodImpl(Inline)]
    public void Take<T>(int first, ref T sizes, int rows, ref T target) where T : unmanaged, ILane<T>
    {
        ref nint position = ref positions[first];
        ref nint end = ref ends[first];
        ref double size = ref Unsafe.As<T, double>(ref sizes);
        nint reach = (nint)((rows + T.Width - 1) & -T.Width) * sizeof(double), room = 0;
        for (int lane = 0; lane < T.Width; lane++)
        {
            room |= Unsafe.Add(ref end, lane) - Unsafe.Add(ref position, lane) - reach;
        }

        for (int row = 0; room >= 0 && row < rows; row += T.Width)
        {
            for (int lane = 0; lane < T.Width; lane++)
            {
                Unsafe.Add(ref target, row + lane) = Unsafe.ReadUnaligned<T>((double*)Unsafe.Add(ref position, lane) + row);
            }

            T.Transpose(ref Unsafe.Add(ref target, row));
        }

        for (int lane = 0; lane < T.Width; lane++)
        {
            int own = double.ConvertToIntegerNative<int>(Unsafe.Add(ref size, lane));
            for (int row = 0; room < 0 && row < own; row++)
            {
                Unsafe.Add(ref Unsafe.As<T, double>(ref Unsafe.Add(ref target, row)), lane) = ((double*)Unsafe.Add(ref position, lane))[row];
            }

            Unsafe.Add(ref position, lane) += (nint)own * sizeof(double);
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
