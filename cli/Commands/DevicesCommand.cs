using Crt.Kernels.Gpu;

namespace Crt.Cli;

internal sealed class DevicesCommand : Command
{
    public DevicesCommand()
        : base("devices", "List where the kernels can run, or check a GPU against the CPU.")
    {
        SetAction(parsed => Run(Parser.Read(parsed)));
    }

    private static int Run(Given given)
    {
        Format form = given.Choice<Format>(Flags.Format);
        BackendChoice choice = given.Choice(Flags.Backend, BackendChoice.Gpu);
        AnalysisOptions.Require(
            choice is BackendChoice.Gpu or BackendChoice.IlgpuCpu,
            $"{Flags.Check} compares gpu or ilgpu-cpu with simd. Name one of those.");
        AnalysisOptions.Require(
            !given.Has(Flags.Device) || (given.Has(Flags.Check) && choice == BackendChoice.Gpu),
            $"{Flags.Device} names the GPU to check. Give it with {Flags.Check}, and no other back end than gpu.");
        int number = Backends.Device(given);
        Note[] notes = given.Has(Flags.Backend) ? [NoteOn.GpuUntested(), NoteOn.IdleBackend()] : [NoteOn.GpuUntested()];
        (Presentation presentation, bool agrees) = given.Has(Flags.Check)
            ? ProgressBar.Runner.Run("Checking", 0, _ => Check(choice, number)).Value
            : (List(notes), true);
        Screen.Show(presentation, form);
        return agrees ? 0 : 1;
    }

    private static (Presentation, bool) Check(BackendChoice choice, int number)
    {
        using DeviceBackend opened = Backends.Open(choice, number);
        return DeviceCheck.Run(opened);
    }

    private static Presentation List(Note[] notes)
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
            ("Back end", row => row.Number is { } number ? $"gpu {Flags.Device.Name} {number}" : row.Backend),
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
