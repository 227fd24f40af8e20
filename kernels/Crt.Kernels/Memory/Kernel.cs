namespace Crt.Kernels;

/// <summary>
/// The scope of the fitting kernels. Each stage and view is a type nested in it, in a file of its own, and so is
/// written once for every lane type and every kind of memory. This part has what they all do with plain vectors.
/// </summary>
internal static partial class Kernel<T, TMemory>
    where T : unmanaged, ILane<T>
    where TMemory : struct, IMemory<TMemory, T>, allows ref struct
{
    [MethodImpl(Inline)]
    public static TMemory Slice(TMemory memory, int start, int length) => TMemory.Limit(memory.At(start), length);

    [MethodImpl(Inline)]
    public static TMemory Part(TMemory work, Region region) => Slice(work, region.Start, region.Length);

    [MethodImpl(Inline)]
    public static void Fill(TMemory vector, int length, T value)
    {
        for (int j = 0; j < length; j++)
        {
            vector[j] = value;
        }
    }

    [MethodImpl(Inline)]
    public static void Copy(TMemory source, TMemory target, int length)
    {
        for (int j = 0; j < length; j++)
        {
            target[j] = source[j];
        }
    }

    [MethodImpl(Inline)]
    public static T Dot(TMemory x, TMemory y, int length)
    {
        T sum = 0;
        for (int j = 0; j < length; j++)
        {
            sum = T.MultiplyAdd(x[j], y[j], sum);
        }

        return sum;
    }
}
