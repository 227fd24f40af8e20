using System.Runtime.InteropServices;

namespace Crt.Kernels;

/// <summary>One thread's scratch lanes, aligned to a cache line so that no vector straddles two.</summary>
internal sealed unsafe class Workspace<T> : IDisposable
    where T : unmanaged, ILane<T>
{
    private T* start;
    private int length;

    public Workspace(int length = 0) => Reserve(length);

    public Span<T> Span => new(start, length);

    public SpanMemory<T> Memory => new(Span);

    /// <summary>Makes room for this many lanes. Growing loses the contents.</summary>
    public void Reserve(int lanes)
    {
        if (lanes > length)
        {
            Dispose();
            nuint bytes = (nuint)lanes * (nuint)sizeof(T);
            start = (T*)NativeMemory.AlignedAlloc(bytes, 64);
            NativeMemory.Clear(start, bytes);
            length = lanes;
        }
    }

    public void Dispose()
    {
        NativeMemory.AlignedFree(start);
        start = null;
        length = 0;
    }
}
