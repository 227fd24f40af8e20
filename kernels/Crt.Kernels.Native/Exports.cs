using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace Crt.Kernels.Native;

/// <summary>The functions of crt.h. No exception leaves one, since that would end the host.</summary>
internal static unsafe class Exports
{
#if HAS_ENTRANCE
    /// <summary>The host calls the C functions in Entrance, which start the runtime and then call these.</summary>
    public const string Prefix = "crt_managed_";
#else
    public const string Prefix = "crt_";
#endif

    private const int AbiVersion = 1;

    private static readonly ConcurrentDictionary<string, nint> Messages = new();

    /// <summary>Pinned, and freed with its thread.</summary>
    [ThreadStatic]
    private static byte[]? lastError;

    [UnmanagedCallersOnly(EntryPoint = Prefix + "abi_version")]
    public static int Version() => AbiVersion;

    [UnmanagedCallersOnly(EntryPoint = Prefix + "lanes")]
    public static int Lanes() => LaneWidths.Widest;

    [UnmanagedCallersOnly(EntryPoint = Prefix + "fit")]
    public static int Fit(Data* data, int* estimators, int count, Options* options, Result* results)
    {
        // Not stackalloc: its stack guard is read before the first call starts the runtime, and then fails its check.
        var starts = new WholeTrial { End = data is null ? 0 : data->Rows };
        return Guarded(data, (int*)&starts, 1, estimators, count, options, results);
    }

    [UnmanagedCallersOnly(EntryPoint = Prefix + "fit_batch")]
    public static int FitBatch(
        Data* data, int* trialStarts, int trials, int* estimators, int count, Options* options, Result* results) =>
        Guarded(data, trialStarts, trials, estimators, count, options, results);

    [UnmanagedCallersOnly(EntryPoint = Prefix + "fit_batch_arrays")]
    public static void FitArrays(
        int* counts,
        double* pi,
        int* cluster,
        int* treated,
        double* outcome,
        double* x,
        int* stratum,
        int* trialStarts,
        int* estimators,
        double* results,
        int* status)
    {
        if (status is null || counts is null || pi is null)
        {
            int refused = Fail(Status.InvalidArgument, "counts, pi and status must not be NULL.");
            *(status is null ? &refused : status) = refused;
            return;
        }

        var data = new Data
        {
            Rows = counts[0],
            Covariates = counts[1],
            Cluster = cluster,
            Treated = treated,
            Outcome = outcome,
            X = x,
            Stratum = counts[4] == 0 ? null : stratum,
        };
        var options = new Options
        {
            Size = sizeof(Options),
            Variance = counts[5],
            Reml = counts[6],
            FixedCentering = counts[7],
            Threads = counts[8],
            Pi = *pi,
        };

        // A result is eight doubles long, the first of which holds its status as an integer.
        *status = Guarded(&data, trialStarts, counts[2], estimators, counts[3], &options, (Result*)results);
        for (long r = 0; *status == Status.Ok && r < (long)counts[2] * counts[3]; r++)
        {
            results[8 * r] = ((Result*)results)[r].Status;
        }
    }

    [UnmanagedCallersOnly(EntryPoint = Prefix + "status_message")]
    public static byte* StatusMessage(int status) => Lasting(Status.Describe(status));

    [UnmanagedCallersOnly(EntryPoint = Prefix + "last_error")]
    public static byte* LastError() =>
        lastError is null ? Lasting("") : (byte*)Marshal.UnsafeAddrOfPinnedArrayElement(lastError, 0);

    [UnmanagedCallersOnly(EntryPoint = Prefix + "message_array")]
    public static void MessageArray(int* status, byte* buffer, int* length)
    {
        if (status is not null && buffer is not null && length is not null && *length > 0)
        {
            ReadOnlySpan<byte> text = *status < 0 && lastError is not null
                ? lastError.AsSpan(..^1)
                : Encoding.UTF8.GetBytes(Status.Describe(*status));
            int kept = Math.Min(text.Length, *length - 1);
            text[..kept].CopyTo(new Span<byte>(buffer, kept));
            buffer[kept] = 0;
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static int Guarded(
        Data* data, int* trialStarts, int trials, int* estimators, int count, Options* options, Result* results)
    {
        try
        {
            lastError = null;
            RowBatch.Fit(data, trialStarts, trials, estimators, count, options, results);
            return Status.Ok;
        }
        catch (Exception exception)
        {
            return Fail(
                exception switch
                {
                    ArgumentException => Status.InvalidArgument,
                    OutOfMemoryException => Status.OutOfMemory,
                    _ => Status.InternalError,
                },
                exception.Message);
        }
    }

    private static int Fail(int status, string message)
    {
        lastError = GC.AllocateArray<byte>(Encoding.UTF8.GetByteCount(message) + 1, pinned: true);
        Encoding.UTF8.GetBytes(message, lastError);
        return status;
    }

    private static byte* Lasting(string text) => (byte*)Messages.GetOrAdd(text, Marshal.StringToCoTaskMemUTF8);
}
