namespace Crt.Kernels;

/// <summary>A position in a workspace of lanes: a span on the CPU, a strided view on a GPU.</summary>
internal interface IMemory<TSelf, T>
    where TSelf : struct, IMemory<TSelf, T>, allows ref struct
    where T : unmanaged, ILane<T>
{
    ref T this[int index] { get; }

    /// <summary>The same memory, <paramref name="offset"/> further on.</summary>
    TSelf At(int offset);

    /// <summary>The first <paramref name="length"/> values alone. Only memory that checks bounds need take note.</summary>
    [MethodImpl(Inline)]
    static virtual TSelf Limit(TSelf memory, int length) => memory;

    /// <summary>Reads from a different index in each lane.</summary>
    T Gather(T index);

    /// <summary>Writes to a different index in each lane.</summary>
    void Scatter(T index, T value);

    /// <summary>this[index + j] += values[j] for each j below <paramref name="count"/>, at each lane's own index.</summary>
    void Accumulate(T index, TSelf values, int count);

    /// <summary>
    /// <see cref="Accumulate"/> for as many values as there are lanes, into squares that are kept transposed, where each
    /// lane's values are one vector. The indices are multiples of the width, and the values are overwritten.
    /// </summary>
    void AccumulateTransposed(T index, TSelf square);
}

/// <summary>Memory that the CPU's driver can lay over a span.</summary>
internal interface IHostMemory<TSelf, T> : IMemory<TSelf, T>
    where TSelf : struct, IHostMemory<TSelf, T>, allows ref struct
    where T : unmanaged, ILane<T>
{
    static abstract TSelf Over(Span<T> span);
}
