namespace Crt.Kernels;

/// <summary>A span that throws at any access outside the view that it was reached through.</summary>
internal readonly ref struct CheckedMemory<T> : IHostMemory<CheckedMemory<T>, T>
    where T : unmanaged, ILane<T>
{
    private readonly Span<T> span;

    private CheckedMemory(Span<T> span) => this.span = span;

    public ref T this[int index] => ref span[index];

    public static CheckedMemory<T> Over(Span<T> span) => new(span);

    public static CheckedMemory<T> Limit(CheckedMemory<T> memory, int length) => new(memory.span[..length]);

    /// <summary>A loop may step past the end, so long as it reads nothing there.</summary>
    public CheckedMemory<T> At(int offset) => new(span[Math.Min(offset, span.Length)..]);

    public T Gather(T index) => Reaching(index, 1).Gather(index);

    public void Scatter(T index, T value) => Reaching(index, 1).Scatter(index, value);

    public void Accumulate(T index, CheckedMemory<T> values, int count) =>
        Reaching(index, count).Accumulate(index, new(values.span[..count]), count);

    public void AccumulateTransposed(T index, CheckedMemory<T> square) =>
        Reaching(index, T.Width).AccumulateTransposed(index, new(square.span[..T.Width]));

    /// <summary>The unchecked memory, once each lane's index is known to have so many values after it.</summary>
    private SpanMemory<T> Reaching(T index, int count)
    {
        for (int lane = 0; lane < T.Width; lane++)
        {
            _ = span.Slice(checked((int)T.Element(index, lane)), count);
        }

        return new SpanMemory<T>(span);
    }
}
