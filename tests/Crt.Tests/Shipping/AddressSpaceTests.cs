namespace Crt.Tests.Shipping;

/// <summary>The command under <c>ulimit -v</c>.</summary>
public class AddressSpaceTests
{
    private static readonly string[] Simulate = ["simulate", "study1-1", "--replicates=20000", "--format=csv"];

    [SkippableTheory]
    [InlineData(4), InlineData(8), InlineData(64)]
    public void It_gives_the_same_results_within_a_limit_on_a_machine_of_many_cores(int gigabytes)
    {
        Dictionary<string, string> node = new() { ["DOTNET_PROCESSOR_COUNT"] = "256", ["GLIBC_TUNABLES"] = "glibc.malloc.arena_test=1024" };
        Assert.Equal(Shell.Crt(Simulate).Text(), Within(gigabytes << 10, node, Simulate).Text());
    }

    /// <summary>How much .NET takes depends on the machine, so this looks for a heap that leaves just too little.</summary>
    [SkippableFact]
    public void It_refuses_a_limit_that_leaves_it_no_room()
    {
        Finished WithHeap(int megabytes) =>
            Within(4096, new() { ["DOTNET_GCRegionRange"] = $"{(long)megabytes << 20:X}", ["MALLOC_ARENA_MAX"] = "1" }, "--version");
        var (enough, tooMuch) = (2048, 4096);
        Finished run;
        while ((run = WithHeap((enough + tooMuch) / 2)).ExitCode != 2 && tooMuch - enough > 4)
        {
            (enough, tooMuch) = run.ExitCode == 0 ? ((enough + tooMuch) / 2, tooMuch) : (enough, (enough + tooMuch) / 2);
        }

        run.Refused("limited to 4,096 MB", "ulimit -v");
    }

    private static Finished Within(int megabytes, Dictionary<string, string> environment, params string[] arguments)
    {
        Needs.That(OperatingSystem.IsLinux(), "needs Linux, which enforces the limit");
        string[] limited = ["-c", $"ulimit -c 0 && ulimit -v {megabytes << 10} && exec \"$@\"", "sh", "dotnet", Shell.CrtDll];
        return Shell.Run(Needs.Program("sh"), [.. limited, .. arguments], environment: environment);
    }
}
