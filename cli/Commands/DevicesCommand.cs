using System.Text.Json.Nodes;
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
        Presentation presentation = parsed.GetValue(check)
            ? ProgressBar.Runner.Run("Checking", 0, _ => Check(choice, number)).Value
            : List(backend.IsIn(parsed) ? [Untested, "--backend has no use without --check."] : [Untested]);
        Screen.Show(presentation, form);
        return presentation.Document["agrees"]?.GetValue<bool>() == false ? 1 : 0;
    }

    private static Presentation Check(BackendChoice choice, int number)
    {
        using DeviceBackend opened = BackendFlags.Open(choice, number);
        return DeviceCheck.Run(opened);
    }

    private static Presentation List(ImmutableArray<string> notes)
    {
        string threads = Names.Count(Backend.Simd.Threads, "thread");
        JsonObject[] rows =
        [
            Row("simd", $"CPU, {threads}, {Names.Count(Devices.TrialsPerVector, "trial")} per vector", true),
            Row("scalar", "CPU, one trial at a time", true),
            Row("ilgpu-cpu", "ILGPU's emulation of a GPU: for checking, and slow", true),
            .. Devices.List().Select(GpuRow).DefaultIfEmpty(Row("gpu", "No CUDA or OpenCL GPU found", false)),
        ];
        Table table = Table.Of(
            "",
            rows,
            3,
            ("Back end", row => row["number"] is { } number ? $"gpu --device {number}" : row.Text("backend")),
            ("Usable", row => (bool)row["usable"]! ? "yes" : "no"),
            ("Device", row => row.Text("device")));
        return new Presentation(
            new JsonObject { ["notes"] = Methods.List(notes), ["results"] = new JsonArray(rows) },
            ["Back ends on this machine"],
            [table],
            notes);
    }

    private static JsonObject GpuRow(GpuDevice gpu, int number)
    {
        string size = Invariant($"{gpu.Multiprocessors} multiprocessors, {gpu.MemoryBytes >> 20:N0} MiB");
        string lack = gpu.DoublePrecision ? "" : ", no double precision";
        return Row("gpu", $"{gpu.Name}: {gpu.Api}, {size}{lack}", gpu.DoublePrecision, number);
    }

    private static JsonObject Row(string backend, string device, bool usable, int? number = null) => new()
    {
        ["backend"] = backend,
        ["device"] = device,
        ["usable"] = usable,
        ["number"] = number,
    };
}
