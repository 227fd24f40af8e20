using Crt.Kernels.Gpu;

namespace Crt.Cli;

internal sealed class DevicesCommand : Command
{
    private const string Untested =
        "The GPU path has been checked without a GPU, and never on a physical one. "
        + "Run crt devices --check before you rely on it.";

    private readonly Option<bool> check;
    private readonly Flag backend, device, format;

    public DevicesCommand()
        : base("devices", "List where the kernels can run, or check a GPU against the CPU.")
    {
        check = Flag.Switch(this, "--check",
            "Run every built-in scenario on the GPU, compare each replicate with the CPU's, and time both.");
        backend = new Flag(this, "--backend", "gpu|ilgpu-cpu", "With --check: the back end to check. Default: gpu.");
        device = new Flag(this, "--device", "N",
            "With --check: the GPU to check, as the list numbers them. Default: 0.");
        format = OutputFlags.FormatFlag(this);
        SetAction(Run);
    }

    private int Run(ParseResult parsed)
    {
        Format form = format.Choice<Format>(parsed);
        BackendChoice choice = backend.IsIn(parsed) ? backend.Choice<BackendChoice>(parsed) : BackendChoice.Gpu;
        Flag.Require(
            choice is BackendChoice.Gpu or BackendChoice.IlgpuCpu,
            $"--check compares gpu or ilgpu-cpu with simd. Name one of those.");
        Flag.Require(
            !device.IsIn(parsed) || (parsed.GetValue(check) && choice == BackendChoice.Gpu),
            $"--device names the GPU to check. Give it with --check, and no other back end than gpu.");
        int number = device.Count(parsed, 0, least: 0);
        (Presentation presentation, bool agrees) = parsed.GetValue(check)
            ? ProgressBar.Runner.Run("Checking", 0, _ => Check(choice, number)).Value
            : (List(backend.IsIn(parsed) ? [Untested, "--backend has no use without --check."] : [Untested]), true);
        Screen.Show(presentation, form);
        return agrees ? 0 : 1;
    }

    private static (Presentation, bool) Check(BackendChoice choice, int number)
    {
        using DeviceBackend opened = BackendFlags.Open(choice, number);
        return DeviceCheck.Run(opened);
    }

    private static Presentation List(ImmutableArray<string> notes)
    {
        string threads = Names.Count(Backend.Simd.Threads, "thread");
        Row[] rows =
        [
            new("simd", $"CPU, {threads}, {Names.Count(Devices.TrialsPerVector, "trial")} per vector", true),
            new("scalar", "CPU, one trial at a time", true),
            new("ilgpu-cpu", "ILGPU's emulation of a GPU: for checking, and slow", true),
            .. Devices.List().Select(GpuRow).DefaultIfEmpty(new("gpu", "No CUDA or OpenCL GPU found", false)),
        ];
        Table table = Table.Of(
            "",
            rows,
            3,
            ("Back end", row => row.Number is { } number ? $"gpu --device {number}" : row.Backend),
            ("Usable", row => row.Usable ? "yes" : "no"),
            ("Device", row => row.Device));
        Rows results = Rows.Of(rows,
        [
            new("backend", row => row.Backend),
            new("device", row => row.Device),
            new("usable", row => row.Usable),
            new("number", row => row.Number),
        ]);
        Field[] fields = [.. Presentation.NoteFields(notes), new("results", results, Layout.List)];
        return new Presentation(fields, results, ["Back ends on this machine"], [table], notes);
    }

    private static Row GpuRow(GpuDevice gpu, int number)
    {
        string size = Invariant($"{gpu.Multiprocessors} multiprocessors, {gpu.MemoryBytes >> 20:N0} MiB");
        string lack = gpu.DoublePrecision ? "" : ", no double precision";
        return new Row("gpu", $"{gpu.Name}: {gpu.Api}, {size}{lack}", gpu.DoublePrecision, number);
    }

    private sealed record Row(string Backend, string Device, bool Usable, int? Number = null);
}
