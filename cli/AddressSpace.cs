using System.Globalization;
using System.Runtime;
using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Crt.Cli;

/// <summary>
/// Keeps the command within a limit on its address space, as <c>ulimit -v</c> and job schedulers set. .NET takes about
/// 70% of the limit as it starts, and aborts if its own code or threads later find no room in the rest.
/// </summary>
internal static class AddressSpace
{
    private const long Megabyte = 1 << 20, Least = 48 * Megabyte, ForCode = 256 * Megabyte, UsualStack = 8 * Megabyte;

    /// <summary>How many threads' stacks fit, with as much again left for their work.</summary>
    public static int MostThreads { get; private set; } = int.MaxValue;

    /// <summary>What to say of a failure, if there is so little room that a library may not have loaded.</summary>
    public static string? Shortage { get; private set; }

    /// <summary>Comes before any thread is started. It is false if the limit is too low to do anything.</summary>
    public static bool Prepare()
    {
        // The project file says why the collector may run in the background. It is not meant to.
        GCSettings.LatencyMode = GCLatencyMode.Batch;
        const string Limits = "/proc/self/limits";
        string[] limits = OperatingSystem.IsLinux() && File.Exists(Limits) ? File.ReadAllLines(Limits) : [];
        if (NumberAfter("Max address space", limits) is not { } limit)
        {
            return true;
        }

        ShareMallocArenas();
        long free = limit - 1024 * NumberAfter("VmSize:", File.ReadAllLines("/proc/self/status")) ?? 0;
        Shortage = free >= ForCode
            ? null
            : Invariant($"The address space of this process is limited to {limit / Megabyte:N0} MB, ")
                + "which is too little. Raise `ulimit -v` to 3 GB or more, or ask the job scheduler for more memory.";
        long stack = NumberAfter("Max stack size", limits) ?? UsualStack;
        MostThreads = (int)Math.Clamp((free - ForCode) / 2 / stack, 1, int.MaxValue);
        return free >= Least;
    }

    /// <summary>The console would start a thread, for which there may be no room.</summary>
    public static void SayShortage()
    {
        using var error = new FileStream(new SafeFileHandle(2, ownsHandle: false), FileAccess.Write);
        error.Write(Encoding.UTF8.GetBytes($"error: {Shortage}\n"));
    }

    /// <summary>The first word after a line's label, or null if that is "unlimited".</summary>
    private static long? NumberAfter(string label, string[] lines)
    {
        string? line = Array.Find(lines, line => line.StartsWith(label, StringComparison.Ordinal));
        string? word = line?[label.Length..].TrimStart().Split(' ')[0];
        return long.TryParse(word, CultureInfo.InvariantCulture, out long number) ? number : null;
    }

    /// <summary>Left alone, glibc reserves 64 MB for each thread that allocates. Other C libraries do not.</summary>
    private static void ShareMallocArenas()
    {
        const int ArenaMax = -8;
        if (NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "mallopt", out nint address))
        {
            _ = Marshal.GetDelegateForFunctionPointer<MallocOption>(address)(ArenaMax, 1);
        }
    }

    private delegate int MallocOption(int option, int value);
}
