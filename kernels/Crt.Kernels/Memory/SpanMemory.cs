using System.Runtime.InteropServices;

namespace Crt.Kernels;

/// <summary>A span without bounds checks. <see cref="CheckedMemory{T}"/> runs the same kernels with them.</summary>
internal readonly ref struct SpanMemory<T> : IHostMemory<SpanMemory<T>, T>
    where T : unmanaged, ILane<T>
{
    private readonly ref T start;

    public SpanMemory(Span<T> span) => start = ref MemoryMarshal.GetReference(span);

    [MethodImpl(Inline)]
    private SpanMemory(ref T start) => this.start = ref start;

    public ref T this[int index]
    {
        [MethodImpl(Inline)]
        get => ref Unsafe.Add(ref start, (uint)index);
    }

    [MethodImpl(Inline)]
    public static SpanMemory<T> Over(Span<T> span) => new(span);

    [MethodImpl(Inline)]
    public SpanMemory<T> At(int offset) => new(ref Unsafe.Add(ref start, (uint)offset));

    [MethodImpl(Inline)]
    public T Gather(T index)
    {
        T gathered = default;
        for (int lane = 0; lane < T.Width; lane++)
        {
            gathered.Lane(lane) = Own(ref index, lane);
        }

        return gathered;
    }

    [MethodImpl(Inline)]
    public void Scatter(T index, T value)
    {
        for (int lane = 0; lane < T.Width; lane++)
        {
            Own(ref index, lane) = value.Lane(lane);
        }
    }

    [MethodImpl(Inline)]
    public void Accumulate(T index, SpanMemory<T> values, int count)
    {
        for (int lane = 0; lane < T.Width; lane++)
        {
            ref double target = ref Own(ref index, lane);
            for (int j = 0; j < count; j++)
            {
                Unsafe.Add(ref target, j * T.Width) += values[j].Lane(lane);
            }
        }
    }

    [MethodImpl(Inline)]
    public void AccumulateTransposed(T index, SpanMemory<T> square)
    {
        T.Transpose(ref square.start);

        // The JIT unrolls no more than four turns of a loop.
        for (int lane = 0; lane < Math.Min(T.Width, 4); lane++)
        {
            Whole(ref index, lane) += square[lane];
        }

        for (int lane = 4; lane < T.Width; lane++)
        {
            Whole(ref index, lane) += square[lane];
        }
    }

    /// <summary>A lane's own vector in the transposed square at its own index.</summary>
    [MethodImpl(Inline)]
    private ref T Whole(scoped ref T index, int lane) =>
        ref Unsafe.Add(ref Unsafe.Add(ref start, (nint)double.ConvertToIntegerNative<long>(index.Lane(lane))), lane);

    /// <summary>A lane's own double at its own index.</summary>
    [MethodImpl(Inline)]
    private ref double Own(scoped ref T index, int lane) =>
        ref Unsafe.Add(ref start, (nint)double.ConvertToIntegerNative<long>(index.Lane(lane))).Lane(lane);
}
