using System.Reflection;
using System.Runtime.InteropServices;
using Crt.Kernels;
using Crt.Kernels.Gpu;

namespace Crt.Tests.Devices;

/// <summary>
/// The hand-over of <c>auto</c>, to a device whose compiler is held until a test lets it go. The device has the scalar back
/// end's bits, so a run that loses or repeats no replicate has exactly that one's results.
/// </summary>
public sealed class AutoTests : IDisposable
{
    private const int Replicates = 1000;

    private readonly CountedCpu cpu = new();
    private readonly HeldLauncher device = new();
    private readonly List<string> notes = [];
    private readonly AutoBackend auto;

    public AutoTests()
    {
        var clock = cpu.Clock(onDevice: () => device.Milliseconds);
        DeviceBackend Open() => new("gpu", "Held", 1, new LaunchQueue(device, clock), 1);
        auto = new AutoBackend(cpu, Open, notes.Add, longJob: 0, clock);
    }

    /// <summary>The slice under way ends at 320, and the CPU is timed on one more.</summary>
    [Fact]
    public void The_CPU_works_on_and_hands_over_only_what_is_left()
    {
        List<int> reports = [];
        var results = Simulate(auto, done =>
        {
            reports.Add(done);
            CompileAt(320, done);
        });
        Assert.Equal(Simulate(Backend.Scalar, _ => { }), results);
        Assert.Equal([.. Enumerable.Range(1, 15).Select(chunk => 64 * chunk), Replicates], reports);
        Assert.Equal((384, "gpu+scalar"), (cpu.Trials, auto.Name));
        Assert.Contains("takes the work", Assert.Single(notes), StringComparison.Ordinal);

        Assert.Equal(Listed(Backend.Scalar), Listed(auto));
        Assert.Equal(384, cpu.Trials);
    }

    [Fact]
    public async Task A_run_that_ends_first_waits_for_no_compiler_and_the_device_is_released_after_it()
    {
        Assert.Equal(Listed(Backend.Scalar), Listed(auto));
        await device.Compiling.Task;
        auto.Dispose();
        Assert.Equal(("scalar", false), (auto.Name, device.Released.Task.IsCompleted));
        Assert.Empty(notes);

        device.Compiled.SetResult();
        await device.Released.Task;
        Assert.InRange(device.Launches, 0, 1);
    }

    [Fact]
    public void A_cancelled_run_waits_for_no_compiler_and_the_next_one_can_use_the_device()
    {
        using var stop = new CancellationTokenSource();
        Assert.Throws<OperationCanceledException>(() => Simulate(auto, _ => stop.Cancel(), stop.Token));
        CompileAt(0, 0);
        Assert.Equal(Simulate(Backend.Scalar, _ => { }), Simulate(auto, _ => { }));
        Assert.Equal("gpu+scalar", auto.Name);
    }

    [Theory]
    [InlineData("is slower", "the CPU keeps the work", "scalar")]
    [InlineData("cannot compile", "failed: no such type. The rest runs on the CPU", "scalar")]
    [InlineData("fails later", "failed: lost. The rest runs on the CPU", "gpu+scalar")]
    public void A_device_that_is_slower_or_fails_costs_no_result(string fault, string note, string name)
    {
        device.MillisecondsEach = fault == "is slower" ? 2 : 0;
        var results = Simulate(auto, done =>
        {
            device.Fault = fault == "cannot compile" ? new InvalidCastException("no such type")
                : fault == "fails later" && done > 500 ? new NotSupportedException("lost")
                : null;
            CompileAt(128, done);
        });
        Assert.Equal(Simulate(Backend.Scalar, _ => { }), results);
        Assert.Contains(note, notes[^1], StringComparison.Ordinal);
        Assert.Equal((name, true), (auto.Name, device.Released.Task.IsCompleted));
    }

    [Fact]
    public void Another_family_s_kernels_are_not_waited_for_either()
    {
        Simulate(auto, done => CompileAt(64, done));
        (device.Compiled, int before) = (new(), cpu.Trials);
        var gee = new AnalysisOptions { Estimators = [Estimator.GeeUnadjusted], Backend = auto };
        CudaTests.Small.Simulate(new() { Replicates = 200, Analysis = gee }).OrThrow();
        Assert.Equal(before + 200, cpu.Trials);
    }

    public void Dispose()
    {
        auto.Dispose();
        device.Compiled.TrySetResult();
    }

    private static SimulationOptions On(Backend backend) =>
        new() { Replicates = Replicates, Analysis = new() { Backend = backend } };

    private static Performance[] Simulate(Backend backend, Action<int> progress, CancellationToken cancellation = default) =>
        [.. CudaTests.Small.Simulate(On(backend), progress, cancellation).OrThrow().Results];

    private static Replicate[] Listed(Backend backend) => [.. CudaTests.Small.Replicates(On(backend)).OrThrow()];

    private void CompileAt(int replicate, int done)
    {
        if (done == replicate)
        {
            device.Compiled.SetResult();
            Task.WaitAny(auto.Racing);
        }
    }

    /// <summary>Runs the kernels on one lane of the CPU, once it has been told that they are compiled.</summary>
    private sealed class HeldLauncher : ILauncher
    {
        private static readonly CriticalValues Critical = new(ReferenceDistribution.Of(AnalysisOptions.Default).Critical);

        private ReplicateRange? last;

        public TaskCompletionSource Compiling { get; } = new();

        public TaskCompletionSource Compiled { get; set; } = new();

        public TaskCompletionSource Released { get; } = new();

        public Exception? Fault { get; set; }

        public int MillisecondsEach { get; set; }

        public int Milliseconds { get; private set; }

        public int Launches { get; private set; }

        public DeviceRoom Prepare(MethodInfo kernel)
        {
            Compiling.TrySetResult();

            // A run that did wait would otherwise hang, and not fail.
            Assert.True(Compiled.Task.Wait(TimeSpan.FromMinutes(5)));
            return new(Spread: 64, Full: 64, Capacity: 64, HasWatchdog: false);
        }

        void ILauncher.Simulate<TFamily>(ReplicateRange range, TFamily family, Span<double> results)
        {
            Launches += Fault is null ? 1 : throw Fault;
            Milliseconds += MillisecondsEach * range.Count;
            (last, double[] work) = (range, new double[family.Length]);
            for (int t = 0; t < range.Count && !results.IsEmpty; t++)
            {
                var memory = new SpanMemory<Lane1>(MemoryMarshal.Cast<double, Lane1>(work.AsSpan()));
                TrialDraw<Lane1, SpanMemory<Lane1>, ArrayTape>.Simulate(
                    memory, range.Plan, family, new(range.Program), range.First + t);
                for (int e = 0; e < range.Plan.Fit.ResultsEnd; e++)
                {
                    results[(e * range.Count) + t] = work[e];
                }
            }
        }

        public void Tally(TallyPlan plan, int threads, double[] table, Span<double> sums)
        {
            var tally = new ChunkTally(table[CriticalCurve.Nodes..], plan.Rules, Critical);
            List<double> all = [];
            Backend.Scalar.WithThreads(1).Tally(last!, tally, (_, chunk) => all.AddRange(chunk), default);
            all.CopyTo(sums);
        }

        void ILauncher.Fit<TFamily>(FitPlan plan, TFamily family, int threads, ReadOnlySpan<double> input, Span<double> results) =>
            throw new NotSupportedException();

        public void Dispose() => Released.TrySetResult();
    }
}
