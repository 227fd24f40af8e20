using System.Runtime.InteropServices;

namespace Crt.Kernels.Embedding;

/// <summary>A caller's doubles, as the kernels see them: one lane wide.</summary>
internal static class Doubles
{
    /// <summary>The memory checks no bounds and can be written to, so the caller answers for both.</summary>
    [MethodImpl(Inline)]
    public static SpanMemory<Lane1> AsLanes(ReadOnlySpan<double> values) =>
        new(MemoryMarshal.Cast<double, Lane1>(
            MemoryMarshal.CreateSpan(ref MemoryMarshal.GetReference(values), values.Length)));

    public static KernelStatus Check(ReadOnlySpan<double> values)
    {
        foreach (double value in values)
        {
            if (!double.IsFinite(value))
            {
                return KernelStatus.NotFinite;
            }
        }

        return KernelStatus.Ok;
    }

    /// <summary>
    /// Passes a status on, after filling a failed call's output with NaN so that it cannot pass for an answer.
    /// </summary>
    public static KernelStatus Answer(KernelStatus status, Span<double> output)
    {
        status = status == KernelStatus.Ok ? Check(output) : status;
        if (status != KernelStatus.Ok)
        {
            output.Fill(double.NaN);
        }

        return status;
    }
}
