namespace Crt.Kernels;

/// <summary>Work that is written once for every lane type, and for memory with or without bounds checks.</summary>
internal interface IKernelWork
{
    void Run<T, TMemory>(Workers workers)
        where T : unmanaged, ILane<T>
        where TMemory : struct, IHostMemory<TMemory, T>, allows ref struct;
}

/// <summary>One thread's share of such work, and the run-time choice of its memory.</summary>
internal sealed class KernelThread(IKernelWork work, Workers workers, bool checksBounds) : ILaneWork
{
    void ILaneWork.Run<T>()
    {
        // A native build is never asked to check, and would take far longer to compile if it could.
        if (RuntimeFeature.IsDynamicCodeSupported && checksBounds)
        {
            work.Run<T, CheckedMemory<T>>(workers);
        }
        else
        {
            work.Run<T, SpanMemory<T>>(workers);
        }
    }
}
