using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace Crt.Kernels.Gpu;

/// <summary>
/// Simulates on the CPU. Once the work asked of it is long enough to matter, a GPU is opened, compiles its kernels and
/// is timed, all while the CPU works on. If it is the faster, it takes what is left. If it fails, the CPU takes over at
/// the first replicate that is missing. Given trials stay on the CPU. Calls from several threads take turns.
/// </summary>
public sealed class AutoBackend : Backend, IDisposable
{
    /// <summary>
    /// The <see cref="TrialCost"/> for each CPU thread, some 15 seconds' work, from which a GPU is looked for.
    /// </summary>
    private const double LongJob = 5e11;

    /// <summary>How often in a long job the CPU stops to see whether the GPU is ready.</summary>
    private const int Looks = 50;

    private readonly Lock turn = new();
    private readonly Backend cpu;
    private readonly Func<DeviceBackend?> open;
    private readonly Action<string> report;
    private readonly double longJob;
    private readonly TimeProvider clock;

    /// <summary>Each family has kernels of its own to compile, and so its own race.</summary>
    private readonly Dictionary<Type, Choice> choices = [];
    private int wave;
    private bool usedCpu, usedGpu;

    /// <param name="device">The GPU's place in <see cref="Devices.List"/>. Without any GPU the CPU does everything.</param>
    /// <param name="report">Told, in a sentence, how the race went and why a GPU was given up.</param>
    public AutoBackend(int device, Action<string> report)
        : this(Simd, () => OpenIfPresent(device), report, LongJob, TimeProvider.System)
    {
    }

    internal AutoBackend(Backend cpu, Func<DeviceBackend?> open, Action<string> report, double longJob, TimeProvider clock)
    {
        this.cpu = cpu;
        this.open = open;
        this.report = report;
        this.longJob = longJob;
        this.clock = clock;
    }

    /// <summary>Runs some replicates, and reports each chunk's count once it is handled.</summary>
    private delegate void Work(Backend backend, ReplicateRange part, Action<int> handled);

    /// <summary>Where the results so far came from: <c>simd</c>, <c>gpu</c> or <c>gpu+simd</c>.</summary>
    public override string Name => !usedGpu ? cpu.Name : usedCpu ? $"gpu+{cpu.Name}" : "gpu";

    /// <inheritdoc/>
    public override int Threads => cpu.Threads;

    internal override int Wave => Math.Max(wave, cpu.Wave);

    /// <summary>Ends when every GPU that is being tried has been timed, or has failed.</summary>
    internal Task Racing => Task.WhenAll(choices.Values.Select(choice => choice.Race?.Timing).OfType<Task>());

    /// <summary>A new back end, which makes its own choice and must be disposed of too.</summary>
    public override Backend WithThreads(int threads) =>
        new AutoBackend(cpu.WithThreads(threads), open, report, longJob, clock);

    /// <summary>Releases the GPU, if one is in use. It does not wait for one that is still compiling.</summary>
    public void Dispose()
    {
        lock (turn)
        {
            choices.Values.ToList().ForEach(choice => choice.KeepCpu());
        }
    }

    internal override void Simulate<TFamily>(ReplicateRange range, ChunkHandler handle, CancellationToken cancellation) =>
        Share<TFamily>(
            range,
            (backend, part, handled) => backend.Simulate<TFamily>(part, (at, results) =>
            {
                handle(at, results);
                handled(results.Length / range.Models.Count);
            }, cancellation),
            (backend, part, abandoned) => backend.Simulate<TFamily>(part, (_, _) => { }, abandoned));

    internal override void Tally<TFamily>(
        ReplicateRange range, ChunkTally tally, SumsHandler handle, CancellationToken cancellation) =>
        Share<TFamily>(
            range,
            (backend, part, handled) => backend.Tally<TFamily>(part, tally, (replicates, sums) =>
            {
                handle(replicates, sums);
                handled(replicates);
            }, cancellation),
            (backend, part, abandoned) => backend.Tally<TFamily>(part, tally, (_, _) => { }, abandoned));

    internal override void Fit<TFamily>(
        TrialSource source, FitSettings settings, TrialHandler handle, CancellationToken cancellation) =>
        cpu.Fit<TFamily>(source, settings, handle, cancellation);

    // Apart, so that a short job does not load ILGPU.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static DeviceBackend? OpenIfPresent(int device) =>
        Devices.List().Any(found => found.DoublePrecision) ? Devices.OpenGpu(device) : null;

    /// <summary>
    /// Gives the CPU a slice at a time during the race, the rest to the GPU if that wins, and whatever it leaves to the
    /// CPU. Each hands over at the edge of a chunk.
    /// </summary>
    private void Share<TFamily>(ReplicateRange range, Work run, Rehearsal rehearse)
        where TFamily : unmanaged, IFamily<TFamily>
    {
        lock (turn)
        {
            double cost = TrialCost.Of<TFamily>(range.Plan);
            Choice choice = choices[typeof(TFamily)] = choices.GetValueOrDefault(typeof(TFamily)) ?? new Choice();
            choice.Asked += cost * range.Count;
            if (!choice.IsMade && choice.Race is null && choice.Asked > longJob * Threads)
            {
                ReplicateRange job = range with { First = 1, Count = (int)Math.Min(choice.Asked / cost, int.MaxValue) };
                choice.Race = new Race(() => (DeviceBackend?)open()?.WithThreads(Threads), rehearse, job, cost, clock);
            }

            int done = 0;
            double slice = Math.Max(1, Math.Floor(longJob / Looks / cost / Chunk)) * Chunk * Threads;
            while (done < range.Count && choice is { IsMade: false, Race: { } race })
            {
                if (race.IsOver)
                {
                    Choose(choice, race);
                    break;
                }

                ReplicateRange part = range.Skip(done) with { Count = (int)Math.Min(slice, range.Count - done) };
                usedCpu = true;
                race.TimeCpu(part.Count, cost, () => run(cpu, part, _ => { }));
                done += part.Count;
            }

            try
            {
                if (done < range.Count && choice.Race?.Device is { } gpu)
                {
                    run(gpu, range.Skip(done), replicates =>
                    {
                        Interlocked.Add(ref done, replicates);
                        usedGpu = true;
                    });
                }
            }
            catch (BackendException failure)
            {
                GiveUp(choice, failure);
            }

            if (done < range.Count)
            {
                usedCpu = true;
                run(cpu, range.Skip(done), _ => { });
            }
        }
    }

    private void Choose(Choice choice, Race race)
    {
        if (race.Timing.Exception?.InnerException is { } failure)
        {
            GiveUp(choice, failure as BackendException ?? DeviceFailure.Describe(failure));
        }
        else if (race.Device is not { } gpu)
        {
            choice.KeepCpu();
        }
        else if (race.OnDevice > race.OnCpu)
        {
            (choice.IsMade, wave) = (true, gpu.Wave);
            report(Invariant($"{gpu.Device} beat the CPU's {race.OnCpu:N0} trials a second, so it takes the work."));
        }
        else
        {
            choice.KeepCpu();
            report(Invariant($"{gpu.Device} did {race.OnDevice:N0} trials a second and the CPU {race.OnCpu:N0}, ")
                + "so the CPU keeps the work.");
        }
    }

    private void GiveUp(Choice choice, BackendException failure)
    {
        choice.KeepCpu();
        report($"{DeviceFailure.Reason(failure)} The rest runs on the CPU.");
    }

    /// <summary>Where one family's work goes. Once the choice is made, a race is kept only if the GPU won it.</summary>
    private sealed class Choice
    {
        public double Asked;
        public bool IsMade;
        public Race? Race;

        public void KeepCpu()
        {
            Race?.Dispose();
            (IsMade, Race) = (true, null);
        }
    }
}
