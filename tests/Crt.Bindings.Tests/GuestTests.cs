namespace Crt.Bindings.Tests;

/// <summary>What the packages do to the process that loads them.</summary>
[Collection(nameof(Installations))]
public class GuestTests(Installations installed)
{
    /// <summary>Each works, or prints why it cannot; then does the same in a forked child, and prints its own state.</summary>
    private static readonly Dictionary<string, string> Scripts = new()
    {
        ["R"] = """
            state <- function() grep("^Sig(Ign|Cgt|Blk)", readLines("/proc/self/status"), value = TRUE)
            writeLines(state())
            work <- function(...) tryCatch(
              paste("rows:", nrow(crtkernels::crt_simulate("study1-1", replicates = 9000, estimator = "mixed-ancova1")$results)),
              crt_error = conditionMessage)
            writeLines(c(work(), state(), unlist(lapply(Sys.glob("/proc/self/task/*/comm"), function(f) try(readLines(f))))))
            writeLines(parallel::mccollect(parallel::mcparallel(work()))[[1]])
            """,
        ["Python"] = """
            import os, signal
            def state():
                print(*(line for line in open("/proc/self/status") if line.startswith(("SigIgn", "SigCgt", "SigBlk"))), sep="")
            def work():
                import crtkernels
                try:
                    print("rows:", len(crtkernels.simulate("study1-1", replicates=9000, estimator="mixed-ancova1").results))
                except MemoryError as failure:
                    print(failure)
            signal.signal(signal.SIGPIPE, signal.SIG_DFL)
            state(), work(), state()
            os.system(f"cat /proc/{os.getpid()}/task/*/comm")
            if os.fork() == 0:
                work()
            else:
                os.wait()
            """,
    };

    [SkippableTheory]
    [InlineData("R", 2), InlineData("R", 8), InlineData("R", 64)]
    [InlineData("Python", 2), InlineData("Python", 8), InlineData("Python", 64)]
    public void One_runtime_works_within_a_limit_on_the_address_space_and_so_does_a_forked_child_s(string host, int gigabytes)
    {
        var lines = Run(host, Scripts[host], $"{gigabytes << 20}");
        Assert.Equal(2, lines.Count(line => line == "rows: 1"));
        Assert.Single(lines, line => line == ".NET Finalizer");
    }

    [SkippableTheory]
    [InlineData("R"), InlineData("Python")]
    public void Too_low_a_limit_is_an_error_that_the_host_survives(string host) =>
        Assert.Equal(2, Run(host, Scripts[host], $"{700 << 10}").Count(line => line.Contains("limited to 700 MB", StringComparison.Ordinal)));

    /// <summary>The garbage collector keeps SIGRTMIN, and glibc the two signals below that for itself.</summary>
    [SkippableTheory]
    [InlineData("R"), InlineData("Python")]
    public void The_host_s_signals_are_handled_as_they_were(string host)
    {
        const ulong Kept = 7UL << 31;
        var masks = Run(host, Scripts[host], "unlimited")
            .Where(line => line.StartsWith("Sig", StringComparison.Ordinal))
            .Select(line => (line[..6], Convert.ToUInt64(line[7..].Trim(), 16) & ~Kept))
            .ToArray();
        Assert.Equal(6, masks.Length);
        Assert.Equal(masks[..3], masks[3..]);
    }

    /// <summary>The heap is filled to its last region. Then the host takes all that is left, and gives it back bit by bit.</summary>
    [SkippableFact]
    public void Memory_that_runs_out_later_is_an_error_too()
    {
        const string Script = """
            import array, mmap, crtkernels
            def attempt(ask, *arguments, **options):
                try:
                    ask(*arguments, **options)
                    print("done")
                except (MemoryError, crtkernels.CrtError) as failure:
                    print(str(failure).split(".")[0])
            rows = {"s": [i // 15 for i in range(3000)], "a": [i // 15 % 2 for i in range(3000)], "y": range(3000)}
            for copies in [1300, 2300, 3300, 1]:
                data = {name: array.array("d", column) * copies for name, column in rows.items()}
                attempt(crtkernels.analyze, data, cluster="s", treatment="a", outcome="y")
            held = []
            try:
                while True:
                    held.append(mmap.mmap(-1, 2 << 20))
            except OSError:
                pass
            for block in held[:60]:
                block.close()
                attempt(crtkernels.simulate, "study1-1", replicates=2000, threads=32)
            """;
        var lines = Run("Python", Script, $"{1100 << 10}");
        Assert.Equal(["There is not enough memory for this input", "done", "There is not enough memory"], lines[2..5]);
        Assert.Equal("done", lines[^1]);
    }

    /// <summary>It is told of more cores than it has, as on a cluster's node, where each thread takes address space.</summary>
    private string[] Run(string host, string script, string kilobytes)
    {
        var environment = installed.WithoutDotnet(installed.RFromClone);
        (environment["DOTNET_PROCESSOR_COUNT"], environment["MALLOC_ARENA_MAX"]) = ("128", "1024");
        (environment["OPENBLAS_NUM_THREADS"], environment["PYTHONUNBUFFERED"]) = ("1", "1");
        string[] limited = ["-c", $"ulimit -v {kilobytes} && exec \"$0\" -", host == "R" ? Needs.R() : installed.Python];
        var run = Shell.Run("sh", limited, installed.NewFolder("elsewhere"), environment, System.Text.Encoding.UTF8.GetBytes(script));
        return run.Text().Split('\n', StringSplitOptions.RemoveEmptyEntries);
    }
}
