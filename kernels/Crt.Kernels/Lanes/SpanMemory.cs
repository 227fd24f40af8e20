using System.Runtime.InteropServices;

namespace Crt.Kernels;

/// <summary>
/// A span without bounds checks: the plans compute every offset. ILGPU's CPU accelerator runs the same kernels over
/// memory that does check, which is how the tests catch an overrun.
/// </summary>
internal readonly ref struct SpanMemory<T> : IMemory<SpanMemory<T>, T>
    where T : unmanaged, ILane<T>
{
    private readonly ref T start;

    public SpanMemory(Span<T> span) => start = ref MemoryMarshal.GetReference(span);

    [MethodImpl(Inline)]
    private SpanMemory(ref T start) => this.start = ref start;

    public ref T this[int index]
    {
        [MethodImpl(Inline)]
        get => ref Unsafe.Add(ref start, index);
    }

    [MethodImpl(Inline)]
    public SpanMemory<T> At(int offset) => new(ref Unsafe.Add(ref start, offset));

    [MethodImpl(Inline)]
    public T Gather(T index)
    {
        T gathered = default;
        for (int lane = 0; lane < T.Width; lane++)
        {
            Slot(ref gathered, lane) = Own(ref index, lane);
        }

        return gathered;
    }

    [MethodImpl(Inline)]
    public void Scatter(T index, T value)
    {
        for (int lane = 0; lane < T.Width; lane++)
        {
            Own(ref index, lane) = Slot(ref value, lane);
        }
    }

    [MethodImpl(Inline)]
    public void Accumulate(T index, SpanMemory<T> values, int count)
    {
        // Four lanes share each pass of the loop, which is otherwise mostly overhead.
        for (int lane = 0; lane < T.Width; lane += 4)
        {
            ref double source = ref Slot(ref values.start, lane);
            ref double a = ref Own(ref index, lane), b = ref Own(ref index, lane + 1), c = ref Own(ref index, lane + 2), d = ref Own(ref index, lane + 3);
            for (nint j = 0, end = (nint)count * T.Width; j < end; j += T.Width)
            {
                Unsafe.Add(ref a, j) += Unsafe.Add(ref source, j);
                if (T.Width > 1)
                {
                    Unsafe.Add(ref b, j) += Unsafe.Add(ref source, j + 1);
                }

                if (T.Width > 2)
                {
                    Unsafe.Add(ref c, j) += Unsafe.Add(ref source, j + 2);
                    Unsafe.Add(ref d, j) += Unsafe.Add(ref source, j + 3);
                }
            }
        }
    }

    [MethodImpl(Inline)]
    private static ref double Slot(ref T lanes, int lane) => ref Unsafe.Add(ref Unsafe.As<T, double>(ref lanes), lane);

    /// <summary>A lane's own double at its own index. Lanes past the width wrap round.</summary>
    [MethodImpl(Inline)]
    private ref double Own(scoped ref T index, int lane)
    {
        lane &= T.Width - 1;
        return ref Slot(ref Unsafe.Add(ref start, (nint)double.ConvertToIntegerNative<long>(Slot(ref index, lane))), lane);
    }
}
