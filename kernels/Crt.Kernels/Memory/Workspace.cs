using System.Runtime.InteropServices;

namespace Crt.Kernels;

/// <summary>One thread's scratch lanes, aligned to a cache line so that no vector straddles two.</summary>
internal sealed unsafe class Workspace<T> : IDisposable
    where T : unmanaged, ILane<T>
{
    private const int Line = 64;

    private void* block;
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

            // The system zeroes a page when it is first touched, so the size classes that a trial lacks cost nothing.
            block = NativeMemory.AllocZeroed((nuint)lanes * (nuint)sizeof(T) + Line);
            start = (T*)(((nint)block + Line - 1) & -Line);
            length = lanes;
        }
    }

    public void Dispose()
    {
        NativeMemory.Free(block);
        block = null;
        start = null;
        length = 0;
    }
}
