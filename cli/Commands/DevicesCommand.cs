using System.Diagnostics;
using System.Text.Json.Nodes;
using Crt.Kernels;
using Crt.Kernels.Gpu;

namespace Crt.Cli;

internal sealed class DevicesCommand : Command
{
    private const string Untested =
        "The GPU path has been checked without a GPU, and never on a physical one. Run crt devices --check before you rely on it.";

    public DevicesCommand()
        : base("devices", "List where the kernels can run, or check a GPU against the CPU.")
    {
        Option<bool> check = Flag.Switch(
            this,
            "--check",
            "Run every built-in scenario on the GPU, compare each replicate with the CPU's, and time both.");
        var backend = new Flag(this, "--backend", "gpu|ilgpu-cpu", "With --check: the back end to check. Default: gpu.");
        Flag format = OutputFlags.FormatFlag(this);
        SetAction(parsed =>
        {
            Format form = format.Choice<Format>(parsed);
            BackendChoice choice = backend.IsIn(parsed) ? backend.Choice<BackendChoice>(parsed) : BackendChoice.Gpu;
            Flag.Require(choice is BackendChoice.Gpu or BackendChoice.IlgpuCpu, $"--check compares gpu or ilgpu-cpu with simd. Name one of those.");
            Presentation presentation = parsed.GetValue(check) ? ProgressBar.Run("Checking", 0, _ => Check(choice)).Value : List();
            Screen.Show(presentation, form);
            return presentation.Document["agrees"]?.GetValue<bool>() == false ? 1 : 0;
        });
    }

    private static Presentation List()
    {
        static JsonObject Row(string backend, string device, bool usable) =>
            new()
            {
                ["backend"] = backend,
                ["device"] = device,
                ["usable"] = usable,
            };
        IReadOnlyList<GpuDevice> gpus = Devices.List();
        JsonObject[] rows =
        [
            Row("simd", Invariant($"CPU, {Names.Count(Backend.Simd.Threads, "thread")}, {Names.Count(LaneWidths.Widest, "trial")} per vector"), true),
            Row("scalar", "CPU, one trial at a time", true),
            Row("ilgpu-cpu", "ILGPU's emulation of a GPU: for checking, and slow", true),
            .. gpus.Select(gpu =>
                    Row(
                        "gpu",
                        Invariant(
                            $"{gpu.Name}: {gpu.Api}, {gpu.Multiprocessors} multiprocessors, {gpu.MemoryBytes >> 20:N0} MiB{(gpu.DoublePrecision ? "" : ", no double precision")}"),
                        gpu.DoublePrecision))
                .DefaultIfEmpty(Row("gpu", "No CUDA or OpenCL GPU found", false)),
        ];
        Table table = Table.Of(
            "",
            rows,
            3,
            ("Back end", row => row.Text("backend")),
            ("Usable", row => (bool)row["usable"]! ? "yes" : "no"),
            ("Device", row => row.Text("device")));
        return new Presentation(
            new JsonObject { ["notes"] = Methods.List([Untested]), ["results"] = new JsonArray(rows) },
            ["Back ends on this machine"],
            [table],
            [Untested]);
    }

    private static Presentation Check(BackendChoice choice)
    {
        using DeviceBackend device = choice == BackendChoice.Gpu ? Devices.OpenGpu() : Devices.OpenCpuAccelerator();
        JsonObject[] rows =
        [
            .. ScenarioFile.BuiltInNames.Select(name => new JsonObject
            {
                ["scenario"] = name,
                ["difference"] = Numbers.Json(
                    Agreement.Methods.Max(method =>
                        Agreement.LargestDifference(
                            ScenarioFile.Load(name).OrThrow(),
                            new SimulationOptions { Replicates = 64, Analysis = method },
                            device))),
            }),
        ];
        bool agrees = rows.All(row => row.Get("difference") <= Agreement.Tolerance);
        (double own, double cpu) = (Speed(device), Speed(Backend.Simd));
        var document = new JsonObject
        {
            ["device"] = device.Device,
            ["agrees"] = agrees,
            ["replicatesPerSecond"] = own,
            ["simdReplicatesPerSecond"] = cpu,
            ["results"] = new JsonArray(rows),
        };
        string[] heading =
        [
            $"{device.Device} {(agrees ? "agrees with simd to 1e-9 in every replicate." : "DOES NOT AGREE with simd. Do not use it.")}",
            Invariant($"On study1-1 at 200 clusters it does {own:N0} replicates a second; simd does {cpu:N0}."),
        ];
        return new Presentation(
            document,
            heading,
            [
                Table.Of(
                    "",
                    rows,
                    1,
                    ("Scenario", row => row.Text("scenario")),
                    ("Largest difference", row => row.Get("difference") is { } gap ? Invariant($"{gap:0.0e0}") : "not comparable")),
            ],
            []);
    }

    /// <summary>Doubles the run until it takes a second, by when launches have grown to their size.</summary>
    private static double Speed(Backend backend)
    {
        Scenario scenario = ScenarioFile.Load("study1-1").Bind(found => found.WithClusters(200)).OrThrow();
        for (int replicates = 256; ; replicates *= 2)
        {
            var clock = Stopwatch.StartNew();
            scenario
                .Simulate(
                    new SimulationOptions
                    {
                        Replicates = replicates,
                        Analysis = new() { Backend = backend },
                    },
                    _ => { },
                    Program.Cancellation)
                .OrThrow();
            if (clock.Elapsed.TotalSeconds > 1)
            {
                return replicates / clock.Elapsed.TotalSeconds;
            }
        }
    }
}
