namespace Crt.Kernels;

/// <summary>Work that is written once for every lane type, and for memory with or without bounds checks.</summary>
internal abstract class KernelWork : ILaneWork
{
    public bool ChecksBounds { get; init; }

    public void Run<T>() where T : unmanaged, ILane<T>
    {
        // A native build is never asked to check, and would take far longer to compile if it could.
        if (RuntimeFeature.IsDynamicCodeSupported && ChecksBounds)
        {
            Run<T, CheckedMemory<T>>();
        }
        else
        {
            Run<T, SpanMemory<T>>();
        }
    }

    protected abstract void Run<T, TMemory>()
        where T : unmanaged, ILane<T>
        where TMemory : struct, IHostMemory<TMemory, T>, allows ref struct;
}
